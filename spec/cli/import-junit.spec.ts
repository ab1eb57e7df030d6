import assert from 'node:assert/strict';
import { utimesSync } from 'node:fs';
import { describe, it } from 'node:test';
import { catalogueXml, project, until } from '../project.ts';

const STEPS = ['I act', 'it shows'];
const IMPORT = ['--import-junit', 'reports/*.xml'];

const junit = (tests) =>
  `<testsuites>${Object.entries(tests)
    .map(([name, body]) => `<testcase name="${name}">${body}</testcase>`)
    .join('\n')}</testsuites>`;

const withScenarios = (names, files, attributes = '') => {
  const xml = catalogueXml({ 'S-1': Object.fromEntries(names.map((name) => [name, STEPS])) });
  return project({ 'r.xml': xml.replace('points=', `${attributes} points=`), ...files }, { catalogue: 'r.xml' });
};

describe('tests of other runners', { concurrency: 2 }, () => {
  it('count without story files, and any failure among them fails the run', async () => {
    const p = withScenarios(['One'], { 'reports/a.xml': junit({ 'S-1 one': '', unrelated: '<skipped/>' }) });
    const first = await p.corejet(['run', ...IMPORT, '--strict', '--fail-on-warning']);
    assert.deepEqual([first.status, p.statuses()], [0, { One: 'pass' }], first.output);
    assert.match(first.output, /the steps of 1 were not compared/);

    p.write('reports/b.xml', junit({ other: '<error message="It broke"/>' }));
    p.write('app.ts', '');
    utimesSync(p.path('reports/a.xml'), 1000, 1000);
    const second = await p.corejet(['run', ...IMPORT, '--import-junit', '{reports,corejet-report}/*.xml']);
    assert.deepEqual([second.status, p.results().tests.length], [1, 3], second.output);
    assert.match(second.output, /junit\.xml is corejet's own.*a\.xml: It is older than app\.ts.*It broke/s);

    p.write('cut.xml', '<testsuites>\n<testcase name="a"/>');
    p.write('none.xml', '<testsuites/>');
    for (const [glob, message] of [
      ['nothing/*.xml', /matches no file/],
      ['corejet-report/junit.xml', /only corejet's own/],
      ['cut.xml', /cut\.xml:2: .* truncated/],
      ['none.xml', /hold no test/],
    ]) {
      const { status, stderr } = await p.corejet(['run', ...IMPORT, '--import-junit', glob]);
      assert.equal(status, 2);
      assert.match(stderr, message);
    }
  });

  it('must pass beside a chain, and do not mend its failure or mismatch', async () => {
    const p = withScenarios(['One', 'Two', 'Three', 'Four'], {
      'a.story.ts': `run(story('S-1', 'S-1')
        .scenario('One').when('I act', ok).then('it shows', () => assert.ok(true))
        .scenario('Two').when('I act', ok).then('it shows', () => assert.fail())
        .scenario('Three').when('I rest', ok).then('it shows', () => assert.ok(true)));`,
      'reports/a.xml': junit({ 'S-1 one': '<failure/>', 'S-1 two': '', 'S-1 three': '', 'S-1 four': '' }),
    });
    const { output } = await p.corejet(['run', ...IMPORT]);
    assert.deepEqual(p.statuses(), { One: 'fail', Two: 'fail', Three: 'mismatch', Four: 'pass' }, output);
    assert.match(p.read('corejet-report/junit.xml'), /name="One"[^>]*>\s*(<properties>.*?<\/properties>\s*)?<failure/s);
    assert.match(p.read('corejet-report/summary.md'), /Steps not compared\W+S-1 › Four/);
    assert.match((await p.corejet(['check', ...IMPORT])).output, /1 mismatched, 0 superfluous. 0 unwritten/);
  });

  it('stand in for undefined steps, also in a closed story and across shards', async () => {
    const files = {
      'a.story.ts': "import { requirements, steps } from 'corejet/steps'; run(requirements().steps(steps()));",
      'reports/a.xml': junit({ 'S-1 one': '' }),
      'late.xml': junit({ 'S-1 two': '' }),
    };
    const p = withScenarios(['One', 'Two'], files, 'requirementStatus="closed"');
    const [shard] = await Promise.all(
      [1, 2].map((at) => p.corejet(['run', ...IMPORT, '--shard', `${at}/2`, '--out', `s${at}`])),
    );
    assert.ok(p.has('s1/results.json'), shard.output);
    assert.deepEqual(p.statuses('s1'), { One: 'pass', Two: 'mismatch' });

    const { status, output } = await p.corejet(['merge', 's1', 's2', '--strict', '--import-junit', 'late.xml']);
    assert.deepEqual([status, p.statuses()], [0, { One: 'pass', Two: 'pass' }], output);
    assert.equal(p.results().tests.filter(({ imported }) => imported).length, 2);
    assert.doesNotMatch(output, /Undefined steps/);
  });

  it('do not pass a scenario whose own test is unwritten, and say what to do', async () => {
    const p = withScenarios(['One', 'Two', 'Three'], {
      'a.story.ts': `import { steps } from 'corejet/steps';
        const library = steps().when('I act', ok).then('it shows');
        run(story('S-1', 'S-1').scenario('One').when('I act').then('it shows').scenario('Three').when('I act').then('it shows'));
        run(story('S-1', 'S-1').steps(library).scenario('Two').when('I act').then('it shows'));`,
      'reports/a.xml': junit({ 'S-1 one': '', 'S-1 two': '', 'S-1 three': '<skipped/>' }),
    });
    const { output } = await p.corejet(['run', ...IMPORT]);
    assert.deepEqual(p.statuses(), { One: 'pending', Two: 'pending', Three: 'pending' }, output);
    assert.match(
      output,
      /One: its corejet test is unwritten: "S-1 one" passed, and counts once you write or delete the test at a\.story\.ts:\d/,
    );
    assert.match(
      output,
      /keeps these pending\n.*One: .*\n.*Two: write or delete the definitions without a closure at a\.story\.ts:\d+\n\n/,
    );
  });

  it('get a hint, and no warning, if they name only a story', async () => {
    const p = withScenarios(['One', 'Two', 'Three'], {
      'reports/a.xml': junit({ 'S-1 one': '', 'S-1 works': '', test_s_1_works: '', 'S-12 works': '' }),
    });
    const { status, output } = await p.corejet(['run', ...IMPORT, '--fail-on-warning']);
    assert.equal(status, 0, output);
    assert.match(output, /none of its scenarios\n +\? S-1, 2 tests: end a title with "Two", "Three"\n\n/);
  });

  it('are judged by --strict only in the selected story, while their failures count anywhere', async () => {
    const one = { One: STEPS };
    const chain = (id, closure) => `run(story('${id}').scenario('One').when('I act', ok).then('it shows'${closure}));`;
    const p = project(
      {
        'r.xml': catalogueXml({ 'S-1': one, 'S-2': one, 'S-3': one, 'S-4': one }),
        'a.story.ts': chain('S-1', ', ok') + chain('S-2', '') + chain('S-9', ', ok'),
        'reports/a.xml': junit({ 'S-3 one': '<skipped/>' }),
      },
      { catalogue: 'r.xml' },
    );
    const strictly = async (id) => {
      const { status, output } = await p.corejet(['run', ...IMPORT, '--strict', '--story', id]);
      return [status, /^Needs action +(.*)/m.exec(output)?.[1]];
    };
    assert.deepEqual(await strictly('S-1'), [0, undefined]);
    assert.deepEqual(await strictly('S-2'), [1, 'under --strict, 1 pending']);
    assert.deepEqual(await strictly('S-9'), [1, 'under --strict, 1 superfluous test']);

    p.write('reports/a.xml', junit({ 'S-3 one': '<failure/>' }));
    assert.deepEqual(await strictly('S-1'), [1, '1 failure']);
  });

  it('let --story select a story that only they meet, beside a selection of every story file test', async () => {
    const one = { One: STEPS };
    const p = project(
      {
        'r.xml': catalogueXml({ 'S-1': one, 'S-2': one, 'S-3': { ...one, Two: STEPS }, 'S-4': one }),
        'a.story.ts': "run(story('S-1').scenario('One').when('I act', ok).then('it shows', ok));",
        'reports/a.xml': junit({ 'S-2 one': '', 'S-3 one': '' }),
      },
      { catalogue: 'r.xml' },
    );
    for (const [selection, expected, message] of [
      [['--story', 'S-1'], 0, /^Partial/m],
      [['--name', 'One'], 0, /^Partial/m],
      [['--story', 's-2'], 0, /^Partial/m],
      [['--story', 'S-3'], 1, /S-3 › Two: no test.*under --strict, 1 pending/s],
      [['--story', 'S-4'], 2, /matches no test/],
    ]) {
      const { status, output } = await p.corejet(['run', ...IMPORT, '--strict', ...selection]);
      assert.equal(status, expected, output);
      assert.match(output, message);
    }
  });

  it('may be plain node:test tests, under the command and under the reporter', async () => {
    const p = withScenarios(['One', 'Two', 'Three', 'Four'], {
      'a.story.ts': `import { after, describe, it } from 'node:test';
        import { requirements, steps } from 'corejet/steps';
        run(requirements().steps(steps()));
        describe('S-1: S-1', () => { it('One', ok); });
        describe('S-1', () => { it('two', ok); it.todo('also two'); it('three', () => assert.fail()); });
        describe('S-1 with a hook', () => { after(() => assert.fail()); it('four', ok); });`,
    });
    const expected = { One: 'pass', Two: 'pending', Three: 'fail', Four: 'pending' };
    for (const start of [() => p.corejet(['run']), () => p.report(['a.story.ts'])]) {
      const { status, output } = await start();
      assert.deepEqual([status, p.statuses()], [1, expected], output);
    }
  });

  it('are read again under --watch', async () => {
    const p = withScenarios(['One'], { 'reports/a.xml': junit({ 'S-1 one': '' }) });
    const watching = p.corejet(['run', ...IMPORT, '--watch']);
    try {
      await until(() => watching.sofar().includes('Waiting for changes'));
      p.write('reports/a.xml', junit({ 'S-1 one': '<failure/>' }));
      await until(() => p.statuses().One === 'fail');
    } finally {
      watching.child.kill('SIGINT');
      await watching;
    }
  });
});
