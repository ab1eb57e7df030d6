import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { describe, it } from 'node:test';
import { catalogueXml, logged, project, ROOT, until } from '../project.ts';

const FILES = {
  'layers.ts': `export const db = layer('db'); export const web = layer('web', [db]);`,
  'a.story.ts': `import { db } from './layers.ts';
    run(story('A').tag('fast').scenario('one').then('t', () => log('one')).scenario('one more').layer(db).tag('ui').then('t', () => log('one more')));`,
  'deep/b.story.mjs': `import { web } from '../layers.ts'; run(story('B').layer(web).scenario('two').then('t', () => log('two')));`,
};
const FLAKY = {
  'a.story.ts': `let tries = 0; run(story('A').scenario('second time').then('t', () => assert.ok(++tries === 2, 'not this time'))
    .scenario('next').then('t', () => log('next')));`,
};

describe('corejet run', { concurrency: 2 }, () => {
  it('writes the same results as the reporter', async () => {
    const p = project({ ...FILES, ...FLAKY, 'all.test.ts': "import { discover } from 'corejet'; discover();" });
    await Promise.all([p.corejet(['run', '--out', 'cli']), p.report(['all.test.ts'])]);
    const VARYING = /^(testTime|duration|stepDurations|start|end|worker)$/;
    const steady = (out) =>
      JSON.parse(p.read(`${out}/results.json`), (key, value) => (VARYING.test(key) ? undefined : value));
    assert.deepEqual(steady('cli'), steady('corejet-report'));
  });

  const SELECTIONS = [
    [['--story', 'b'], ['two']],
    [['--name', 'ONE'], ['one']],
    [['--name', 'more'], ['one more']],
    [
      ['--layer', 'db'],
      ['one more', 'two'],
    ],
    [['--tags', '@fast and not @ui', '--strict'], ['one']],
    [['deep'], ['two']],
  ];
  for (const [words, ran] of SELECTIONS) {
    it(`selects by ${words.join(' ')}, and says that the run is partial`, async () => {
      const p = project(FILES);
      const { status, output } = await p.corejet(['run', ...words]);
      assert.deepEqual([status, p.log().sort(), p.results().partial], [0, ran, true], output);
    });
  }

  const MISTAKES = [
    [['--story', 'AA'], /--story "AA" matches no test\. Did you mean "A"\?/],
    [['--tags', '@nowhere'], /matches no test/],
    [['--tags', '@a and'], /--tags: .*Expected operand/],
    [['--failed'], /results\.json: There is no such file/],
    [['nothing/*.ts'], /No story file matches "nothing\/\*\.ts"/],
    [['--worker', '2'], /no flag --worker\. Did you mean "--workers"\?/],
    [['--workers', '0'], /--workers cannot be "0"/],
    [['--shard', '3/2'], /--shard cannot be "3\/2"/],
    [['--out', '--strict'], /--out needs a value/],
    [['--catalogue', 'absent.xml'], /absent\.xml: There is no such file/],
  ];
  for (const [words, told] of MISTAKES) {
    it(`refuses ${words.join(' ')}`, async () => {
      const p = project(FILES);
      const { status, stderr } = await p.corejet(['run', ...words]);
      assert.match(stderr, told);
      assert.deepEqual([status, p.log(), p.has('corejet-report'), /^ +at /m.test(stderr)], [2, [], false, false]);
    });
  }

  it('shows the output of failures only, and a command that reruns one, as --failed does', async () => {
    const p = project({
      'a b.story.ts': `run(story('A').scenario('quiet').then('t', () => { log('quiet'); console.log('hushed'); })
        .scenario("it's $(loud)").then('t', () => { log('loud'); console.error('shouted'); assert.fail(); }));`,
    });
    const { output } = await p.corejet(['run']);
    assert.match(output, /Output:\n +shouted/);
    assert.ok(!output.includes('hushed') && !output.includes('\x1b'));
    p.clearLog();
    const command = /Run it alone: npx corejet (.*)/.exec(output)[1];
    await p.node(['-c', `"$0" "$1" ${command}`, process.execPath, `${ROOT}dist/cli.js`], { command: 'sh' });
    await p.corejet(['run', '--failed']);
    assert.deepEqual(p.log(), ['loud', 'loud']);
    assert.match((await p.corejet(['run', '--verbose'])).output, /hushed\n/);
  });

  it('retries, repeats and stops at the first failure', async () => {
    const p = project(FLAKY);
    assert.equal((await p.corejet(['run', '--fail-fast', '--workers=1'])).status, 1);
    assert.deepEqual([p.log(), p.statuses().next, p.results().partial], [[], 'pending', true]);
    assert.match((await p.corejet(['run', '--retries', '1'])).output, /Flaky\n.*not this time/);
    assert.deepEqual([p.result('second time').status, p.result('second time').flaky], ['pass', true]);
    p.clearLog();
    assert.equal((await p.corejet(['run', '--repeat', '3'])).status, 1);
    assert.deepEqual(p.log(), ['next', 'next', 'next']);
  });

  it('shuffles by a seed that it prints', async () => {
    const p = project({
      'a.story.ts': `run(story('A').scenario('<n>').examples([...'abcdefghijklmnop'].map((n) => ({ n }))).then('t', ({ n }) => log(n)));`,
    });
    const seed = /--shuffle=\d+/.exec((await p.corejet(['run', '--shuffle', 'a.story.ts'])).output)[0];
    const first = p.log();
    assert.notDeepEqual(first, first.toSorted());
    await p.corejet(['run', seed]);
    assert.deepEqual(p.log(), [...first, ...first]);
  });

  it('fails on what is pending only with --strict', async () => {
    const files = {
      'a.story.ts': "run(story('A').scenario('a').when('w', ok).then('t', ok));",
      'r.xml': catalogueXml({ A: { a: 'wt', b: 'wt' } }),
    };
    const p = project(files, { catalogue: 'r.xml' });
    assert.deepEqual([(await p.corejet(['run'])).status, (await p.corejet(['run', '--strict'])).status], [0, 1]);
  });

  it('honours .only(), except under --strict', async () => {
    const p = project({
      'a.story.ts': "run(story('A').scenario('a').only().then('t', ok).scenario('b').then('t', assert.fail));",
    });
    assert.deepEqual([(await p.corejet(['run'])).status, p.results().partial], [0, true]);
    const { status, output } = await p.corejet(['run', '--strict']);
    assert.deepEqual([status, /a\.story\.ts:2: --strict allows no \.only/.test(output)], [1, true]);
  });

  it('reruns mismatches with --failed', async () => {
    const stories =
      "run(story('A').when('w', ok).scenario('a').then('t', ok).scenario('b').then('other', () => log('b')));";
    const p = project(
      { 'a.story.ts': stories, 'r.xml': catalogueXml({ A: { a: 'wt', b: 'wt' } }) },
      { catalogue: 'r.xml' },
    );
    await p.corejet(['run']);
    await p.corejet(['run', '--failed']);
    assert.deepEqual([p.log(), p.statuses()], [['b', 'b'], { a: 'pending', b: 'mismatch' }]);
  });

  it('says what to do about top-level await in CommonJS, and about a misspelt "corejet"', async () => {
    const p = project({ 'package.json': '{}', 'a.story.ts': 'await 1;' });
    assert.match((await p.corejet(['run'])).output, /Name the file \.mts/);
    p.write('package.json', '{"coreJet": {}}');
    assert.match((await p.corejet(['run'])).stderr, /under "corejet", not "coreJet"/);
  });

  it('orders layers by what it has measured, and shrugs off a damaged cache', async () => {
    const p = project({
      'a.story.ts': `const [a, b, c] = [${logged('a')}, ${logged('b')}, ${logged('c')}];
        for (const [name, ...bases] of [['ab', a, b], ['bc', b, c], ['ca', c, a]]) run(suite(name).layer(layer(name, bases)).test('t', ok));`,
    });
    const twice = () => p.log().find((line, at, log) => line.startsWith('up') && log.indexOf(line) < at);
    const cache = 'node_modules/.cache/corejet/timings.json';
    for (const cheap of ['b', 'c']) {
      p.clearLog();
      p.write(cache, JSON.stringify({ formatVersion: 1, layers: { a: 50, b: 50, c: 50, [cheap]: 1 } }));
      await (cheap === 'b' ? p.corejet(['run', '--workers=1']) : p.tap('a.story.ts'));
      assert.equal(twice(), `up ${cheap}`);
    }
    p.write(cache, '{"formatVersion": 1, "layers": [nul');
    assert.equal((await p.corejet(['run'])).status, 0);
    assert.deepEqual(Object.keys(JSON.parse(p.read(cache)).layers).sort(), ['a', 'b', 'c']);
  });

  it('measures the coverage of TypeScript sources', async () => {
    const p = project({
      'app.ts': 'export const used = (): number => 1;\nexport function unused(): number {\n  return 2;\n}\n',
      'a.story.ts': "import { used } from './app.ts'; run(suite('S').test('t', used));",
    });
    const { output } = await p.corejet(['run', '--coverage']);
    assert.match(output, /app\.ts .*\| [23]-4/);
    assert.deepEqual(p.read('corejet-report/lcov.info').match(/^SF:.*/gm), ['SF:app.ts']);
  });

  it('adds up the coverage of workers, whatever the file is called and however it is loaded', async () => {
    const storyOf = (n) =>
      `import { sign } from './[é] a.ts'; run(suite('S${n}').layer(layer('l${n}').isolated()).test('t', () => sign(${n})));`;
    for (const type of ['module', 'commonjs']) {
      const p = project({
        'package.json': JSON.stringify({ type }),
        '[é] a.ts': [
          'export function sign(n: number) {',
          '  if (n === 0) {\n    return 0;\n  }',
          '  if (n > 0) {\n    return 1;\n  }',
          '  if (n < 0) {\n    return -1;\n  }\n}',
        ].join('\n'),
        '0.story.ts': storyOf(0),
        '1.story.ts': storyOf(1),
      });
      await p.corejet(['run', '--coverage']);
      const lcov = p.read('corejet-report/lcov.info');
      assert.deepEqual(lcov.match(/^DA:[369],.*/gm), ['DA:3,1', 'DA:6,1', 'DA:9,0'], type);
      assert.doesNotMatch(lcov, /__export|__name/);
    }
  });

  it('runs a new story file by itself, with --watch', async () => {
    const p = project({ 'a.story.ts': "run(suite('S').test('t', () => log('first')));" });
    const running = p.corejet(['run', '--watch']);
    await until(() => running.sofar().includes('Waiting for changes'));
    p.write('b.story.ts', "run(suite('T').test('t', () => log('second')));");
    await until(() => running.sofar().split('Waiting for changes').length === 3);
    running.child.kill('SIGINT');
    assert.deepEqual([(await running).status, p.log().sort()], [130, ['first', 'second']]);
  });

  it('shows a line when node:test overrules a pass, and no second line for a failure of its own', async () => {
    const p = project({
      'a.story.ts': `run(story('S').scenario('hook').then('x', (_, { test }) => test.after(() => assert.fail()))
        .scenario('skipped').then('x', (_, { test }) => test.skip('later'))
        .scenario('thrown').then('x', () => assert.fail()).scenario('unwritten').then('x'));`,
    });
    const [progress] = (await p.corejet(['run'])).stdout.split('\n\n');
    assert.deepEqual(progress.match(/^[✖○] S › \w+/gm).sort(), ['○ S › skipped', '✖ S › hook', '✖ S › thrown']);
  });

  const noTerminal = spawnSync('script', ['--version']).status !== 0 && "needs util-linux's script";
  it('shows a live line on a terminal, without colour under NO_COLOR', { skip: noTerminal }, async () => {
    const p = project({ 'a.story.ts': "run(suite('S').layer(layer('db').setUp(() => sleep(800))).test('t', ok));" });
    const env = { CI: '', TERM: 'xterm', NO_COLOR: '1', NODE: process.execPath, CLI: `${ROOT}dist/cli.js` };
    const { output } = await p.node(['-qec', '"$NODE" "$CLI" run', '/dev/null'], { command: 'script', env });
    assert.ok(output.includes('\r\x1b[K0/1 tests · setting up db'), output);
    assert.doesNotMatch(output, /\[\d+m/);
  });

  it('has help with an example for every command', async () => {
    const p = project();
    const commands = [...(await p.corejet(['--help'])).stdout.matchAll(/^ {2}(\w+) {2}/gm)].map(([, name]) => name);
    assert.ok(commands.includes('run'));
    for (const name of commands)
      assert.match((await p.corejet([name, '--help'])).stdout, new RegExp(`Example:\n  corejet ${name}`));
    assert.match((await p.corejet(['rnu'])).stderr, /Did you mean "run"/);
  });
});
