import type { ThenProof } from '../results/results.ts';
import type { BuiltStep } from '../story/definition.ts';
import { propertyOf } from '../story/error-fields.ts';
import type { Outcome } from '../story/result.ts';
import type { Test } from '../story/test.ts';
import { checksUnwatchedAbsence, mutationsFor } from './mutations.ts';
import { type Observed, runTry, sideEffectsOf } from './one-try.ts';
import { SideEffectGuard } from './side-effects.ts';
import { codeOf, hasEmptyBody, hintsOf, namesLoopedOver } from './then-code.ts';
import type { TryHost } from './tries.ts';
import { unreadInputs } from './unread.ts';
import { isEmptyCollection, type Mutation, type Read } from './values.ts';
import { WatchedThen } from './watched-then.ts';
import { type WatchOptions, waysToWatchLess } from './watcher.ts';

const CRASHES = /^(?:Type|Range|Syntax|Reference|URI|Eval|Abort|DataClone|InvalidCharacter)Error$/;

/** Whether an error is a then's verdict, and not a crash. `thrown` holds the errors of the methods that it called. */
function isOwnCheck(error: unknown, thrown: ReadonlySet<unknown>): boolean {
  const name = String(propertyOf(error, 'name'));
  const message = String(propertyOf(error, 'message'));

  // Jest's matchers say so of a value that they cannot work with.
  if (message.includes('Matcher error')) return false;
  if (/Assert(?:ion)?Error/.test(name) || propertyOf(error, 'matcherResult') !== undefined) return true;

  // A wait for a locator is a check, and so is supertest's `.expect()`.
  if (name === 'TimeoutError') return !/screenshot|goto/.test(message.split(':')[0]!);
  if (thrown.has(error)) return /^expected /i.test(message);

  const isOfSystem = propertyOf(error, 'syscall') !== undefined || /^ERR_/.test(String(propertyOf(error, 'code')));
  const isOfDatabase = propertyOf(error, 'severity') !== undefined;
  return !CRASHES.test(name) && !isOfSystem && !isOfDatabase;
}

const MOST_TRIES = 40;
const MOST_TIMEOUTS = 2;

/** The whens are left out after so many mutations: that is slower, and says less. */
const MUTATIONS_BEFORE_WHENS = 6;

/** In a try, a then may wait this many milliseconds, and so many times as long as it took when nothing was wrong. */
const PATIENCE = 700;
const PATIENCE_FACTOR = 5;

const UNFINISHED = 'the run or its process ended before the tries did';

type Verdict = Omit<ThenProof, 'step' | 'file' | 'line'>;

/** One thing made wrong. */
type Change = { readonly mutation: Mutation } | { readonly whens: readonly number[]; readonly words: string };

/** A then that is to be proven. */
interface Subject {
  readonly index: number;
  readonly files: readonly string[];
  leavesAlone?: WatchOptions['leavesAlone'];
  /** What is still to be tried, if it has failed under watch. */
  fallbacks?: WatchOptions['leavesAlone'][];
  /** Its call with nothing made wrong, once that has passed. */
  unchanged?: WatchedThen;
}

const unknown = (reason: string): Verdict => ({ verdict: 'unknown', tried: [], reason });

const firstLine = (text: string) => text.trim().split('\n')[0];

function whyNotAgain({ failures, reason }: Outcome): string {
  const cause = firstLine(failures?.[0]?.message ?? reason ?? '');
  return `the scenario did not pass when it was run again unchanged${cause ? `: ${cause}` : ''}`;
}

/** Where an error was thrown. Its message may hold an id that differs from run to run. */
const originOf = (error: unknown) => /^\s+at .*/m.exec(String(propertyOf(error, 'stack')))?.[0] ?? error;

/** A library's step is what its definition was made as, whichever keyword the scenario puts before it. */
const definedKindOf = (step: BuiltStep) => step.origin?.definition.kind ?? step.kind;

/** The verdict of a step that stands among the thens, or is defined as one, if it is not to be tried. */
function verdictWithoutTries(step: BuiltStep, { steps }: Test): Verdict | undefined {
  if (step.unprovable) return { verdict: 'exempt', tried: [], reason: step.unprovable };
  const kind = definedKindOf(step);
  if (kind === 'then') return undefined;

  // A when after the checks is usually a clean-up, which should not keep its scenario from being proven.
  const reason = `it is defined with .${kind}(), and so is not tried as a check`;
  const followsChecks = kind === 'when' && steps.some((other) => definedKindOf(other) === 'then');
  return followsChecks ? { verdict: 'exempt', tried: [], reason } : unknown(reason);
}

class ScenarioProver {
  readonly #test: Test;
  readonly #host: TryHost;
  readonly #observed: Observed;
  readonly #proofs = new Map<number, ThenProof>();
  #hasLeftWhensOut = false;

