import { processWide } from './process-wide.ts';

/** The time limit of the scenario or hook that has just started. */
export interface Deadline {
  /** When time is up, on the clock of `now()`. */
  readonly at: number;
  readonly milliseconds: number;
}

type Listener = (deadline: Deadline) => void;

const listeners = processWide('deadlines', new Set<Listener>());

export function announceDeadline(at: number, milliseconds: number): void {
  for (const listener of listeners) listener({ at, milliseconds });
}

/** Hears of each time limit as it starts, until the function that it returns is called. */
export function onDeadline(listener: Listener): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}
