import { processWide } from './process-wide.ts';

const waiting = processWide<(() => void)[]>('afterLoading', []);

/** Calls `look` once the story files have loaded, before any layer has changed what they left. */
export function afterLoading(look: () => void): void {
  waiting.push(look);
}

export function loadingIsOver(): void {
  for (const look of waiting.splice(0)) look();
}
