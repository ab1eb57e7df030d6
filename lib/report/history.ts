import { existsSync, readFileSync } from 'node:fs';
import { InputError } from '../catalogue/input-error.ts';
import { parseJson } from '../catalogue/json.ts';
import { portable } from '../catalogue/paths.ts';
import { storiesOf } from '../catalogue/progress.ts';
import { checkVersion, type Shape, shaped } from '../catalogue/shape.ts';
import { scenarioKey } from '../story/wording.ts';
import type { Entry, TrendPoint } from './dossier.ts';
import type { Results } from './results.ts';

const HISTORY_VERSION = 1;
const MOST_RUNS = 500;

/** The content of the history file. `last` is about the latest run, and lists scenarios by their digests. */
interface History {
  readonly formatVersion: typeof HISTORY_VERSION;
  readonly runs: readonly TrendPoint[];
  readonly last: Readonly<Record<'passing' | 'failing' | 'broke' | 'fixed', string>>;
}

const SHAPE: Shape = {
  runs: [{ time: 'string', points: 'number', completePoints: 'number' }],
  last: { passing: 'string', failing: 'string', broke: 'string', fixed: 'string' },
};

const EMPTY: History = {
  formatVersion: HISTORY_VERSION,
  runs: [],
  last: { passing: '', failing: '', broke: '', fixed: '' },
};

export interface Trend {
  readonly points: readonly TrendPoint[];
  readonly changeOf: (story: string, name: string) => Entry['change'];
  /** Why the history file could not be read. */
  readonly problem?: string;
  /** The file's new content, if this run belongs in it. */
  readonly update?: string;
}

/** Two FNV-1a hashes side by side, which keep the file small. They are part of its format. */
function digestOf(story: string, name: string): string {
  const key = scenarioKey(story, name);
  let [one, other] = [0x811c9dc5, key.length];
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

function withRun(history: History, { testTime: time, summary, catalogue }: Results): History {
  const [passed, failed] = [setOf(history.last.passing), setOf(history.last.failing)];
  const lists = { passing: [], failing: [], broke: [], fixed: [] } as Record<keyof History['last'], string[]>;
  for (const { id, scenarios } of storiesOf(catalogue)) {
    for (const { name, status } of scenarios) {
      const digest = digestOf(id, name);
      if (status === 'pass') lists.passing.push(digest);
      if (status === 'fail' || status === 'mismatch') lists.failing.push(digest);
      if (status === 'pass' && failed.has(digest)) lists.fixed.push(digest);
      if (status !== 'pass' && status !== 'superfluous' && passed.has(digest)) lists.broke.push(digest);
    }
  }
  const last = Object.fromEntries(Object.entries(lists).map(([key, list]) => [key, list.join(' ')])) as History['last'];
  const runs = [...history.runs, { time, points: summary.points, completePoints: summary.completePoints }];
  return { ...history, runs: runs.slice(-MOST_RUNS), last };
}

/** Sets a run against the history at `path`. With `adding`, a whole run that is not there yet joins it. */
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
  const { runs, last } = isNew ? withRun(history, results) : history;
  const isLatest = runs.at(-1)?.time === results.testTime;
  const changes = new Map(
    (['broke', 'fixed'] as const).flatMap((change) =>
      Array.from(setOf(isLatest ? last[change] : ''), (it) => [it, change] as const),
    ),
  );
  return {
    points: known < 0 ? runs : runs.slice(0, known + 1),
    changeOf: (story, name) => (changes.size > 0 ? changes.get(digestOf(story, name)) : undefined),
    update: isNew ? `${JSON.stringify({ ...history, runs, last })}\n` : undefined,
  };
}
