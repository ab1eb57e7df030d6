import { statusOfSignal } from '../base/signals.ts';
import { warn } from '../base/terminal.ts';

/** `npx` passes a terminal's Ctrl-C on to a child that has had it already; a signal this soon is that echo. */
const ECHO = 25;

/** Aborts at Ctrl-C, with the exit status as its reason. A second Ctrl-C exits at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  let first = 0;
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(name, () => {
      if (first && performance.now() - first > ECHO) process.exit(statusOfSignal(name));
      if (first) return;
      first = performance.now();
      controller.abort(statusOfSignal(name));
      warn('Stopping, and tearing layers down. Press Ctrl-C again to exit at once.');
    });
  }
  return controller.signal;
}
