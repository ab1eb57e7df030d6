import { kill } from '../../base/real.ts';

/** Tells the watchdog that this process knows that it is an orphan, and is tearing down. */
export function askForTime(watchdog: number | undefined): void {
  try {
    if (watchdog) kill(watchdog, 'SIGUSR1');
  } catch {
    // It was killed too.
  }
}
