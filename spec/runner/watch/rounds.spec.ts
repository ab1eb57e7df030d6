import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { after, before, describe, it } from 'node:test';
import { project } from '../../project.ts';
import { database, storyFile, watching } from './watching.ts';

const feature = (...numbers) =>
  `Feature: F\n${numbers.map((number, at) => `Scenario: S${at}\nThen I see ${number}\n`).join('')}`;

/** Gives what was logged by the round that `cause` starts. */
async function loggedBy(p, cause) {
  const before = p.log().length;
  await cause();
  return p.log().slice(before);
}

const earlierIn = (p) => p.results().tests.flatMap(({ name, earlier }) => (earlier ? name : []));

describe('the rounds of --watch', () => {
  const LAZY = "await import('./lazy.ts');";
  const p = project(
    {
      'layers.ts': database(),
      'shared.ts': 'export const one = 1;',
      'lazy.ts': 'export {};',
      'a.story.ts': storyFile('a', '', { imports: "import './shared.ts';" }),
      'b.story.ts': storyFile('b', LAZY),
      'c.story.ts': `import { requirements, steps } from 'corejet/steps'; import { db } from './layers.ts';
        run(requirements().layer(db).steps(steps().then('I see {int}', (_, number) => { log('see ' + number); assert.ok(number); })));`,
      'features/f.feature': feature(1, 2),
    },
    { catalogue: 'features' },
  );
  let watch;
  before(async () => {
    watch = await watching(p, ['--workers', '1']);
  });
  after(() => watch.kill());
  const saving = (name, content) => loggedBy(p, () => watch.save(name, content));
  const pressing = (key) => loggedBy(p, () => Promise.all([watch.press(key), watch.round()]));

  it('run the tests that import a module, also late, and keep the layer and the other results', async () => {
    assert.deepEqual(await saving('shared.ts', 'export const one = 2;'), ['a']);
    assert.deepEqual(await saving('lazy.ts', 'export const two = 2;'), ['b']);
    assert.deepEqual(earlierIn(p), ['a', 'S0', 'S1']);
    assert.equal(p.results().partial, false);
  });

  it('follow the imports that a module has now', async () => {
    await saving('b.story.ts', storyFile('b', '', { imports: "import './shared.ts';" }));
    await saving('a.story.ts', storyFile('a'));
    assert.deepEqual(await saving('shared.ts', 'export const one = 3;'), ['b']);
  });

  it('run only the scenarios that changed, also in a feature file that is new, broken or gone', async () => {
    assert.deepEqual(await saving('features/f.feature', `# Moved.\n${feature(1, 3)}`), ['see 3']);
    assert.match(
      await watch.save('features/g.feature', 'Feature: G\nScenario: G\nThen I see 4\nNonsense'),
      /g\.feature/,
    );
    assert.deepEqual(await saving('features/g.feature', 'Feature: G\nScenario: G\nThen I see 4'), ['see 4']);

    rmSync(p.path('features/g.feature'));
    assert.deepEqual(await loggedBy(p, watch.round), []);
    assert.deepEqual(earlierIn(p), ['a', 'b', 'S0', 'S1']);
    assert.equal(p.log().filter((line) => line === 'up').length, 1);
  });

  it('keep an earlier failure, with its attachment, in every report', async () => {
    await saving('b.story.ts', storyFile('b', "attach('note', 'kept'); assert.fail('wrong');"));
    const { testTime } = p.results();
    const output = await watch.save('a.story.ts', storyFile('a', '1;'));

    assert.match(output, /✖ S › b b\.story\.ts:\d+ \(earlier\)[\s\S]*wrong[\s\S]*Earlier +3 of these/);
    const { status, earlier, attachments } = p.result('b');
    assert.deepEqual([status, earlier, attachments[0].content], ['fail', testTime, 'kept']);
    assert.match(p.read('corejet-report/summary.md'), /earlier rounds: 3[\s\S]*wrong ` \(earlier\)/);
    const junit = p.read('corejet-report/junit.xml');
    assert.ok(junit.includes(`<property name="earlier" value="${testTime}"/>`));
    assert.equal(p.read(/\[\[ATTACHMENT\|(.+)]]/.exec(junit)[1].replace(p.directory, '.')), 'kept');
  });

  it('run the failures for f, and all for a, with the failures first', async () => {
    assert.deepEqual(await pressing('f'), ['b']);
    const [first, ...rest] = await pressing('a\n');
    assert.deepEqual([first, rest.sort()], ['b', ['a', 'see 1', 'see 3']]);
  });

  it('leave the others out while there is an .only(), and take their results up again after it', async () => {
    await saving('a.story.ts', storyFile('a', '', { mark: '.only()' }));
    assert.deepEqual([p.result('b').notRun, p.results().partial], ['unselected', true]);
    assert.deepEqual(await saving('a.story.ts', storyFile('a')), ['a']);
    assert.deepEqual([p.result('b').status, p.results().only], ['fail', undefined]);
  });

  it('keep the warnings of tests that do not run again, until they are mended', async () => {
    const thenless = (step) =>
      `import { db } from './layers.ts'; run(story('W').layer(db).scenario('w').when('it acts', () => log('w'))${step});`;
    const warnings = () => (p.results().warnings ?? []).filter(({ message }) => message.includes('no then')).length;
    await saving('b.story.ts', thenless(''));
    await saving('a.story.ts', storyFile('a', '2;'));
    assert.equal(warnings(), 1);
    await saving('b.story.ts', thenless(".then('it holds', () => assert.ok(process.pid))"));
    assert.equal(warnings(), 0);
  });

  it('go into the history once, and end at q with the layers down', async () => {
    assert.equal(JSON.parse(p.read('corejet-report/history.json')).runs.length, 1);
    assert.deepEqual([(await watch.quit()).status, p.log().at(-1)], [0, 'down']);
  });
});

describe('--watch', () => {
  it('runs the tests that reach a module through a program, as data, or through a registry', async (t) => {
    const spawning =
      "log(String((await import('node:child_process')).execFileSync(process.execPath, ['-p', code])).trim())";
    const program = `const code = "require('fs').readFileSync('value.mjs', 'utf8').length";`;
    const registering = (number) =>
      `import { list } from './registry.ts'; list.push(${number}); run(suite('W').test('w', ok));`;
    const p = project({
      'value.mjs': 'export default 1;',
      'registry.ts': 'export const list = [];',
      'imports.story.ts': "import './value.mjs'; run(suite('I').test('imports', ok));",
      'spawns.story.ts': `${program} run(suite('P').test('spawns', async () => ${spawning}));`,
      'layer.story.ts': `${program} run(suite('L').layer(layer('p').setUp(async () => ${spawning})).test('on it', ok));`,
      'reads.story.ts':
        "import fs from 'node:fs'; run(suite('R').test('reads', () => assert.ok(fs.readFileSync('value.mjs'))));",
      'registers.story.ts': registering(1),
      'sums.story.ts':
        "import { list } from './registry.ts'; run(suite('U').test('sums', () => assert.deepEqual(list, [1])));",
    });
    const watch = await watching(p, ['--workers', '1']);
    t.after(watch.kill);

    assert.deepEqual(await loggedBy(p, () => watch.save('value.mjs', 'export default 22;')), ['18', '18']);
    assert.deepEqual(earlierIn(p), ['w', 'sums']);
    await watch.save('registers.story.ts', registering(2));
    assert.equal(p.result('sums').status, 'fail');
  });

  it('says to press r when a set-up fails on a layer that was kept', async (t) => {
    const story = (name) => `import { app } from './layers.ts';
      const routes = layer('routes', [app]).setUp(({ state }) => assert.equal(state.uses++, 0));
      run(suite('S').layer(routes).test('${name}', ok));`;
    const p = project({
      'layers.ts': "export const app = layer('app').setUp(() => ({ state: { uses: 0 } }));",
      'a.story.ts': story('one'),
    });
    const watch = await watching(p, ['--workers', '1']);
    t.after(watch.kill);

    assert.match(await watch.save('a.story.ts', story('two')), /If it needs them as new, press r/);
    watch.press('r');
    assert.doesNotMatch(await watch.round(), /press r/);
    assert.equal(p.result('two').status, 'pass');
  });

  it('still owes what --fail-fast did not reach, keeps leaks, and outlives its input', async (t) => {
    const p = project({
      'layers.ts': database(),
      'a.story.ts': storyFile('a', "process.env.LEFT = '1';"),
      'b.story.ts': storyFile('b', 'assert.fail();'),
      'c.story.ts': storyFile('c'),
    });
    const watch = await watching(p, ['--fail-fast', '--fail-on-leak', '--workers', '1']);
    t.after(watch.kill);
    watch.running.child.stdin.end();
    assert.equal(p.result('c').notRun, 'stopped');

    await watch.save('b.story.ts', storyFile('b'));
    const { tests, leaks, errors } = p.results();
    assert.deepEqual(
      [tests.map(({ status }) => status), leaks.length, errors.map(({ id }) => id)],
      [['pass', 'pass', 'pass'], 1, ['fail-on-leak']],
    );

    watch.running.child.kill('SIGINT');
    assert.deepEqual([(await watch.running).status, p.log().at(-1)], [130, 'down']);
  });
});
