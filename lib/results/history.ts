import { existsSync, readFileSync } from 'node:fs';
import { InputError } from '../base/input-error.ts';
import { parseJson } from '../base/json.ts';
import { portable } from '../base/paths.ts';
import { checkVersion, type Shape, shaped } from '../base/shape.ts';
import { contentKey, undefinedIn } from '../catalogue/difference.ts';
import type { Scenario, Story } from '../catalogue/model.ts';
import { storiesOf } from '../catalogue/progress.ts';
import { namelessIn, requiredSteps } from '../catalogue/requirement.ts';
import { scenarioKey } from '../story/wording.ts';
import { wordingKey } from './lock/wording.ts';
import { type Results, type TrendPoint, testFinder } from './results.ts';

const HISTORY_VERSION = 1;
const MOST_RUNS = 500;

type List = 'passing' | 'failing' | 'broke' | 'fixed';

/** The content of the history file. `last` is about the latest run, and lists scenarios by their digests. */
interface History {
  readonly formatVersion: typeof HISTORY_VERSION;
  readonly runs: readonly TrendPoint[];
  readonly last: Readonly<Record<List, string>>;
  /** Whether `passing` and `failing` list a scenario that has no name of its own by its steps. */
  readonly bySteps?: boolean;
  /** Whether `failing` lists each scenario by all that it says, so that one that was reworded is not taken for fixed. */
  readonly byWording?: boolean;
  /** The scenarios that once passed, and have had an undefined step ever since. */
  readonly lapsed?: string;
}

const SHAPE: Shape = {
  runs: [{ time: 'string', points: 'number', completePoints: 'number' }],
  last: { passing: 'string', failing: 'string', broke: 'string', fixed: 'string' },
  'bySteps?': 'boolean',
  'byWording?': 'boolean',
  'lapsed?': 'string',
};

const EMPTY: History = {
  formatVersion: HISTORY_VERSION,
  runs: [],
  last: { passing: '', failing: '', broke: '', fixed: '' },
};

export interface Trend {
  readonly points: readonly TrendPoint[];
  readonly changeOf: (story: string, name: string) => 'broke' | 'fixed' | undefined;
  /** Why the history file could not be read. */
  readonly problem?: string;
  /** The file's new content, if this run belongs in it. */
  readonly update?: string;
}

/** Two FNV-1a hashes side by side, which keep the file small. They are part of its format. */
function digestOf(story: string, name: string): string {
  const key = scenarioKey(story, name);
  let one = 0x811c9dc5;
  let other = key.length;
  for (let at = 0; at < key.length; at++) {
    one = Math.imul(one ^ key.charCodeAt(at), 0x01000193);
    other = Math.imul(other ^ key.charCodeAt(key.length - 1 - at), 0x01000193);
  }
  return ((one >>> 0) * 2 ** 14 + (other >>> 18)).toString(36);
}

const setOf = (digests: string) => new Set(digests.match(/\S+/g));

function read(path: string): History {
  if (!existsSync(path)) return EMPTY;
  const json = parseJson(readFileSync(path));
  checkVersion(json, HISTORY_VERSION, 'a history file');
  const history = shaped<History>(json, SHAPE, 'history');
  if (history.runs.some(({ time }) => Number.isNaN(Date.parse(time))))
    throw new InputError('A run in it has no valid time.');
  return history;
}

/**
 * The digests by which a later run knows each of a story's scenarios. A number shifts when a scenario is inserted, so
 * steps stand in for it. A mismatch also has the digest of its test, since it may be mended on either side.
 */
function digestsIn(story: Story, find: ReturnType<typeof testFinder>): Map<Scenario, string[]> {
  const nameless = namelessIn(story);
  const repeats = new Map<string, number>();
  const digestOfNext = (key: string) => {
    const digest = digestOf(story.id, key);
    const count = (repeats.get(digest) ?? 0) + 1;
    repeats.set(digest, count);
    return count === 1 ? digest : digestOf(story.id, `${key} ${count}`);
  };

  const digests = new Map<Scenario, string[]>();
  for (const scenario of story.scenarios) {
    const key = nameless.has(scenario) ? contentKey(requiredSteps(story, scenario)) : scenario.name;
    digests.set(scenario, [digestOfNext(key)]);
  }

  for (const [scenario, own] of digests) {
    const test = scenario.status === 'mismatch' ? find(story.id, scenario) : undefined;
    if (test && nameless.has(scenario)) own.push(digestOfNext(contentKey(test.steps)));
    else if (test && scenario.criterion) own.push(digestOf(story.id, test.name));
  }
  return digests;
}

