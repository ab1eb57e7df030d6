import { groupedBy } from '../base/grouped.ts';
import { portable } from '../base/paths.ts';
import { type GivenWarning, type Warning, warningAt } from '../base/warnings.ts';
import { clock } from '../journal/journal.ts';
import type { DeclaredLayer } from '../journal/records.ts';
import { chainOf } from '../layer/chain.ts';
import type { HookName, LayerNode } from '../layer/definition.ts';
import {
  distinctErrors,
  isFailure,
  type LayerTime,
  type Problem,
  type RunRecord,
  type Span,
  type TestResult,
} from '../results/results.ts';
import {
  type DefinitionInfo,
  distinctDefinitions,
  notRun,
  type OpenStep,
  type Outcome,
  rounded,
  type TestFailure,
  type TestInfo,
} from '../story/result.ts';

/** The step definitions that the processes of a run have declared. Each process knows only its own scenarios' use. */
class DefinitionList {
  /** Whether some story files were not loaded. */
  missesScenarios = false;
  readonly #declared: (readonly DefinitionInfo[])[] = [];

  add(definitions: readonly DefinitionInfo[]): void {
    this.#declared.push(definitions);
  }

  /** Its part of the run's record, with paths relative to `root`. */
  record(root: string): Pick<RunRecord, 'definitions' | 'usageIsPartial'> {
    const distinct = distinctDefinitions(this.#declared.flat());
    if (distinct.length === 0) return {};

    const definitions = distinct.map((definition) => ({ ...definition, file: portable(definition.file, root) }));
    return this.missesScenarios ? { definitions, usageIsPartial: true } : { definitions };
  }
}

function storedOpenSteps(steps: readonly OpenStep[], stored: (path: string) => string): OpenStep[] {
  return steps.map((step) => ({
    ...step,
    definitions: step.definitions.map((definition) => ({ ...definition, file: stored(definition.file) })),
  }));
}

/** A declared test, and what has become of it so far. */
export interface ResultSlot {
  readonly info: TestInfo;
  readonly layer?: LayerNode;
  outcome?: Outcome;
  worker?: number;
  start?: number;
  end?: number;
  output?: string;
  /** Its result from an earlier run, which stands in for running it. */
  earlier?: { readonly outcome: Outcome; readonly output?: string; readonly time: string };
}

/** Makes slots of declared tests, adding their layers to those that the same process declared before. */
export function slotsOf(
  tests: readonly TestInfo[],
  declared: readonly DeclaredLayer[],
  layers: LayerNode[],
): ResultSlot[] {
  for (const layer of declared) layers.push({ ...layer, bases: layer.bases.map((index) => layers[index]!) });
  const byName = new Map<string | undefined, LayerNode>(layers.map((layer) => [layer.name, layer]));
  return tests.map((info) => ({ info, layer: byName.get(info.layer) }));
}

export const standsOn = (slot: ResultSlot, name: string): boolean =>
  slot.layer !== undefined && [...chainOf(slot.layer)].some((layer) => layer.name === name);

export const sourceOf = ({ info }: ResultSlot): string => info.source ?? info.file;

/** Fails a test, whatever its outcome was. */
export function failSlot(slot: ResultSlot, failure: TestFailure): void {
  const { duration, stepDurations, attachments, failures = [] } = slot.outcome ?? {};
  slot.outcome = { status: 'fail', failures: [...failures, failure], duration, stepDurations, attachments };
}

/**
 * What all the processes of a run have reported, apart from their tests. Times count from `origin`, and paths from
 * `root`.
 */
export class Recorder {
  readonly origin: number;
  readonly timeline: Span[] = [];
  readonly definitions = new DefinitionList();
  readonly #root: string;
  readonly #warnings = new Map<string, Warning>();
  readonly #problems: Problem[] = [];
  readonly #layers = new Map<string, { -readonly [Key in keyof LayerTime]: LayerTime[Key] }>();

  constructor(origin: number, root: string) {
    this.origin = origin;
    this.#root = root;
  }

