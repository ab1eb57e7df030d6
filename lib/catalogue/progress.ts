import { type Warning, warningAt } from '../base/warnings.ts';
import type { Catalogue, Scenario, Status, Story } from './model.ts';

export const VERDICTS = ['pass', 'fail', 'mismatch', 'pending', 'superfluous'] as const;
export type Verdict = (typeof VERDICTS)[number];

/** Brings the statuses of CoreJet's Java tools, and a missing one, to one of our five. */
export function verdictOf(status: Status | undefined): Verdict {
  if (status === 'defect') return 'fail';
  return VERDICTS.find((verdict) => verdict === status) ?? 'pending';
}

export const isRequired = (scenario: Scenario): boolean => scenario.status !== 'superfluous';

/** A story that exists only in code is no requirement. */
export function isRequirement(story: Story): boolean {
  return Boolean(story.required) || story.scenarios.length === 0 || story.scenarios.some(isRequired);
}

export function isComplete(story: Story): boolean {
  const required = story.scenarios.filter(isRequired);
  return story.problem === undefined && required.length > 0 && required.every(({ status }) => status === 'pass');
}

/** A scenario as reconciling leaves it. */
export interface JudgedScenario extends Scenario {
  /** It is pending because it has no test. */
  readonly untested?: boolean;
  /** The imported tests and plain node:test tests that are named after it, or linked to it. */
  readonly otherTests?: readonly {
    readonly title: string;
    readonly file: string;
    readonly line: number;
    readonly status: 'pass' | 'fail' | 'pending';
    /** It was read from JUnit XML, in which `file` and `line` place it. */
    readonly imported?: boolean;
    /** The file that it is written in, if the XML says so. */
    readonly source?: string;
  }[];
  /** Those alone decide its status, so nothing has compared its steps. */
  readonly noOwnTest?: boolean;
  /** The lock has decided its status, and not its tests. */
  readonly byLock?: boolean;
}

export const hasNoTest = (scenario: JudgedScenario): boolean => scenario.untested === true;

const pointsOf = (story: Story): number => story.points ?? 1;

export interface Progress {
  readonly points: number;
  readonly completePoints: number;
  readonly stories: number;
  readonly completeStories: number;
  readonly scenarios: Readonly<Record<Verdict, number>>;
}

export function progressOf(stories: readonly Story[]): Progress {
  const scenarios = { pass: 0, fail: 0, mismatch: 0, pending: 0, superfluous: 0 };
  for (const story of stories) for (const { status } of story.scenarios) scenarios[verdictOf(status)]++;
  const required = stories.filter(isRequirement);
  const complete = required.filter(isComplete);
  const sum = (some: Story[]) => Math.round(some.reduce((total, story) => total + pointsOf(story), 0) * 1e6) / 1e6;
  return {
    points: sum(required),
    completePoints: sum(complete),
    stories: required.length,
    completeStories: complete.length,
    scenarios,
  };
}

export const storiesOf = (catalogue: Catalogue): Story[] => catalogue.epics.flatMap((epic) => epic.stories);

const warningOfProblem = ({ id, problem }: Story): Warning[] =>
  problem === undefined ? [] : [warningAt(id, undefined, `${problem} Unreadable criteria keep the story incomplete.`)];

/** What reading the requirements gave warnings about. Unreadable criteria come first, as a run prints only a few. */
export const warningsOf = (catalogue: Catalogue): Warning[] => [
  ...storiesOf(catalogue).flatMap(warningOfProblem),
  ...(catalogue.warnings ?? []),
  ...storiesOf(catalogue).flatMap(({ warnings = [] }) => warnings),
];

/** Whether the tracker has finished with a story. */
export const isClosed = ({ status = '', resolution = '' }: Pick<Story, 'status' | 'resolution'>): boolean =>
  /^(done|closed|resolved|completed?|released|accepted)$/i.test(status.trim()) ||
  !/^(|unresolved|none|null)$/i.test(resolution.trim());
