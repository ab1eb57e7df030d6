import { createRequire } from 'node:module';
import { join } from 'node:path';
import { after, before } from 'node:test';
import { exit, kill, setInterval, setTimeout } from '../../base/real.ts';
import { isWaitTimed, underDebugger } from '../../base/time-limit.ts';
import { onWarning } from '../../base/warnings.ts';
import { importFrom } from '../../compat/commonjs.ts';
import { printToRealDisk } from '../../compat/real-disk.ts';
import { asChildOfTestRunner, endTestReport } from '../../compat/test-process.ts';
import { clock, Journal } from '../../journal/journal.ts';
import { HEARTBEAT, JOURNAL_DESCRIPTOR, type Load, type Preload, type TestRef } from '../../journal/messages.ts';
import { runsOnlyMarked } from '../../journal/node-flags.ts';
import { adviceFor } from '../../journal/problems.ts';
import { chainOf } from '../../layer/chain.ts';
import type { Problem } from '../../results/results.ts';
import { failureOf } from '../../story/failure.ts';
import type { Test } from '../../story/test.ts';
import { atTopLevel, register, UNLIMITED } from '../adapter.ts';
import { withstandFakes } from '../fakes.ts';
import type { StartFeature, WorkerFeature } from '../feature.ts';
import { currentLoader } from '../story-loader.ts';
import { TestDriver } from '../test-driver.ts';
import { interceptUncaught, onUncaught } from '../uncaught.ts';
import type { Channel } from './channel.ts';
import { followPlainTests } from './plain-tests.ts';
import { mayShareUnder, registerSharing } from './sharing.ts';
import { WorkerTests } from './worker-tests.ts';

/** Tells the watchdog that this process knows that it is an orphan, and is tearing down. */
function askForTime(watchdog: number | undefined): void {
  try {
    if (watchdog) kill(watchdog, 'SIGUSR1');
  } catch {
    // It was killed too.
  }
}

/** Loads the modules of `--import`, in turn. No test may run without one, so a failure ends the process. */
async function preload(preloads: readonly Preload[]): Promise<void> {
  for (const { specifier, directory, isRequired } of preloads) {
    const from = join(directory, 'package.json');
    try {
      await (isRequired ? createRequire(from)(specifier) : importFrom(from)(specifier));
    } catch (error) {
      const { message, stack = '' } = failureOf(error);
      console.error(`${specifier} failed to load: ${message}${adviceFor(message)}\n${stack}`);
      exit(1);
    }
  }
}

/** How long work that tests left running may go on at the end. A check that nobody awaited may yet fail. */
const LINGER = 1000;

/** Runs the tests that `corejet run` hands to this process. */
export class Worker {
  readonly #journal = new Journal(JOURNAL_DESCRIPTOR);
  readonly #features: WorkerFeature[] = [];
  readonly #channel: Channel;
  readonly #load: Load;
  readonly #driver: TestDriver;
  readonly #tests: WorkerTests;

