import { processWide } from './process-wide.ts';

const limit = processWide('longestWait', { milliseconds: Infinity });

/** How long a helper may wait for a condition, whatever it was asked. It is short where the wait is meant to fail. */
export const longestWait = (): number => limit.milliseconds;

export function limitWaits(milliseconds: number): void {
  limit.milliseconds = milliseconds;
}