  get problems(): Problem[] {
    return distinctErrors(this.#problems);
  }

  record(tests: readonly TestResult[], partial: boolean): RunRecord {
    return {
      testTime: new Date(this.origin).toISOString(),
      duration: this.since(clock()),
      partial,
      errors: this.problems,
      warnings: [...this.#warnings.values()],
      leaks: [],
      layers: [...this.#layers.values()],
      timeline: this.timeline,
      ...this.definitions.record(this.#root),
      tests,
    };
  }

  /**
   * Takes the uncaught errors that node:test reported for problems. It gives them no identity, so each of the `charged`
   * errors, which a test shows already, stands for one report of it. That never decides whether the run fails.
   */
  strayErrors(messages: readonly string[], charged: readonly string[], slots: readonly ResultSlot[]): void {
    const hasFailure = slots.some(({ outcome }) => outcome && isFailure(outcome));
    const shown = hasFailure ? [...charged] : [];

    for (const message of messages) {
      const at = shown.findIndex((text) => message.includes(`"${text}"`));
      if (at < 0) this.problem({ message });
      else shown.splice(at, 1);
    }
  }

  problem(problem: Problem): void {
    this.#problems.push(problem);
  }

  /** Takes a problem that every process which loads the files comes across. `nth` counts its like in one process. */
  problemOfLoading(problem: Problem, nth = 1): void {
    this.definitions.missesScenarios = true;
    this.problem({ id: `loading ${nth}: ${problem.message}`, ...problem });
  }

  /** In CI, `.only()` is something that was committed by mistake. A story's mark is on all of its scenarios. */
  warnOfOnly(tests: readonly TestInfo[]): void {
    if (/^(|0|false)$/i.test(process.env.CI ?? '')) return;

    const marked = tests.filter(({ only }) => only);
    for (const [story, [first]] of groupedBy(marked, (test) => test.story)) {
      const { file, line } = first!;
      this.warning({
        file,
        line,
        reason: `${story} has .only(), which keeps other tests from running in CI. Remove it.`,
      });
    }
  }

  /** Keeps each warning once, although every process that loads a file gives it. */
  warning({ file, line, reason }: GivenWarning): void {
    const warning = warningAt(portable(file, this.#root), line, reason);
    this.#warnings.set(warning.message, warning);
  }

  since(at: number): number {
    return Math.max(0, rounded(at - this.origin));
  }

  hookRan(layer: string, hook: HookName, span: Omit<Span, 'layer' | 'hook'>): void {
    const time = this.#layers.get(layer) ?? {
      name: layer,
      setUps: 0,
      setUp: 0,
      tearDown: 0,
      testSetUp: 0,
      testTearDown: 0,
    };
    time[hook] = rounded(time[hook] + span.end - span.start);
    if (hook === 'setUp') time.setUps++;
    if (hook === 'setUp' || hook === 'tearDown') this.timeline.push({ layer, hook, ...span });
    this.#layers.set(layer, time);
  }
}

/** Gives the result of a slot, with paths relative to `root`. */
export function resultMaker(root: string): (slot: ResultSlot) => TestResult {
  const paths = new Map<string, string>();
  const stored = (path: string) => paths.get(path) ?? paths.set(path, portable(path, root)).get(path)!;
  return ({ info, outcome, worker, start, end, output, earlier }) => {
    const { kind, story, title, name, file, line, ticket, tags, layer, steps, source, pending, unwritten } = info;
    const test = {
      kind,
      story,
      title,
      name,
      file: stored(file),
      line,
      ticket,
      tags,
      layer,
      steps,
      source: source && stored(source),
      unwritten,
      conditions: info.conditions,
      leftOutBy: info.leftOutBy,
      failing: info.failing,
      onLibrary: info.onLibrary,
      openSteps: info.openSteps && storedOpenSteps(info.openSteps, stored),
    };
    const declared: Outcome = pending ? { status: 'pending', reason: pending } : notRun('unselected');

    // Spreading is several times as slow, for objects that were parsed from JSON.
    return Object.assign(test, outcome ?? declared, {
      worker,
      start,
      end,
      earlier: earlier?.time,
      output: outcome?.failures && output ? output : undefined,
    });
  };
}
