import type { StepText } from './step.ts';

/** A test as plain data: what is known of it before it runs. */
export interface TestInfo {
  /** `empty` stands in for a story that has no scenarios yet. */
  readonly kind: 'scenario' | 'test' | 'empty';
  /** The id of its story, or the name of its suite. */
  readonly story: string;
  readonly title?: string;
  readonly name: string;
  readonly file: string;
  readonly line: number;
  /** The address of the ticket that it runs straight from. */
  readonly ticket?: string;
  readonly tags?: readonly string[];
  readonly layer?: string;
  /** In running order. */
  readonly steps: readonly StepText[];
  /** The story file that runs it, where that is not `file`. */
  readonly source?: string;
  readonly only?: boolean;
  /** Why it will not run. */
  readonly pending?: string;
  /** It is pending because its steps or closures are still to be written. */
  readonly unwritten?: boolean;
  /** Its `.requires()` marks and its skips with a condition, in words. */
  readonly conditions?: readonly string[];
  /** Those of them that hold, if they alone keep it from running. */
  readonly leftOutBy?: readonly string[];
  /** The reason given to `.failing()`. */
  readonly failing?: string;
  /** Step libraries give its steps their closures. */
  readonly onLibrary?: boolean;
  /** The steps for which its libraries have no closure, or more than one. */
  readonly openSteps?: readonly OpenStep[];
}

export interface OpenStep {
  /** Its index, in running order. */
  readonly step: number;
  readonly why: 'undefined' | 'no closure' | 'ambiguous';
  /** Those that match it. */
  readonly definitions: readonly { readonly pattern: string; readonly file: string; readonly line: number }[];
}

export interface TestFailure {
  /** Where it happened, in words: a step's sentence, or a hook. */
  readonly where?: string;
  /** The index of the step that failed. */
  readonly step?: number;
  readonly message: string;
  /** The error's own fields, such as `code`, as text and without secrets. */
  readonly fields?: string;
  /** The user's frames, and any causes. */
  readonly stack?: string;
  readonly expected?: string;
  readonly actual?: string;
  /** Which attempt it is of, from 1, if the test was retried. The latest comes first. */
  readonly attempt?: number;
}

export interface Attachment {
  readonly name: string;
  readonly mediaType: string;
  /** Text as it is, and bytes in base64. */
  readonly content: string;
  readonly encoding?: 'base64';
  readonly step?: number;
  /** Which attempt it is of, from 1, if the test was retried. */
  readonly attempt?: number;
}

/** Why a test got no turn, or was cut short: it was not chosen, it fell to another shard, or the user stopped the run. */
export const NOT_RUN_CAUSES = ['unselected', 'other-shard', 'stopped'] as const;
export type NotRun = (typeof NOT_RUN_CAUSES)[number];

/** How a test went. Times are in milliseconds. */
export interface Outcome {
  readonly status: 'pass' | 'fail' | 'pending';
  /** Why it is pending, in words for people. */
  readonly reason?: string;
  /** It is pending because of the run, and not because of anything in the test. */
  readonly notRun?: NotRun;
  /** The reason given to `.failing()`, if it failed as expected. */
  readonly defect?: string;
  readonly failures?: readonly TestFailure[];
  readonly duration?: number;
  /** One for each step that ran. */
  readonly stepDurations?: readonly number[];
  readonly attachments?: readonly Attachment[];
  /** It passed only on a retry; `failures` holds what went wrong before. */
  readonly flaky?: boolean;
}

export const notRun = (cause: NotRun): Outcome => ({ status: 'pending', reason: 'not run', notRun: cause });

/** Durations are kept to the microsecond. */
export const rounded = (milliseconds: number): number => Math.round(milliseconds * 1000) / 1000;

/** What node:test calls the suite of a story. */
export const suiteNameOf = ({ story, title }: Pick<TestInfo, 'story' | 'title'>): string =>
  title ? `${story}: ${title}` : story;

export interface NumberedOutcome {
  /** Which attempt it was, from 1. */
  readonly attempt: number;
  readonly outcome: Outcome;
}

/** One outcome for a test's attempts, with the evidence of them all. All but the last of those given have failed. */
export function outcomeOfAttempts(attempts: readonly NumberedOutcome[]): Outcome {
  const last = attempts.at(-1)!.outcome;
  if (attempts.length === 1) return last;

  const failures = attempts
    .toReversed()
    .flatMap(({ attempt, outcome }) => outcome.failures?.map((failure) => ({ ...failure, attempt })) ?? []);
  const attachments = attempts.flatMap(
    ({ attempt, outcome }) => outcome.attachments?.map((attachment) => ({ ...attachment, attempt })) ?? [],
  );

  // A retry that was skipped or cut short has not made up for the failure.
  const deciding = last.status === 'pending' ? attempts.at(-2)!.outcome : last;
  return {
    ...deciding,
    ...(last.status === 'pass' && { flaky: true }),
    failures,
    attachments: attachments.length > 0 ? attachments : undefined,
  };
}

interface Defined {
  readonly pattern: string | RegExp;
  readonly location: { readonly file: string; readonly line: number };
}

/** The step definitions that one scenario can use, and those that it does. */
export interface StepUsage {
  readonly libraries: readonly { readonly definitions: readonly Defined[] }[];
  /** Those that match any of its steps. */
  readonly matched: readonly Defined[];
}

/** A step definition as plain data. */
export interface DefinitionInfo {
  /** A Cucumber expression, or the source of a RegExp. */
  readonly pattern: string;
  readonly regExp?: boolean;
  readonly file: string;
  readonly line: number;
  /** Whether it matches a step of any scenario that was loaded, whether or not that runs. */
  readonly used: boolean;
}

/** The definitions in the libraries of these tests. */
export function definitionsOf(tests: readonly { readonly usage?: StepUsage }[]): DefinitionInfo[] {
  const libraries = new Set<StepUsage['libraries'][number]>();
  const matched = new Set<Defined>();
  for (const { usage } of tests) {
    if (!usage) continue;
    for (const library of usage.libraries) libraries.add(library);
    for (const definition of usage.matched) matched.add(definition);
  }
  const all = new Set([...libraries].flatMap(({ definitions }) => definitions));

  return Array.from(all, (definition) => {
    const { pattern, location } = definition;
    const written = typeof pattern === 'string' ? { pattern } : { pattern: pattern.source, regExp: true };
    return { ...written, file: location.file, line: location.line, used: matched.has(definition) };
  });
}

/** Lists each definition once. It is used if any process or shard says so. */
export function distinctDefinitions(definitions: readonly DefinitionInfo[]): DefinitionInfo[] {
  const distinct = new Map<string, DefinitionInfo>();
  for (const definition of definitions) {
    const key = JSON.stringify([definition.file, definition.line, definition.pattern]);
    if (!distinct.get(key)?.used) distinct.set(key, definition);
  }
  return [...distinct.values()];
}
