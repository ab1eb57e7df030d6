import { processWide } from '../base/process-wide.ts';
import { definitionOf } from './builder.ts';
import type { LayerDefinition } from './definition.ts';

// What fixtures can learn from the executor: which hooks have run, and when the story files have loaded.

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

const loadListeners = processWide<(() => void)[]>('afterLoading', []);

/** Calls `listener` once the story files have loaded, before the first layer is set up. */
export function afterLoading(listener: () => void): void {
  loadListeners.push(listener);
}

export function storiesLoaded(): void {
  for (const listener of loadListeners.splice(0)) listener();
}

/** The files that ready-made layers were made from without importing them, such as migrations. */
export const layerInputs = processWide('layerInputs', new Set<string>());
