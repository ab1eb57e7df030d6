import { after, before } from 'node:test';
import { portable } from '../../base/paths.ts';
import { clearTimeout, exit, kill, onRealDisk, setInterval, setTimeout } from '../../base/real.ts';
import { isWaitTimed, underDebugger } from '../../base/time-limit.ts';
import { onWarning } from '../../base/warn.ts';
import { clock, Journal } from '../../journal/journal.ts';
import { HEARTBEAT, JOURNAL_DESCRIPTOR, type Load, type TestRef } from '../../journal/messages.ts';
import { runsOnlyMarked, updatesSnapshots } from '../../journal/node-flags.ts';
import { chainOf } from '../../layer/chain.ts';
import { PROVER_URL } from '../../loader/built.ts';
import type { Problem } from '../../results/results.ts';
import { suiteNameOf } from '../../story/result.ts';
import { definitionsOf } from '../../story/step-usage.ts';
import type { Test } from '../../story/test.ts';
import { atTopLevel, register, UNLIMITED } from '../adapter.ts';
import { withstandFakes } from '../fakes.ts';
import { LeakWatch } from '../leaks/leak-watch.ts';
import { answeredStories, borrowedStories, questionOf } from '../requirements.ts';
import { warnOfUnknownResources } from '../resources.ts';
import { type Host, type LoadedStory, StoryLoader, shareLoader } from '../story-loader.ts';
import { TestDriver } from '../test-driver.ts';
import { TestList } from '../test-list.ts';
import { onUncaught } from '../uncaught.ts';
import type { Channel } from './channel.ts';
import { reportImports } from './imports.ts';
import { followPlainTests } from './plain-tests.ts';
import { preload } from './preloads.ts';
import { mayShareUnder, registerSharing } from './sharing.ts';
import { Snapshots, writeSnapshotsInParts } from './snapshots.ts';
import { reportWrites } from './writes.ts';

/** How long work that tests left running may go on at the end. A check that nobody awaited may yet fail. */
const LINGER = 1000;

/** How long plain tests wait for a file that may itself be waiting for them. */
const PATIENCE = 5000;

/** Tells the watchdog that this process knows that it is an orphan, and is tearing down. */
function askForTime(watchdog: number | undefined): void {
  try {
    if (watchdog) kill(watchdog, 'SIGUSR1');
  } catch {
    // It was killed too.
  }
}

/** A worker prints to a file, so mock-fs would swallow its output. */
function printToRealDisk(): void {
  for (const stream of [process.stdout, process.stderr]) {
    const write = stream._write.bind(stream);
    stream._write = (...given) => onRealDisk(() => write(...given));
  }
}

/**
 * From Node 22 on, node:test obeys a plain test's `only` without any flag, and would leave the stories out. It does not
 * in a process of a runner, which it tells by this variable when it is first used.
 */
function asProcessOfRunner(firstUse: () => void): void {
  process.env.NODE_TEST_CONTEXT = 'corejet';
  firstUse();
  delete process.env.NODE_TEST_CONTEXT;
}

/** Runs the tests that `corejet run` hands to this process. */
export class Worker implements Host {
  readonly #journal = new Journal(JOURNAL_DESCRIPTOR);
  readonly #loader = shareLoader(new StoryLoader(this));
  readonly #snapshots = new Snapshots(() => this.#loader.importing);
  readonly #channel: Channel;
  readonly #load: Load;
  readonly #driver: TestDriver;
  #tests?: Test[];
  #patience?: NodeJS.Timeout;