const formerPassesIn = ({ last, lapsed = '' }: History) => setOf(`${last.passing} ${lapsed}`);

/** The former passes that now have an undefined step. They are stored so that later runs still see a rewording. */
function lapsedIn(history: History, { catalogue, tests }: Results): string | undefined {
  const waiting = tests.filter((test) => undefinedIn(test).length > 0);
  if (waiting.length === 0) return undefined;

  const find = testFinder(waiting);
  const former = formerPassesIn(history);
  const digests = storiesOf(catalogue).flatMap((story) =>
    [...digestsIn(story, () => undefined)].flatMap(([scenario, own]) => (find(story.id, scenario) ? own : [])),
  );
  return digests.filter((digest) => former.has(digest)).join(' ') || undefined;
}

function withRun(history: History, results: Results): History {
  const { testTime: time, summary, catalogue, tests } = results;
  const passed = setOf(history.last.passing);
  const failed = setOf(history.last.failing);
  const find = testFinder(tests);
  const lists: Record<List, string[]> = { passing: [], failing: [], broke: [], fixed: [] };

  for (const story of storiesOf(catalogue)) {
    for (const [scenario, digests] of digestsIn(story, find)) {
      const { name, status } = scenario;
      const asWorded = () => {
        const wording = { name, statement: story.statement, steps: requiredSteps(story, scenario) };
        return digestOf(story.id, `${digests[0]} ${wordingKey(wording)}`);
      };
      if (status === 'pass') lists.passing.push(...digests);
      if (status === 'fail' || status === 'mismatch') lists.failing.push(asWorded());

      const known = history.bySteps ? digests : [digestOf(story.id, name)];
      const hasPassed = known.some((digest) => passed.has(digest));
      const hasFailed = failed.size > 0 && (history.byWording ? [asWorded()] : known).some((it) => failed.has(it));
      // Scenarios that shared a name may be in both lists, which then say nothing of either.
      if (hasPassed && hasFailed) continue;

      if (status === 'pass' && hasFailed) lists.fixed.push(digestOf(story.id, name));
      if (status !== 'pass' && status !== 'superfluous' && hasPassed) lists.broke.push(digestOf(story.id, name));
    }
  }

  const last = Object.fromEntries(Object.entries(lists).map(([key, list]) => [key, list.join(' ')])) as History['last'];
  const runs = [...history.runs, { time, points: summary.points, completePoints: summary.completePoints }];
  return {
    ...history,
    runs: runs.slice(-MOST_RUNS),
    last,
    bySteps: true,
    byWording: true,
    lapsed: lapsedIn(history, results),
  };
}

/** Gives those of a story's scenarios that passed in the last whole run, or before a step became undefined. */
export type PassedBefore = (story: Story) => Scenario[];

/** Reads the history at `path` when it is first asked. One that cannot be read is reported with the trend. */
export function passedBeforeIn(path: string): PassedBefore {
  const readPasses = () => {
    try {
      return formerPassesIn(read(path));
    } catch {
      return new Set<string>();
    }
  };

  let passes: Set<string> | undefined;
  return (story) => {
    const known = passes ?? readPasses();
    passes = known;
    const digests = [...digestsIn(story, () => undefined)];
    return digests.filter(([, own]) => own.some((digest) => known.has(digest))).map(([scenario]) => scenario);
  };
}

/** Compares a run with the history at `path`. With `adding`, a whole run that is not there yet joins it. */
export function trendOf(results: Results, path: string, adding: boolean): Trend {
  let history: History;
  try {
    history = read(path);
  } catch (error) {
    const problem = `${portable(path)} cannot be read, and is left as it is; remove it to start anew. ${(error as Error).message}`;
    return { points: [], changeOf: () => undefined, problem };
  }
  const known = history.runs.findIndex(({ time }) => time === results.testTime);
  const isNew = adding && !results.partial && known < 0;
  const updated = isNew ? withRun(history, results) : history;
  const { runs, last } = updated;
  const isLatest = runs.at(-1)?.time === results.testTime;
  const changes = new Map(
    (['broke', 'fixed'] as const).flatMap((change) =>
      Array.from(setOf(isLatest ? last[change] : ''), (it) => [it, change] as const),
    ),
  );
  return {
    points: known < 0 ? runs : runs.slice(0, known + 1),
    changeOf: (story, name) => (changes.size > 0 ? changes.get(digestOf(story, name)) : undefined),
    update: isNew ? `${JSON.stringify(updated)}\n` : undefined,
  };
}
