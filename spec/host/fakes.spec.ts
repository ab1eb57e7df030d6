import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { project, ROOT } from '../project.ts';

const LIBRARIES = ['mock-fs', 'sinon', '@sinonjs', 'memfs', 'fs-monkey'];

/** mock-fs throws as it loads on Node 26. */
const HAS_MOCK_FS = Number.parseInt(process.versions.node, 10) < 26;

/** Each puts a fake in place, and gives a function that takes it away. */
const FAKES = `
  import fs from 'node:fs';
  import { syncBuiltinESMExports } from 'node:module';
  import { mock } from 'node:test';
  import FakeTimers from '@sinonjs/fake-timers';
  import { patchFs } from 'fs-monkey';
  import { Volume } from 'memfs';
  ${HAS_MOCK_FS ? "import mockFs from 'mock-fs';" : ''}
  import sinon from 'sinon';

  const stub = (owner, ...names) => () => {
    for (const name of names) if (owner[name]) sinon.stub(owner, name);
    return () => sinon.restore();
  };
  export const fakes = {
    ${HAS_MOCK_FS ? "'mock-fs': () => (mockFs({ '/conf': {} }), () => mockFs.restore())," : ''}
    memfs() {
      const undo = patchFs(new Volume(), fs);
      syncBuiltinESMExports();
      return () => (undo(), syncBuiltinESMExports());
    },
    'fake-timers'() {
      const clock = FakeTimers.install({ toFake: Object.keys(FakeTimers.timers) });
      return () => clock.uninstall();
    },
    'sinon timers': () => (sinon.useFakeTimers(), () => sinon.restore()),
    'mock.timers': () => (mock.timers.enable(), () => mock.timers.reset()),
    'mock.method': () => (mock.method(process, 'nextTick', () => {}), () => mock.restoreAll()),
    JSON: stub(JSON, 'stringify', 'parse'),
    Date: stub(Date, 'now'),
    performance: stub(performance, 'now'),
    stdout: stub(process.stdout, 'write'),
    process: stub(process, 'send', 'exit', 'kill', 'cwd', 'hrtime'),
    listeners: () => (process.removeAllListeners(), () => {}),
  };`;

