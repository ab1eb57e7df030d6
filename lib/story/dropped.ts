import type { Location } from '../base/location.ts';
import { processWide } from '../base/process-wide.ts';
import { warnAt } from '../base/warnings.ts';
import type { BuiltScenario, BuiltStep, BuiltStory, BuiltSuite, BuiltTest } from './definition.ts';
import { unfilled } from './outline.ts';
import { sentenceOf } from './step.ts';

/** A builder that has not been extended, built or run. */
interface Unused {
  build(): BuiltStory | BuiltSuite;
}

interface Register {
  /** Each with what its last call changed. */
  readonly older: Map<Unused, object | undefined>;
  /** The latest is kept apart, because in a chain the very next call extends it. */
  latest: Unused | undefined;
  change: object | undefined;
  /** What story files export, which a file that is not loaded may run. */
  readonly exported: WeakSet<object>;
}

const unused = processWide<Register>('unused', {
  older: new Map(),
  latest: undefined,
  change: undefined,
  exported: new WeakSet(),
});

function replaceLatest(builder?: Unused, change?: object): void {
  if (unused.latest) unused.older.set(unused.latest, unused.change);
  unused.latest = builder;
  unused.change = change;
}

export function noteUsed(builder: Unused): void {
  if (builder === unused.latest) unused.latest = undefined;
  else unused.older.delete(builder);
}

/** Notes a new builder, the one that it extends, and what it changes in that one's latest part. */
export function noteMade<Made extends Unused>(builder: Made, from?: Unused, change?: object): Made {
  if (from) noteUsed(from);
  replaceLatest(builder, change);
  return builder;
}

/** Notes the builders that a story file exports, alone or in an array. */
export function noteExports(namespace: unknown): void {
  for (const value of Object.values(Object(namespace)).flat()) unused.exported.add(Object(value));
}

interface Dropped {
  readonly built: BuiltStory | BuiltSuite;
  /** The field that its last call set, unless that call started a story or a part of one. */
  readonly changed?: string;
  readonly isExported: boolean;
}

/** Hands over what is in the builders that are still unused. */
function takeDropped(): Dropped[] {
  replaceLatest();
  // Building one takes it off the list.
  return [...unused.older].map(([builder, change]) => ({
    built: builder.build(),
    changed: Object.keys(change ?? {})[0],
    isExported: unused.exported.has(builder),
  }));
}

type Built = BuiltStory | BuiltSuite;
type Part = BuiltScenario | BuiltTest;

interface Loss {
  readonly place: Location;
  readonly reason: string;
  /** It may be a base for other stories, which is no mistake to leave unused. */
  readonly isBase?: boolean;
}

/** What runs, by the place where it was started. Each call of `story()` or `.scenario()` has a place object of its own. */
type Running = ReadonlyMap<Location, Built | Part>;

const ADVICE = 'Each call gives a new builder: pass the last one to run().';

/** The methods that set a field, where the names differ. */
const METHODS: Record<string, string[]> = {
  tags: ['tag'],
  rows: ['examples'],
  libraries: ['steps'],
  steps: ['table', 'docString', 'unprovable'],
};

const partsOf = (built: Built): readonly Part[] => (built.kind === 'story' ? built.scenarios : built.tests);

const stepsOf = (owner: Built | Part): BuiltStep[] => ('steps' in owner ? owner.steps.map(unfilled) : []);

const isSame = (one: BuiltStep, other?: BuiltStep) => one.text === other?.text && one.closure === other.closure;

/** The first call that is in a dropped builder, and not in what runs. */
function lossOf({ built, changed = '' }: Dropped, running: Running): Loss {
  const parts = partsOf(built);
  const lostPart = parts.find(({ location }) => !running.has(location));

  if (!running.has(built.location)) {
    const name = built.kind === 'story' ? built.id : built.name;
    // A story that starts in another file was dropped where it got its scenarios.
    const place = lostPart && lostPart.location.file !== built.location.file ? lostPart.location : built.location;
    return { place, reason: `The ${built.kind} "${name}" is never run. Pass it to run().`, isBase: !lostPart };
  }

  if (lostPart) {
    const part = built.kind === 'story' ? 'scenario' : 'test';
    return { place: lostPart.location, reason: `This ${part} is never run. ${ADVICE}` };
  }

  const owner = parts.at(-1) ?? built;
  const steps = stepsOf(owner);
  const kept = stepsOf(running.get(owner.location)!);
  const lost = steps.find((step, index) => !isSame(step, kept[index]));
  const place = owner.location;
  const isBase = owner === built;
  if (lost) return { place, reason: `"${sentenceOf(lost)}" is never run. ${ADVICE}`, isBase };

  const methods = METHODS[changed] ?? [changed];
  const call = methods.map((method) => `.${method}()`).join(' or ');
  return { place, reason: `A call of ${call} has no effect. ${ADVICE}`, isBase };
}

/**
 * Warns of the builders that were neither extended, built nor run. `files` are those that ran `stories`. What other
 * files can import may be run by one that is not loaded, so it counts only if `hasAllFiles` says that there is none.
 */
export function warnOfDropped(stories: readonly Built[], files: ReadonlySet<string>, hasAllFiles: () => boolean): void {
  const dropped = takeDropped();
  if (dropped.length === 0) return;

  const running = new Map(stories.flatMap((built) => [built, ...partsOf(built)]).map((it) => [it.location, it]));
  let isWhole: boolean | undefined;

  for (const each of dropped) {
    const { place, reason, isBase } = lossOf(each, running);
    const isShared = !files.has(place.file) || each.isExported;
    if (isShared && isBase) continue;

    if (isShared) isWhole ??= hasAllFiles();
    if (!isShared || isWhole) warnAt(place, reason);
  }
}
