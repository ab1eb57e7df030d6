import { createHook } from 'node:async_hooks';
import { setTimeout } from '../base/real.ts';
import { now } from '../base/time-limit.ts';
import { describeOpen, describeWork, type Handle, isConnection, isServer, isWatched } from '../compat/handles.ts';
import type { StartFeature } from '../host/feature.ts';
import { chainOf } from '../layer/chain.ts';
import type { LayerNode } from '../layer/definition.ts';
import { type Leak, titleOf } from '../results/results.ts';
import { warnOfTests } from '../story/empty-checks.ts';
import type { Test } from '../story/test.ts';

/** What a test could change for those after it. Each key says in words what it is, and its value is never shown. */
type ProcessState = ReadonlyMap<string, unknown>;

function workingDirectory(): string | undefined {
  try {
    return process.cwd();
  } catch {
    return undefined;
  }
}

/** Words for a name, made once: a map looks a text up much sooner if it has seen that very text before. */
function wordsFor(kind: string): (name: string) => string {
  const known = new Map<string, string>();
  return (name) => known.get(name) ?? known.set(name, `${kind} ${name}`).get(name)!;
}

const variable = wordsFor('the environment variable');
const global = wordsFor('the global');

function processState(): ProcessState {
  const state = new Map<string, unknown>([['the working directory', workingDirectory()]]);
  for (const [name, value] of Object.entries(process.env)) state.set(variable(name), value);
  // Node's lazy globals have their names from the start, and what it keeps under symbols is its own.
  for (const name of Object.getOwnPropertyNames(globalThis)) state.set(global(name), true);
  for (const event of process.eventNames()) {
    // Node adds this one itself, when a terminal's stream is first used.
    if (event !== 'SIGWINCH') state.set(`the process's listeners for "${String(event)}"`, process.listenerCount(event));
  }
  return state;
}

function changesBetween(before: ProcessState, after: ProcessState): string[] {
  const changes: string[] = [];
  for (const [key, value] of after) if (before.get(key) !== value) changes.push(key);
  for (const key of before.keys()) if (!after.has(key)) changes.push(key);
  return changes;
}

/** Reading the environment takes longer than an empty test. It gets so many milliseconds, and this share of the rest. */
const ALLOWANCE = 60;
const SHARE = 0.02;

/** The milliseconds in which something that is being closed can finish closing. */
const SETTLE = 15;

interface Suspect {
  readonly type: string;
  readonly handle: Handle;
  /** The test that opened it. Without one, the layer's set-up or tear-down did. */
  readonly test?: Test;
  /** This or one of its bases may hold it rightly, as a pool holds a connection that it opened for a test. */
  readonly layer?: LayerNode;
}

const named = (test: Test) => `"${titleOf(test.info)}"`;

/** Notices what each test and each layer leaves changed or open. */
class LeakDetector {
  readonly #report: (leak: Leak) => void;
  readonly #began = now();
  readonly #reported = new Set<string>();
  /** For each layer that is up, what its set-up changed, and how that was before. */
  readonly #held = new Map<LayerNode, Map<string, unknown>>();
  #state?: ProcessState;
  #hasStarted = false;
  #spent = 0;
  /** The tests that have run since the state was last read. */
  #unchecked: Test[] = [];
  #suspects: Suspect[] = [];
  #deferred: Suspect[] = [];
  /** What tests opened, and had not closed as they ended. Node holds a handle for as long as it is open. */
  readonly #outlasting: { type: string; handle: WeakRef<Handle>; test: Test }[] = [];
  #hookOf?: LayerNode;

  /** `ownerOf` gives the test that started the code now running. */
  constructor(report: (leak: Leak) => void, ownerOf: () => Test | undefined) {
    this.#report = report;
    createHook({
      init: (_id, type, _trigger, handle: Handle) => {
        if (type === 'PROMISE' || !isWatched(type)) return;
        const test = ownerOf();
        const layer = test ? test.layer : this.#hookOf;
        if (test || layer) this.#suspects.push({ type, handle, test, layer });
      },
    }).enable();
  }

