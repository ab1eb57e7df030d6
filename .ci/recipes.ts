// Follows docs/recipes.md as a user would: each example is copied out of the installed package, and given the very
// commands that the page shows. Then it is broken, to see those commands fail. It needs Chromium and SPEC_POSTGRES_PORT.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const port = process.env.SPEC_POSTGRES_PORT;
assert.ok(port, 'Set SPEC_POSTGRES_PORT to what ".ci/postgres start" prints.');

const scratch = mkdtempSync(join(tmpdir(), 'corejet-recipes-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

const environment = {
  ...process.env,
  // Or npx would fetch a program that an example forgot to depend on.
  npm_config_yes: 'false',
  npm_config_audit: 'false',
  npm_config_prefer_offline: 'true',
  GITHUB_STEP_SUMMARY: '',
};

function shell(cwd: string, script: string, status = 0, variables = {}): string {
  const ended = spawnSync('bash', ['-ec', script], { cwd, env: { ...environment, ...variables }, encoding: 'utf8' });
  const output = ended.stdout + ended.stderr;
  assert.equal(ended.status, status, `In ${cwd}, this gave status ${ended.status}:\n${script}\n\n${output}`);
  return output;
}

const home = join(scratch, 'home');
mkdirSync(home);
execFileSync('npm', ['pack', '--silent', '--pack-destination', home]);
shell(home, 'npm init -y && npm install --save-dev ./corejet-*.tgz');

const installed = (file: string) => readFileSync(join(home, 'node_modules/corejet', file), 'utf8');
const scriptIn = (markdown: string) => /^```sh\n(.*?)\n```$/ms.exec(markdown)![1]!;
const [opening, ...sections] = installed('docs/recipes.md').split(/^## /m);
const untried = new Map(sections.map((section) => [section.split('\n')[0]!, section]));

/** A copy of an example, made and installed as the top of the page says. */
function copyOf(name: string) {
  const cwd = join(scratch, name);
  shell(home, scriptIn(opening!).replaceAll('/api', `/${name}`));

  return {
    cwd,
    run: (command: string, status = 0, variables = {}) => shell(cwd, command, status, variables),

    /** Runs a command of corejet's, and checks its exit status and that of each scenario in the report. */
    expect(command: string, status: number, scenarios: string, variables = {}): string {
      rmSync(join(cwd, 'corejet-report'), { recursive: true, force: true });
      const output = shell(cwd, command, status, variables);
      const report = readFileSync(join(cwd, 'corejet-report/corejet.xml'), 'utf8');
      const found = [...report.matchAll(/<scenario [^>]*testStatus="(\w+)"/g)].map(([, each]) => each);
      assert.deepEqual(found.sort(), scenarios.split(' ').sort(), output);
      return output;
    },

    /** Changes a file for as long as `check` runs. */
    edited(file: string, from: string, to: string, check: () => void): void {
      const original = readFileSync(join(cwd, file), 'utf8');
      assert.ok(original.includes(from), `${file} does not have ${from}`);
      writeFileSync(join(cwd, file), original.replaceAll(from, to));
      check();
      writeFileSync(join(cwd, file), original);
    },
  };
}

function recipe(heading: string, check: (copy: ReturnType<typeof copyOf>, ...commands: string[]) => void): void {
  const section = untried.get(heading) ?? assert.fail(`There is no recipe "${heading}".`);
  const commands = scriptIn(section).split('\n');
  assert.equal(commands.length, check.length - 1, `Not every command of "${heading}" is checked.`);

  check(copyOf(/^\/\/ examples\/(\w+)/m.exec(section)![1]!), ...commands);
  untried.delete(heading);
  console.log(`"${heading}" works.`);
}

recipe('An API on PostgreSQL', ({ expect, edited }, run) => {
  const server = `postgres://corejet@127.0.0.1:${port}`;
  expect(run, 0, 'pass pass');
  expect(run, 0, 'pass pass', { TEST_POSTGRES: `${server}/postgres` });
  assert.match(expect(run, 1, 'fail fail', { TEST_POSTGRES: `${server}/absent` }), /"absent" does not exist/);
  edited('app.ts', 'writeHead(409)', 'writeHead(201)', () => expect(run, 1, 'pass fail'));
});

recipe('NestJS', ({ expect, edited }, run) => {
  expect(run, 0, 'pass pass');
  edited('src/addition.ts', '@Min(1)', '@Min(0)', () => expect(run, 1, 'pass fail'));
});

recipe('A browser', ({ cwd, expect, edited }, run) => {
  expect(run, 0, 'pass');
  edited('app.ts', 'count += 1', 'count += 2', () => expect(run, 1, 'fail'));

  const evidence = readdirSync(join(cwd, 'corejet-report/corejet-attachments')).join('\n');
  assert.match(evidence, /\.png$/m);
  assert.match(evidence, /\.zip$/m);
});

recipe('A monorepo', ({ expect, edited }, runAll, runOne) => {
  expect(runAll, 0, 'pass pass');
  expect(runOne, 0, 'pass pending');
  edited('packages/prices/src/list.ts', 'tea: 4', 'tea: 3', () => expect(runAll, 1, 'fail fail'));
});

recipe('Moving from cucumber-js', ({ run, expect, edited }, before, after) => {
  assert.match(run(before), /3 scenarios \(3 passed\)/);
  expect(after, 0, 'pass pass pass');

  edited('features/basket.feature', 'I pay 12', 'I pay 13', () => {
    assert.match(run(before, 1), /3 scenarios \(1 failed, 2 passed\)/);
    expect(after, 1, 'fail pass pass');
  });
  edited('features/basket.feature', 'I pay 12 euros', 'the till is empty', () => {
    run(before, 1);
    expect(after, 1, 'pending pass pass');
  });
});

recipe('Counting Vitest tests', ({ cwd, run, expect, edited }, test, count) => {
  expect(scriptIn(installed('examples/vitest/README.md')), 0, 'pass pass pass pending');
  run('rm -r reports');
  run(test);
  assert.doesNotMatch(readFileSync(join(cwd, 'reports/vitest.xml'), 'utf8'), /node_modules/);
  assert.match(expect(count, 0, 'pass pass pass pending'), /5 of 10 story points/);

  edited('loans.ts', "'red'", "'blue'", () => {
    run(test, 1);
    expect(count, 1, 'fail pass pass pending');
  });
});

recipe('Specs as a gate in CI', ({ run, expect, edited }, gate, prove) => {
  const spec = 'specs/001-fines/spec.md';
  const unwritten = '\n3. **Given** a loan of 21 days, **When** I lose it, **Then** the library sends a bill';
  expect(gate, 0, 'pass pass');
  edited('fines.ts', '= 20', '= 25', () => expect(gate, 1, 'fail pass'));
  edited(spec, 'I owe 0 cents', `I owe 0 cents${unwritten}`, () => expect(gate, 1, 'pass pass pending'));
  edited(spec, 'I return', 'I bring', () => expect(gate, 1, 'mismatch mismatch'));

  run(prove);
  edited('specs.story.ts', 'assert.equal(fine, cents)', '{}', () => {
    expect(gate, 0, 'pass pass');
    assert.match(run(prove, 1), /I owe 140 cents/);
  });
});

// The library is no recipe, and has its command in its README.
copyOf('library').expect(scriptIn(installed('examples/library/README.md')), 0, Array(11).fill('pass').join(' '));

assert.deepEqual([...untried.keys()], [], 'These recipes have no check.');
