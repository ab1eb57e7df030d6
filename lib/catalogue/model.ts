import type { Shape } from '../base/shape.ts';
import { WARNING_SHAPE, type Warning } from '../base/warnings.ts';
import { KINDS, type StepText } from '../story/step.ts';

/** The first five are corejet's own. The others come only from files of CoreJet's Java tools. */
export const STATUSES = [
  'pass',
  'fail',
  'mismatch',
  'pending',
  'superfluous',
  'todo',
  'na',
  'empty',
  'defect',
] as const;
export type Status = (typeof STATUSES)[number];

interface Element {
  /** XML attributes that the model has no field for, and a file's own spelling of those that it has. */
  readonly attributes?: Readonly<Record<string, string>>;
}

export type Lines = readonly [first: number, last: number];

/** Where a story or scenario is written. It holds on this machine only, so no file keeps it. */
export interface Place {
  /** An absolute path. */
  readonly file: string;
  readonly line: number;
  /** The lines that stand for it. A story's are those above its scenarios, and a row's take in its outline's. */
  readonly extents: readonly Lines[];
}

export interface Step extends StepText, Element {
  /** In seconds. */
  readonly duration?: number;
}

export interface Failure extends Element {
  readonly step?: string;
  readonly cause?: string;
  readonly link?: string;
  readonly stack?: string;
}

/** What a scenario was made from, if it is one row of an outline. */
export interface Outline {
  /** The outline's name and steps, with each `<key>` still in place. */
  readonly name: string;
  readonly steps: readonly StepText[];
  readonly row: Readonly<Record<string, string>>;
}

export interface Scenario extends Element {
  readonly name: string;
  readonly status?: Status;
  readonly steps: readonly Step[];
  /** It is one sentence, which is its name. Any scenario in code with that name meets it, whatever its steps. */
  readonly criterion?: boolean;
  /** The id that its source gives it, such as `FR-003` or `AC2`, or else its number in its list. */
  readonly label?: string;
  readonly outline?: Outline;
  readonly place?: Place;
  /** Its place as results keep it, with a path from the project's folder. */
  readonly file?: string;
  readonly line?: number;
  /** The name of the test that a run paired it with, where that is not its own. */
  readonly testName?: string;
  readonly tags?: readonly string[];
  /** In seconds. */
  readonly duration?: number;
  /** The known defect that it fails by. */
  readonly defect?: string;
  /** Why it is pending, or how it mismatches. */
  readonly reason?: string;
  readonly failures?: readonly Failure[];
}

export interface Story extends Element {
  readonly id: string;
  readonly title: string;
  /** The requirement's own sentence, such as OpenSpec's with SHALL. It is part of the wording of each scenario. */
  readonly statement?: string;
  readonly points?: number;
  readonly status?: string;
  readonly resolution?: string;
  readonly priority?: string;
  readonly place?: Place;
  /** The address of its ticket. */
  readonly link?: string;
  /** Why some or all of its criteria could not be read. A story with a problem is never complete. */
  readonly problem?: string;
  /** What was left unused or was doubtful in its criteria. */
  readonly warnings?: readonly Warning[];
  /** Marks a story as a requirement although all its scenarios are superfluous. */
  readonly required?: boolean;
  /** The background. */
  readonly steps: readonly Step[];
  readonly scenarios: readonly Scenario[];
}

export interface Epic extends Element {
  readonly id: string;
  readonly title: string;
  readonly stories: readonly Story[];
}

export interface Catalogue extends Element {
  readonly project?: string;
  /** As the file spells it: `2011-05-15T19:00:00` or `2011-05-13 20:39:48`. */
  readonly extractTime?: string;
  readonly testTime?: string;
  /** Those that are about no one story. */
  readonly warnings?: readonly Warning[];
  readonly epics: readonly Epic[];
}

export type Writable<Value> = { -readonly [Key in keyof Value]: Value[Key] };

/** A moment as CoreJet's tools write it: local time, to the second. */
export function timeOf(date: Date): string {
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 19);
}

export const STEP_SHAPE: Shape = {
  kind: new Set(KINDS),
  text: 'string',
  'table?': [['string']],
  'docString?': 'string',
  'duration?': 'number',
};

const texts = (...keys: string[]) => Object.fromEntries(keys.map((key) => [`${key}?`, 'string' as const]));

export const OUTLINE_SHAPE: Shape = { name: 'string', steps: [STEP_SHAPE], row: {} };

const SCENARIO: Shape = {
  name: 'string',
  steps: [STEP_SHAPE],
  'status?': new Set(STATUSES),
  'criterion?': 'boolean',
  'outline?': OUTLINE_SHAPE,
  'tags?': ['string'],
  'duration?': 'number',
  'failures?': [texts('step', 'cause', 'link', 'stack')],
  'otherTests?': [{ title: 'string', file: 'string', line: 'number', status: new Set(['pass', 'fail', 'pending']) }],
  'line?': 'number',
  ...texts('label', 'file', 'defect', 'reason', 'testName'),
};

const STORY: Shape = {
  id: 'string',
  title: 'string',
  'points?': 'number',
  steps: [STEP_SHAPE],
  scenarios: [SCENARIO],
  'warnings?': [WARNING_SHAPE],
  ...texts('statement', 'status', 'resolution', 'priority', 'link', 'problem'),
};

export const CATALOGUE_SHAPE: Shape = {
  epics: [{ id: 'string', title: 'string', stories: [STORY] }],
  'warnings?': [WARNING_SHAPE],
  ...texts('project', 'extractTime', 'testTime'),
};