  /** Called as an attempt starts. What story files and plain tests did before the first is nobody's leak. */
  starting(test: Test): void {
    if (!this.#hasStarted) this.#state = processState();
    this.#hasStarted = true;
    if (this.#unchecked.at(-1)?.id !== test.id) this.#unchecked.push(test);
  }

  /** Called between tests, when node:test has undone its own mocks. Gives a promise only if it has to wait. */
  check(): Promise<void> | undefined {
    if (this.#spent < ALLOWANCE + SHARE * (now() - this.#began)) this.#checkTests();
    if (this.#suspects.length === 0) return undefined;

    this.#noteOutlasting();
    const open = this.#suspects.splice(0).filter(({ type, handle }) => describeOpen(type, handle));
    const isHeld = (layer?: LayerNode) => layer && [...chainOf(layer)].some((each) => this.#held.has(each));
    const isDue = ({ type, test, layer }: Suspect) => (isServer(type) && test) || !isHeld(layer);
    const due = open.filter(isDue);
    for (const suspect of open) if (!isDue(suspect)) this.#deferred.push(suspect);
    return due.length > 0 ? this.#judge(due) : undefined;
  }

  /** Blames nobody for the changes that are made until the function that it returns is called. */
  overlook(): () => void {
    const before = processState();
    return () => {
      const after = processState();
      const known = new Map(this.#state);
      for (const key of changesBetween(before, after)) {
        if (known.get(key) !== before.get(key)) continue;
        if (after.has(key)) known.set(key, after.get(key));
        else known.delete(key);
      }
      this.#state = known;
    };
  }

  /** Called when all layers are down. */
  finish(): Promise<void> | undefined {
    this.#checkTests();
    return this.check();
  }

  /** The tests whose work still keeps the process alive, each with one piece of that work in words. */
  stillRunning(): Map<Test, string> {
    this.#noteOutlasting();
    const running = new Map<Test, string>();
    for (const { type, handle, test } of this.#outlasting) {
      const held = handle.deref();
      const work = held && describeWork(type, held);
      if (work && !running.has(test)) running.set(test, work);
    }
    return running;
  }

  /** Called as a layer's set-up or tear-down starts. The function that it returns is called when that is over. */
  hook(layer: LayerNode, hook: 'setUp' | 'tearDown'): (failed: boolean) => void {
    this.#checkTests();
    const before = processState();
    this.#hookOf = layer;
    return (failed) => {
      this.#hookOf = undefined;
      this.#state = processState();
      const held = this.#held.get(layer) ?? new Map<string, unknown>();
      for (const key of changesBetween(before, this.#state)) if (!held.has(key)) held.set(key, before.get(key));
      this.#held.set(layer, held);
      // An isolated layer has said that it cannot be undone.
      if ((hook === 'setUp' && !failed) || layer.isolated) return;
      this.#held.delete(layer);
      const left = [...held].filter(([key, value]) => this.#state!.get(key) !== value);
      this.#blame(
        `The layer "${layer.name}"`,
        left.map(([key]) => `a change to ${key}`),
      );
      this.#suspects = this.#deferred.splice(0).concat(this.#suspects);
    };
  }

  #noteOutlasting(): void {
    for (const { type, handle, test } of this.#suspects) {
      // A keep-alive connection that is idle now may be used again.
      const mayWork = isConnection(type) || describeOpen(type, handle);
      if (test && mayWork) this.#outlasting.push({ type, handle: new WeakRef(handle), test });
    }
  }

  #checkTests(): void {
    const tests = this.#unchecked;
    if (tests.length === 0) return;
    const began = now();
    const before = this.#state!;
    [this.#state, this.#unchecked] = [processState(), []];
    const others = tests.length > 1 ? `, or one of the ${tests.length - 1} quick tests before it,` : '';
    this.#blame(
      named(tests.at(-1)!) + others,
      changesBetween(before, this.#state).map((key) => `a change to ${key}`),
    );
    this.#spent += now() - began;
  }

  async #judge(suspects: readonly Suspect[]): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve, SETTLE));
    for (const { type, handle, test, layer } of suspects) {
      this.#blame(test ? named(test) : `The layer "${layer!.name}"`, [describeOpen(type, handle) ?? []].flat());
    }
  }

  #blame(culprit: string, found: readonly string[]): void {
    const things = found.filter((thing) => !this.#reported.has(culprit + thing));
    for (const thing of things) this.#reported.add(culprit + thing);
    if (things.length > 0) this.#report({ culprit, things });
  }
}

export const start: StartFeature<Leak> = ({ driver, send }) => {
  const detector = new LeakDetector(send, () => driver.owner);
  return {
    betweenTests: (isLast) => (isLast ? detector.finish() : detector.check()),
    aroundHook: (layer, hook) => (hook === 'setUp' || hook === 'tearDown' ? detector.hook(layer, hook) : undefined),
    beforeAttempt: (test) => detector.starting(test),
    aroundExtraAttempts: () => detector.overlook(),
    beforeForcedExit() {
      const running = detector.stillRunning();
      const tests = [...running.keys()].filter((test) => !driver.hasFailed(test));
      const effect = 'so a check in that work cannot fail the test. Await it, or end it.';
      warnOfTests(
        tests,
        (test) => `The run gave up waiting for ${running.get(test)} that this test started, ${effect}`,
      );
    },
  };
};
