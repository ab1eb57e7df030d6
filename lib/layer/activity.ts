import { processWide } from '../base/process-wide.ts';
import { definitionOf } from './builder.ts';
import type { LayerDefinition } from './definition.ts';

// Lets a fixture tell what other layers may have done since it last looked.

export interface Activity {
  /** How often a layer has come up or down. */
  readonly moves: number;
  /** How many per-test hooks of the user's layers have run. */
  readonly hooks: number;
}

const counts = processWide('activity', { moves: 0, hooks: 0 });

const OWN = Symbol.for('corejet.ownHook');

/** Marks the per-test hooks that a ready-made layer comes with. Those that a user adds to it stay the user's. */
export function withOwnHooks<Given>(layer: Given): Given {
  const { testSetUp, testTearDown } = definitionOf(() => 'a fixture', layer).hooks;
  for (const hook of [testSetUp, testTearDown]) if (hook) Reflect.set(hook, OWN, true);
  return layer;
}

export function noteMove(): void {
  counts.moves++;
}

export function notePerTestHooks({ hooks: { testSetUp, testTearDown } }: LayerDefinition): void {
  if ([testSetUp, testTearDown].some((hook) => hook && !(OWN in hook))) counts.hooks++;
}

export const activity = (): Activity => ({ ...counts });

const waiting = processWide<(() => void)[]>('afterLoading', []);

/** Calls `look` once the story files have loaded, before any layer has changed what they left. */
export function afterLoading(look: () => void): void {
  waiting.push(look);
}

export function loadingIsOver(): void {
  for (const look of waiting.splice(0)) look();
}