  constructor(channel: Channel, load: Load) {
    this.#channel = channel;
    this.#load = load;
    this.#tests = new WorkerTests(this.#journal, channel, load);
    const problem = (each: Problem) => this.#tests.problem(each);
    this.#driver = new TestDriver({ ...load.rules, journal: this.#journal, problem, worker: load.worker });
    onWarning((warning) => this.#journal.write({ type: 'warning', warning }));
    channel.onHalt = (interrupt) => (interrupt ? this.#driver.interrupt() : this.#driver.halt());
    channel.onLost = () => askForTime(load.watchdog);

    const beat = () => this.#journal.write({ type: 'beat', debugged: underDebugger(), timed: isWaitTimed() });
    setInterval(beat, HEARTBEAT).unref();
    if (underDebugger()) beat();
  }

  /** `starts` are those of `load.features`, in that order. */
  async work(starts: readonly StartFeature<unknown>[]): Promise<void> {
    onUncaught(this.#driver.stray);
    // When an imported CommonJS module throws, Node also rejects a promise that nobody can handle.
    interceptUncaught((error) => !this.#driver.owner && this.#tests.hasReported(error));
    for (const [at, start] of starts.entries()) await this.#startFeature(start, this.#load.features[at]!);

    // If plain tests ended first, node:test would take the process for finished and run its after() hooks.
    let release!: () => void;
    const released = new Promise<void>((resolve) => {
      release = resolve;
    });
    this.#tests.onStall = release;
    this.#channel.onOverdue = followPlainTests(this.#journal);
    withstandFakes(() => asChildOfTestRunner(() => before(() => released, UNLIMITED)));
    printToRealDisk();
    const { execArgv, preloads, files } = this.#load;
    process.execArgv.push(...execArgv);
    await preload(preloads);
    for (const feature of this.#features) await feature.beforeStories?.();
    if (files) await this.#importStories(files);
    await this.#obey();
    release();
  }

  async #startFeature(start: StartFeature<unknown>, { url, options }: Load['features'][number]): Promise<void> {
    const feature = await start({
      driver: this.#driver,
      options,
      send: (data) => this.#journal.write({ type: 'feature', module: url, data }),
      problem: (problem) => this.#tests.problem(problem),
      importing: () => currentLoader()!.importing,
    });
    this.#features.push(feature);
    this.#driver.use(feature);
  }

  async #importStories(files: readonly string[]): Promise<void> {
    await this.#tests.load(files);
    for (const feature of this.#features) feature.afterStories?.();
  }

  /** Returns once node:test has more tests, or none are left. */
  async #obey(): Promise<void> {
    for (;;) {
      const order = await this.#channel.ask();
      if (order.type === 'import') await this.#importStories(order.files);
      else if (order.type === 'bench') await this.#bench(order.layers);
      else if (order.type === 'stop') return this.#stop();
      else if (order.type === 'run') {
        const tests = order.refs.flatMap((ref) => this.#testOf(ref) ?? []);
        const [isOnly, surelyRuns] = [() => runsOnlyMarked, () => false];
        const starting = (test: Test) => {
          for (const feature of this.#features) feature.enterNodeTest?.(test);
        };
        const options = { located: false, isOnly, surelyRuns, starting, finishing: () => this.#obey() };
        (mayShareUnder(this.#load.rules, this.#features) ? registerSharing : register)(tests, this.#driver, options);
        if (tests.length > 0) return;
      }
    }
  }

  #testOf([id, name]: TestRef): Test | undefined {
    const test = this.#tests.all![id];
    if (test?.info.name === name && !test.info.pending) return test;
    const message = 'Another worker did not find this test. Story files must define the same tests at each load.';
    this.#journal.write({ type: 'start', id, at: clock(), limit: null });
    this.#journal.write({ type: 'end', id, at: clock(), outcome: { status: 'fail', failures: [{ message }] } });
    return undefined;
  }

  async #bench(names: readonly string[]): Promise<void> {
    const { measure } = await import('../../layer/measure.ts');
    const layers = this.#tests.all!.flatMap(({ layer }) => (layer ? [...chainOf(layer)] : []));
    const wanted = names.map((name) => layers.find((layer) => layer.name === name)!);
    const options = { timeout: this.#load.rules.layerTimeout, onHook: this.#driver.onHook };
    for await (const measured of measure(wanted, options)) {
      this.#journal.write({ type: 'measured', measured });
      if (this.#driver.isHalted) break;
    }
  }

  async #stop(): Promise<void> {
    await this.#driver.close();
    this.#journal.write({ type: 'done' });
    // With nobody left to do it, this process ends what it has started.
    if (this.#channel.isLost) kill(process.platform === 'win32' ? process.pid : 0, 'SIGKILL');
    const leave = () => {
      for (const feature of this.#features) feature.beforeForcedExit?.();
      endTestReport();
      setTimeout(() => exit(), 50);
    };
    atTopLevel(() => after(() => void setTimeout(leave, LINGER).unref()));
  }
}