  constructor(channel: Channel, load: Load) {
    this.#channel = channel;
    this.#load = load;
    const problem = (each: Problem) => this.problem(each);
    const leakWatch = (ownerOf: () => Test | undefined) =>
      new LeakWatch((leak) => this.#journal.write({ type: 'leak', leak }), ownerOf);
    const attempting = ({ info }: Test) => this.#snapshots.rewind(`${suiteNameOf(info)} > ${info.name}`);
    this.#driver = new TestDriver({
      ...load.rules,
      leakWatch,
      attempting,
      journal: this.#journal,
      problem,
      worker: load.worker,
    });
    onWarning((warning) => this.#journal.write({ type: 'warning', warning }));
    channel.onHalt = (interrupt) => (interrupt ? this.#driver.interrupt() : this.#driver.halt());
    channel.onLost = () => askForTime(load.watchdog);

    const beat = () => this.#journal.write({ type: 'beat', debugged: underDebugger(), timed: isWaitTimed() });
    setInterval(beat, HEARTBEAT).unref();
    if (underDebugger()) beat();
  }

  changed(): void {
    if (this.#tests) this.#refuseLateRuns();
  }

  #refuseLateRuns(): void {
    for (const { source } of [...this.#loader.take(), ...this.#loader.takeRequirements()]) {
      this.problem({ message: `${portable(source)} called run() after it had loaded. Await whatever leads up to it.` });
    }
  }

  problem(problem: Problem): void {
    this.#journal.write({ type: 'problem', problem });
  }

  loading(file: string | undefined): void {
    this.#patience?.refresh();
    this.#journal.write({ type: 'loading', file });
  }

  async work(): Promise<void> {
    const { files, rules, declare } = this.#load;
    // If plain tests ended first, node:test would take the process for finished and run its after() hooks.
    let release!: () => void;
    const released = new Promise<void>((resolve) => {
      release = resolve;
    });
    withstandFakes(() => asProcessOfRunner(() => before(() => released, UNLIMITED)));
    printToRealDisk();
    this.#channel.onOverdue = followPlainTests(this.#journal);
    onUncaught(this.#driver.stray);
    await this.#prepare();
    await this.#loadFiles(files, release);
    const loaded = this.#loader.files;
    const stories = await this.#takeStories(release);
    const { tests, layers } = new TestList(rules.use, (each) => this.problem(each)).add(stories);
    this.#tests = tests;
    warnOfUnknownResources(rules.use, tests, loaded);
    if (declare)
      this.#journal.write({
        type: 'declare',
        tests: tests.map(({ info }) => info),
        layers,
        definitions: definitionsOf(tests),
        files: this.#loader.files,
      });
    await this.#obey();
    release();
  }

  async #prepare(): Promise<void> {
    const { execArgv, preloads, reportsImports, rules } = this.#load;
    process.execArgv.push(...execArgv);
    if (updatesSnapshots) writeSnapshotsInParts(this.#journal);
    if (rules.prove) this.#driver.proveWith((await import(PROVER_URL)).startProver());
    if (reportsImports) reportWrites(this.#journal);
    if (reportsImports) await reportImports();
    await preload(preloads);
  }

  /** The stories of the files, and then those that `requirements()` stands for. */
  async #takeStories(release: () => void): Promise<LoadedStory[]> {
    const stories = this.#loader.take();
    const asked = this.#loader.takeRequirements();
    if (asked.length === 0) return stories;

    this.#journal.write({ type: 'question', question: questionOf(asked, stories, this.#loader.files) });
    const order = await this.#channel.ask();
    if (order.type !== 'answer') return [];
    const { answer } = order;
    this.#refuseLateRuns();
    for (const problem of answer.problems) this.problem(problem);
    if (answer.elsewhere.length === 0) return [...stories, ...answeredStories(asked, answer)];

    // The run did not name the files of these chains, so it takes nothing else from them.
    await this.#loadFiles([...new Set(answer.elsewhere.map(({ source }) => source))], release);
    this.#loader.takeRequirements();
    return [...stories, ...borrowedStories(this.#loader.take(), answer), ...answeredStories(asked, answer)];
  }

  async #loadFiles(files: readonly string[], release: () => void): Promise<void> {
    this.#patience = setTimeout(release, PATIENCE).unref();
    await this.#loader.load(() => files);
    await this.#loader.idle();
    clearTimeout(this.#patience);
  }

  /** Returns once node:test has more tests, or none are left. */
  async #obey(): Promise<void> {
    for (;;) {
      const order = await this.#channel.ask();
      if (order.type === 'bench') await this.#bench(order.layers);
      else if (order.type !== 'run') return this.#stop();
      else {
        const tests = order.refs.flatMap((ref) => this.#testOf(ref) ?? []);
        const [isOnly, surelyRuns] = [() => runsOnlyMarked, () => false];
        const starting = ({ info }: Test) => this.#snapshots.starting(info.source ?? info.file);
        const options = { located: false, isOnly, surelyRuns, starting, finishing: () => this.#obey() };
        (mayShareUnder(this.#load.rules) ? registerSharing : register)(tests, this.#driver, options);
        if (tests.length > 0) return;
      }
    }
  }

  #testOf([id, name]: TestRef): Test | undefined {
    const test = this.#tests![id];
    if (test?.info.name === name && !test.info.pending) return test;
    const message = 'Another worker did not find this test. Story files must define the same tests at each load.';
    this.#journal.write({ type: 'start', id, at: clock(), limit: null });
    this.#journal.write({ type: 'end', id, at: clock(), outcome: { status: 'fail', failures: [{ message }] } });
    return undefined;
  }

  async #bench(names: readonly string[]): Promise<void> {
    const { measure } = await import('../../layer/measure.ts');
    const layers = this.#tests!.flatMap(({ layer }) => (layer ? [...chainOf(layer)] : []));
    const wanted = names.map((name) => layers.find((layer) => layer.name === name)!);
    const options = { timeout: this.#load.rules.layerTimeout, watch: this.#driver.watch };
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
      // Lets node:test report as it would at a natural end.
      process.emit('beforeExit', 0);
      setTimeout(() => exit(), 50);
    };
    atTopLevel(() => after(() => void setTimeout(leave, LINGER).unref()));
  }
}