const NAMES = [...FAKES.matchAll(/^ {4}'?([\w. -]+?)'?(?::|\(\) \{)/gm)].map(([, name]) => name);

function faking(source, settings = { timeout: 5000, layerTimeout: 15_000 }) {
  const prelude = "import { fakes } from './fakes.js'; const { setTimeout: later } = globalThis;";
  const pause = 'const pause = () => new Promise((resolve) => later(resolve, 5));';
  const made = project({ 'fakes.js': FAKES, 'a.story.ts': `${prelude} ${pause}\n${source}` }, settings);
  for (const name of LIBRARIES) {
    symlinkSync(join(ROOT, 'node_modules', name), made.path(`node_modules/${name}`), 'junction');
  }
  return made;
}

const COMMANDS = {
  'corejet run': (made) => made.corejet(['run', '--workers', '1']),
  "node --test with corejet's reporter": (made) => made.report(['a.story.ts']),
};

describe('Tests that fake parts of Node', () => {
  const inStepsAndLayers = `
    for (const [name, fake] of Object.entries(fakes)) {
      const faked = layer(name).setUp((_, { defer }) => void defer(fake()));
      run(
        suite('Step ' + name).test(name + ' in a step passes', async () => {
          const undo = fake();
          await pause();
          undo();
        }),
        suite('Layer ' + name).layer(faked)
          .test(name + ' in a layer passes', pause)
          .test(name + ' in a layer fails', () => assert.fail('wrong with ' + name)),
      );
    }`;
  const expected = NAMES.flatMap((name) => [
    `${name} in a step passes: pass`,
    `${name} in a layer passes: pass`,
    `${name} in a layer fails: fail`,
  ]).sort();

  const leftInPlace = `
    run(suite('Left').test('fails', () => {
      for (const name of ['${HAS_MOCK_FS ? 'mock-fs' : 'memfs'}', 'fake-timers', 'JSON', 'stdout', 'listeners']) fakes[name]();
      console.error('said on a fake disk');
      assert.fail('wrong');
    }).test('passes', pause));`;

  for (const [command, start] of Object.entries(COMMANDS)) {
    it(`get their results under ${command}`, async () => {
      const made = faking(inStepsAndLayers);
      const { status, output } = await start(made);
      const { tests, errors } = made.results();
      assert.equal(NAMES.length, HAS_MOCK_FS ? 12 : 11);
      assert.deepEqual(tests.map(({ name, status }) => `${name}: ${status}`).sort(), expected, output);
      for (const name of NAMES) assert.match(made.result(`${name} in a layer fails`).failures[0].message, /wrong with/);
      assert.deepEqual([status, errors], [1, []]);
    });

    it(`get them under ${command}, though the fakes are never taken away`, async () => {
      const made = faking(leftInPlace);
      const { status, output } = await start(made);
      assert.deepEqual([status, made.result('fails').status, made.result('passes').status], [1, 'fail', 'pass']);
      assert.deepEqual(made.results().errors, []);
      assert.match(output, /said on a fake disk/);
    });
  }

  it("are all shown by Node's own reporter", async () => {
    const { status, output } = await faking(inStepsAndLayers).tap('a.story.ts');
    assert.match(output, new RegExp(`# pass ${2 * NAMES.length}\\n# fail ${NAMES.length}\\n`));
    assert.equal(status, 1);
  });

  it('are shown though the fakes come before run(), and are named at a timeout', async () => {
    const { status, output } = await faking(`
      fakes['fake-timers']();
      fakes.stdout();
      run(suite('S').timeout(200).test('passes', ok).test('waits', () => new Promise((go) => setTimeout(go, 1))));
    `).tap('a.story.ts');
    assert.match(output, /ok 1 - passes.*The timers are fake: advance their clock/s);
    assert.equal(status, 1);
  });

  it('may be plain tests, and still control the ticks that they ask for', async () => {
    const made = faking(`
      import { after, before, describe, it } from 'node:test';
      describe('plain', () => {
        let undo;
        before(() => { undo = fakes['fake-timers'](); });
        after(() => undo());
        it('holds a tick', async () => {
          let ticks = 0;
          process.nextTick(() => ticks++);
          await pause();
          assert.equal(ticks, 0);
          setTimeout.clock.runMicrotasks();
          assert.equal(ticks, 1);
        });
      });
      run(suite('S').test('t', ok));`);
    const { status, output } = await made.corejet(['run']);
    assert.deepEqual([status, made.result('holds a tick').status], [0, 'pass'], output);
  });

  it('cannot hide a failed assertion in a listener of its own, and is warned of other errors', async () => {
    const swallowing = (event, fault) => `() => {
      process.removeAllListeners();
      process.on('${event}', ok);
      ${event === 'unhandledRejection' ? 'pause().then' : 'later'}(() => { ${fault} });
      return sleep(50);
    }`;
    const made = faking(`run(suite('S')
      .test('rejects', ${swallowing('unhandledRejection', "assert.fail('a')")})
      .test('throws', ${swallowing('uncaughtException', "assert.fail('b')")})
      .test('handles', ${swallowing('unhandledRejection', "throw new Error('meant')")}));`);
    await made.corejet(['run']);
    const { tests, warnings } = made.results();
    assert.deepEqual(
      tests.map(({ status }) => status),
      ['fail', 'fail', 'pass'],
    );
    assert.match(warnings[0].message, /^a\.story\.ts:\d+: An uncaught error failed no test.*meant/);
  });

  it('cannot pass by removing the listeners and exiting', async () => {
    const made = faking("run(suite('S').test('t', () => { process.removeAllListeners(); process.exit(0); }));");
    const { status, output } = await made.tap('a.story.ts');
    assert.match(output, /ended during "t"/);
    assert.equal(status, 1);
  });
});
