import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { project } from '../project.ts';

const MOVED = `run(story('S1')
  .scenario('Outline').examples([{ n: 1 }, { n: 2 }]).when('I pay <n>', ok).given('a till', ok).then('done', ok)
  .scenario('Marked').asWritten().when('I pay', ok).given('a till', ok).then('done', ok)
  .scenario('Rounds').given('a', ok).when('b', ok).then('c', ok).given('d', ok).when('e', ok).then('f', ok),
  story('S2').when('I log in', ok).scenario('Under a when').given('a user', ok).then('done', ok));`;

const WARNING = {
  message:
    'a.story.ts:3: "Given a till" is written after "When I pay 1", but runs before it. ' +
    'Move it up, or add .asWritten() to keep the order.',
  source: 'a.story.ts',
  line: 3,
};

/** Loaded from source, it is a second copy beside the built package, as when tsx loads corejet twice. */
const WARN = JSON.stringify(new URL('../../lib/base/warnings.ts', import.meta.url).href);

const timesShown = ({ output }) => output.split(WARNING.message).length - 1;

/** A source whose one story has no criteria, and this many warnings. */
function requirements(count) {
  const warnings = Array.from({ length: count }, (_, at) => ({ message: `T-1:${at + 1}: This line was not used.` }));
  const story = { id: 'T-1', title: 'Gift cards', steps: [], scenarios: [], warnings };
  return `export default () => (${JSON.stringify({ epics: [{ id: 'E', title: 'E', stories: [story] }] })});`;
}

describe('a warning', { concurrency: 2 }, () => {
  it('is shown once in the terminal and in each report, and fails a run only on request', async () => {
    const p = project({ 'a.story.ts': MOVED });

    const lenient = await p.corejet(['run', '--strict', '--workers', '2']);
    assert.deepEqual([lenient.status, timesShown(lenient)], [0, 1], lenient.output);
    assert.deepEqual(p.results().warnings, [WARNING]);
    assert.match(p.read('corejet-report/summary.md'), /\*\*Warnings\*\*\n\n- ` a\.story\.ts:3: /);

    const failing = await p.corejet(['run', '--fail-on-warning']);
    assert.equal(failing.status, 1);
    assert.match(p.read('corejet-report/junit.xml'), /There are warnings/);

    const checks = [await p.corejet(['check', '--strict']), await p.corejet(['check', '--fail-on-warning'])];
    assert.deepEqual(checks.map(timesShown), [1, 1]);
    assert.deepEqual(
      checks.map(({ status }) => status),
      [0, 1],
    );
  });

  it('is shown under node --test, where the setting fails the run, with the reporter or without', async () => {
    for (const failOnWarning of [false, true]) {
      const p = project({ 'a.story.ts': MOVED }, { failOnWarning });
      for (const ended of [await p.tap('a.story.ts'), await p.report(['a.story.ts'])]) {
        assert.deepEqual([ended.status, timesShown(ended)], [Number(failOnWarning), 1], ended.output);
      }
      assert.deepEqual(p.results().warnings, [WARNING]);
    }
  });

  it('is kept once by a merge, and those of the requirements follow the catalogue that it uses', async () => {
    const files = { 'a.story.ts': MOVED, 'noisy.js': requirements(30), 'clean.js': requirements(0) };
    const p = project(files, { catalogue: 'noisy.js' });
    for (const index of [1, 2]) await p.corejet(['run', '--shard', `${index}/2`, '--out', `shard-${index}`]);

    const { status, output } = await p.corejet(['merge', 'shard-1', 'shard-2']);
    assert.deepEqual([status, p.results().warnings.length], [0, 31], output);
    assert.match(output, /^Warnings\n( {2}! .*\n){10} {2}… and 21 more, in the report$/m);
    assert.match(output, /^No criteria\n {2}○ T-1: Gift cards\n\n/m);

    const again = await p.corejet(['merge', 'shard-1', 'shard-2', '--catalogue', 'clean.js', '--fail-on-warning']);
    assert.deepEqual([again.status, p.results().warnings], [1, [WARNING]]);
  });

  it('of the requirements is listed by check, with the stories that have no criteria', async () => {
    const p = project({ 'a.story.ts': MOVED, 'noisy.js': requirements(30) }, { catalogue: 'noisy.js' });
    const { stdout } = await p.corejet(['check']);
    assert.match(stdout, /^No criteria\n {2}○ T-1: Gift cards\n\nWarnings\n( {2}! .*\n){31}\n/m);
  });

  it('names the story when a given of its background is moved', async () => {
    const p = project({ 'a.story.ts': "run(story('S1').when('w', ok).given('g', ok).scenario('s').then('t', ok));" });
    const { stderr } = await p.node(['--import', 'tsx', 'a.story.ts']);
    assert.match(stderr, /^corejet: warning: a\.story\.ts:2: "Given g" is written after "When w"/);
  });

  it('that steps give on several workers is shown once', async () => {
    const p = project({
      'a.story.ts': `import { warnAt } from ${WARN};
        const doubtful = () => warnAt({ file: process.cwd() + '/a.story.ts', line: 7 }, 'Doubtful.');
        run(story('S1').scenario('s').examples([{ n: 1 }, { n: 2 }]).then('t', doubtful));`,
    });
    await p.corejet(['run', '--workers', '2']);
    assert.deepEqual(p.results().warnings, [{ message: 'a.story.ts:7: Doubtful.', source: 'a.story.ts', line: 7 }]);
  });

  it('is shown by doctest, which it fails only on request', async () => {
    const example = `> (await import(${WARN})).warnAt({ file: process.cwd() + '/a.md', line: 2 }, 'Doubtful.')`;
    const p = project({ 'a.md': ['```ts', example, '```', ''].join('\n') });
    for (const flags of [[], ['--fail-on-warning']]) {
      const { status, output } = await p.corejet(['doctest', 'a.md', ...flags]);
      assert.equal(status, flags.length, output);
      assert.match(output, /^Warnings\n {2}! a\.md:2: Doubtful\.$/m);
    }
  });

  it('that the history is damaged fails a run on request too', async () => {
    const p = project({ 'a.story.ts': "run(story('S1').scenario('s').then('t', ok));" });
    assert.equal((await p.corejet(['run', '--fail-on-warning'])).status, 0);

    p.write('corejet-report/history.json', '{');
    assert.equal((await p.corejet(['run', '--fail-on-warning'])).status, 1);
  });
});
