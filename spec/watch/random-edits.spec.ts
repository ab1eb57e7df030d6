// Edits a project at random under --watch, and compares the results of each round with those of a cold run.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { it } from 'node:test';
import { seededRandom } from '../../lib/base/random.ts';
import { project } from '../project.ts';
import { watching } from './watching.ts';

/** A step that attaches what it sees, so that old code shows even where the status is the same. */
const sees = (values) => `async (context, { attach }) => {
  const seen = [${values}];
  attach('seen', seen.join(' '));
  assert.notEqual(seen.reduce((sum, value) => sum + value) % 4, 0);
}`;

/** Odd versions of some files import another module, so that the graph changes. */
const either = (version) => `import { value } from './${version % 2 ? 'leaf' : 'other'}.ts';`;

const scenario = (name, number) => `  Scenario: ${name}\n    Then I see ${number}\n`;

/** What each file holds in each of its versions. */
const FILES = {
  'leaf.ts': (version) => `export const value: number = ${version};`,
  'other.ts': (version) => `export const value: number = ${version};`,
  'shared.ts': (version) => `${either(version)} export const shared = value + ${version};`,
  'lazy.ts': (version) => `export const lazy = ${version};`,
  'counter.ts': (version) => `let count = ${version}; export const next = () => ++count;`,
  'patch.ts': (version) => (version % 3 ? `globalThis.patched = (globalThis.patched ?? 0) + ${version};` : ''),
  'plugin.ts': (version) => `import { registry } from 'registry'; registry.push(${version});`,
  'router.ts': (version) => `class Router { #handler = () => ${version}; handle() { return this.#handler(); } }
    export const router = new Router();`,
  'old.cjs': (version) => `exports.old = ${version};`,
  'numbers.json': (version) => `{ "number": ${version} }`,
  'data.txt': (version) => `${version}`,
  'base.ts': (version) => `import { readFileSync } from 'node:fs'; import { layer } from 'corejet';
    export const base = layer('base').setUp(() => ({ base: ${version} + Number(readFileSync('data.txt', 'utf8')) }))
      .keepWarm();`,
  'top.ts': (version) => `import { layer } from 'corejet'; import { base } from './base.ts'; ${either(version)}
    export const top = layer('top', [base]).setUp(({ base }) => ({ top: base + value + ${version} })).keepWarm();`,
  'steps.ts': (version) => `import assert from 'node:assert/strict'; import { steps } from 'corejet/steps';
    import { shared } from './shared.ts';
    export const library = steps().then('I see {int}', (context, number, tools) =>
      (${sees(`number, shared, ${version}`)})(context, tools));`,
  'features/f.feature': (version) =>
    `Feature: F\n${scenario('Fixed', 1)}${scenario('Edited', version)}${scenario(`Named ${version % 3}`, 2)}`,
  'features/g.feature': (version) => `Feature: G\n${scenario('Edited', version)}`,
  'features.story.ts': (version) => `import { requirements } from 'corejet/steps'; import { library } from './steps.ts';
    run(requirements().steps(library).tag('v${version}'));`,
  'a.story.ts': (version) => `import { top } from './top.ts'; import { shared } from './shared.ts';
    run(story('A').layer(top)${version % 7 === 0 ? '.only()' : ''}
      .scenario('Layered').then('it sees', ${sees(`context.top, shared, ${version}`)}));`,
  'b.story.ts': (version) => `import { base } from './base.ts'; import { next } from './counter.ts';
    import { registry } from 'registry'; import './patch.ts'; import './plugin.ts';
    run(suite('B').layer(base)
      .test('counts', ${sees(`context.base, next(), globalThis.patched ?? 0, ...registry, ${version}`)})
      .test('imports late', ${sees("(await import('./lazy.ts')).lazy")}));`,
  'c.story.ts': (version) => `import numbers from './numbers.json';
    import old from './old.cjs'; import { router } from './router.ts'; import './patch.ts'; import './plugin.ts';
    ${either(version)}
    run(suite('C').test('reads ${version % 2}', ${sees(`numbers.number, old.old, value, router.handle(), ${version}`)}));`,
};

const PACKAGE = {
  'node_modules/registry/package.json': '{ "type": "module", "exports": "./index.js" }',
  'node_modules/registry/index.js': 'export const registry = [];',
};

/** What a round must have in common with a cold run. */
function essenceOf({ tests, errors, warnings = [], leaks, summary, partial, only }) {
  return {
    tests: tests.map(({ story, name, status, notRun, tags, steps, line, attachments = [], failures = [] }) => ({
      test: `${story} ${name} ${tags} ${line}`,
      status: notRun ?? status,
      steps,
      seen: attachments.map(({ content }) => content),
      failures: failures.map(({ message }) => message),
    })),
    errors: errors.map(({ message }) => message).sort(),
    warnings: warnings.map(({ message }) => message).sort(),
    leaks,
    summary,
    partial,
    only,
  };
}

/** Makes one edit at each call, and says what it was. What is broken or gone is soon mended. */
function editor(p, random) {
  const names = Object.keys(FILES);
  let version = 1;
  let damaged;

  return () => {
    const isMending = damaged !== undefined && random() < 0.7;
    const name = isMending ? damaged : names[Math.floor(random() * names.length)];
    const harm = damaged === undefined ? random() : 1;
    if (name === damaged) damaged = undefined;
    if (harm < 0.25) damaged = name;

    version++;
    if (harm < 0.1) rmSync(p.path(name));
    else if (harm < 0.25) p.write(name, `${FILES[name](version)}\n| ) broken ${version}\nFeature: (`);
    else p.write(name, FILES[name](version));
    return `${harm < 0.1 ? 'delete' : harm < 0.25 ? 'break' : 'edit'} ${name} (${version})`;
  };
}

async function compareRandomEdits(seed, count) {
  const first = Object.entries(FILES).map(([name, contentOf]) => [name, contentOf(1)]);
  const p = project({ ...Object.fromEntries(first), ...PACKAGE }, { catalogue: 'features' });
  const edit = editor(p, seededRandom(seed));
  const watch = await watching(p);
  const edits = [];

  try {
    while (edits.length < count) {
      edits.push(edit());
      const coldRun = p.corejet(['run', '--out', '.cold', '--history', '.cold/history.json']);
      const [output, cold] = await Promise.all([watch.round(), coldRun]);
      const context = `SEED=${seed}, after: ${edits.join(', ')}\n${output}`;

      if (cold.status === 2) assert.ok(output.includes(cold.stderr.trim()), `${cold.stderr}\n${context}`);
      else assertSame(p.results(), p.results('.cold'), context);
    }
  } finally {
    await watch.quit();
  }
}

function assertSame(round, cold, context) {
  try {
    assert.deepEqual(essenceOf(round), essenceOf(cold));
  } catch (error) {
    throw new Error(`${error.message}\n${context}`);
  }
}

it('gives in each round of --watch what a cold run gives, whatever is edited', async () => {
  await compareRandomEdits(Number(process.env.SEED ?? 1), Number(process.env.RUNS ?? 6));
});