  constructor(test: Test, host: TryHost) {
    this.#test = test;
    this.#host = host;
    const recorders = test.steps.map(() => new SideEffectGuard());
    this.#observed = { keys: new Set(Object.keys(test.row ?? {})), providers: new Set(), recorders };

    for (const [index, step] of test.steps.entries()) {
      if (step.kind !== 'then' && definedKindOf(step) !== 'then') continue;
      const { file, line } = step.definedAt ?? step.writtenAt ?? test.location;
      this.#proofs.set(index, { step: index, file, line, ...(verdictWithoutTries(step, test) ?? unknown(UNFINISHED)) });
    }
  }

  async prove(): Promise<void> {
    const { info, steps } = this.#test;
    const open = [...this.#proofs.values()].filter(({ step }) => !verdictWithoutTries(steps[step]!, this.#test));
    const subjects: Subject[] = open.map(({ step, file }) => ({
      index: step,
      files: [file, info.source ?? info.file],
    }));
    this.#host.report([...this.#proofs.values()]);

    await this.#watch(subjects);
    for (const subject of subjects) {
      if (subject.unchanged) this.#settle(subject, await this.#try(subject, subject.unchanged));
    }

    // A try without the whens may have left other files than a run does. A last whole run makes them the same.
    const hasSideEffects = this.#observed.recorders.some(({ effects }) => effects.length > 0);
    if (hasSideEffects && this.#hasLeftWhensOut && !this.#host.isHalted()) {
      await runTry(this.#test, this.#host, this.#observed, { watched: new Map() });
    }
  }

  #settle({ index }: Subject, verdict: Verdict): void {
    const { step, file, line } = this.#proofs.get(index)!;
    this.#proofs.set(index, { step, file, line, ...verdict });
    this.#host.report([...this.#proofs.values()]);
  }

  /** Runs the scenario with nothing made wrong, to see what each then reads, until each has passed or is given up. */
  async #watch(subjects: readonly Subject[]): Promise<void> {
    let waiting = subjects;
    const leftOut = new Set<number>();

    while (waiting.length > 0 && !this.#host.isHalted()) {
      const watched = new Map(waiting.map((it) => [it.index, new WatchedThen(this.#test.steps[it.index]!, it)]));
      const outcome = await runTry(this.#test, this.#host, this.#observed, { watched, leftOut });
      if (this.#host.isHalted()) return;

      // What follows a failure shows nothing.
      const failed = waiting.find(({ index }) => !watched.get(index)!.ending?.passed);
      const passed = waiting.filter(({ index }) => !failed || index < failed.index);
      for (const subject of passed) subject.unchanged = watched.get(subject.index);
      waiting = waiting.slice(passed.length);
      if (!failed) return;

      const { hasStarted, watcher, ending } = watched.get(failed.index)!;
      if (!hasStarted) {
        for (const subject of waiting) this.#settle(subject, unknown(whyNotAgain(outcome)));
        return;
      }

      const ways = waysToWatchLess([...watcher.reads.values()]);
      failed.fallbacks ??= ending ? ways : ways.slice(-1);
      failed.leavesAlone = failed.fallbacks.shift();
      if (failed.leavesAlone) continue;

      this.#settle(failed, unknown('it failed when it was run again with nothing made wrong'));
      leftOut.add(failed.index);
      waiting = waiting.slice(1);
    }
  }

  /** The empty lists that keep a then's checks from running. An added item would only prove what never ran. */
  #idleLoops({ index }: Subject, { watcher }: WatchedThen): Read[] {
    const empty = [...watcher.reads.values()].filter(({ value }) => isEmptyCollection(value));
    if (empty.length === 0) return [];
    const names = namesLoopedOver(codeOf(this.#test.steps[index]!));
    return empty.filter(({ name }) => names.has(name));
  }

  #changesFor({ index }: Subject, { watcher, parameters, deferred }: WatchedThen, idle: readonly Read[]): Change[] {
    const { steps } = this.#test;
    const hints = hintsOf(this.#test, steps[index]!, parameters);

    // A cleanup would hold on to a false number or text.
    const ofCleanups = new Set(deferred.join(' ').match(/[\w$]+/g));
    const reads = [...watcher.reads.values()].filter((read) => !ofCleanups.has(read.name) && !idle.includes(read));
    const hasSideEffects = sideEffectsOf(this.#observed, index).length > 0;
    const mutations = hasSideEffects ? [] : mutationsFor(reads, hints).map((mutation) => ({ mutation }));

    const isWhen = (step: BuiltStep) =>
      step.kind === 'when' ? definedKindOf(step) !== 'then' : step.kind === 'then' && definedKindOf(step) === 'when';
    const whens = [...steps.keys()].filter((at) => at < index && isWhen(steps[at]!));
    const omissions = [
      ...(whens.length > 0 ? [{ whens, words: `the ${whens.length > 1 ? 'whens were' : 'when was'} left out` }] : []),
      ...(whens.length > 1 ? [{ whens: whens.slice(-1), words: 'the last when was left out' }] : []),
    ];
    return [
      ...mutations.slice(0, MUTATIONS_BEFORE_WHENS),
      ...omissions,
      ...mutations.slice(MUTATIONS_BEFORE_WHENS),
    ].slice(0, MOST_TRIES);
  }

  /** The steps that a try does without. Other thens would only fail for want of the whens. */
  #leftOutBy(change: Change, { index }: Subject): Set<number> {
    if ('mutation' in change) return new Set();
    const checks = [...this.#proofs.keys()].filter((at) => !this.#observed.providers.has(at));
    return new Set([...change.whens, ...checks.filter((at) => at > change.whens[0]! && at < index)]);
  }

  async #runWith(change: Change, subject: Subject, patience: number) {
    const { index } = subject;
    const made = 'mutation' in change ? { mutation: change.mutation } : { lacksWhens: true };
    const then = new WatchedThen(this.#test.steps[index]!, { ...subject, ...made, patience });
    const leftOut = this.#leftOutBy(change, subject);
    const plan = { watched: new Map([[index, then]]), leftOut, changedFrom: Math.min(index, ...leftOut) };
    this.#hasLeftWhensOut ||= leftOut.size > 0;
    const { status, wasRefused } = await runTry(this.#test, this.#host, this.#observed, plan);
    return { watched: then, status, wasRefused };
  }

  /** Whether the change caused the error that a then adopted. If it does not come again, it fails the run. */
  async #recurs(error: unknown, change: Change, subject: Subject, patience: number): Promise<boolean> {
    const again = this.#host.isHalted() ? undefined : (await this.#runWith(change, subject, patience)).watched.adopted;
    if (again && originOf(again.error) === originOf(error)) return true;

    this.#host.failRun(error);
    if (again) this.#host.failRun(again.error);
    return false;
  }

  async #try(subject: Subject, unchanged: WatchedThen): Promise<Verdict> {
    const unread = unreadInputs(this.#test, this.#test.steps[subject.index]!, unchanged);
    if (unread.length > 0) return { verdict: 'unproven', tried: [], reason: `it never reads ${unread.join(', nor ')}` };

    const patience = PATIENCE + PATIENCE_FACTOR * unchanged.ending!.duration;
    const idle = this.#idleLoops(subject, unchanged);
    const changes = this.#changesFor(subject, unchanged, idle);
    const tried = new Set(idle.map(({ label }) => `\`${label}\` was empty, so that its loop checked nothing`));
    let timeouts = 0;
    let wasEverRefused = false;

    for (const change of changes) {
      if (this.#host.isHalted()) return unknown(UNFINISHED);
      const { watched, status, wasRefused } = await this.#runWith(change, subject, patience);
      const { watcher, ending, hasStarted, adopted } = watched;
      if (adopted && !(await this.#recurs(adopted.error, change, subject, patience))) continue;

      const words = 'words' in change ? change.words : watcher.applied;
      if (hasStarted && !ending && ++timeouts === MOST_TIMEOUTS) break;
      wasEverRefused ||= wasRefused;
      if (!ending || !words || wasRefused || status === 'pending') continue;

      const lacksKey = [...watcher.missing].some((key) => !unchanged.watcher.missing.has(key));
      if (ending.passed) tried.add(words);
      else if (!lacksKey && isOwnCheck(ending.error, watcher.thrown))
        return { verdict: 'proven', tried: [...tried], by: words };
    }

    const code = codeOf(this.#test.steps[subject.index]!);
    const [effect] = sideEffectsOf(this.#observed, subject.index);
    if (effect) return unknown(`it ${effect.action}, so it is given no false values`);
    if (wasEverRefused) return unknown('it has side effects when something is wrong, so those tries were stopped');
    if (checksUnwatchedAbsence([...unchanged.watcher.reads.values()], code)) {
      return unknown('it checks that a text is absent from something that is not in its context');
    }
    if (tried.size > 0) return { verdict: 'unproven', tried: [...tried] };
    if (hasEmptyBody(code)) return { verdict: 'unproven', tried: ['it did nothing, for its body is empty'] };
    if (changes.length === 0) return unknown('it reads nothing that can be made wrong, and no when comes before it');
    return unknown('each change made the scenario crash or run out of time, which proves nothing');
  }
}

/** Tries the thens of a scenario that has passed, and reports a verdict on each. */
export const proveScenario = (test: Test, host: TryHost): Promise<void> => new ScenarioProver(test, host).prove();
