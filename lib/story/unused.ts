import { processWide } from '../base/process-wide.ts';
import type { BuiltStory, BuiltSuite } from './definition.ts';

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
}

const unused = processWide<Register>('unused', { older: new Map(), latest: undefined, change: undefined });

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

export interface Dropped {
  readonly built: BuiltStory | BuiltSuite;
  /** The field that its last call set, unless that call started a story or a part of one. */
  readonly changed?: string;
}

/** Hands over what is in the builders that are still unused. */
export function takeDropped(): Dropped[] {
  replaceLatest();
  // Building one takes it off the list.
  return [...unused.older].map(([builder, change]) => ({
    built: builder.build(),
    changed: Object.keys(change ?? {})[0],
  }));
}
