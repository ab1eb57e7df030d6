// How a worker's process differs from one that Node's runner starts.
import { kill, onRealDisk } from '../../base/real.ts';

/** Tells the watchdog that this process knows that it is an orphan, and is tearing down. */
export function askForTime(watchdog: number | undefined): void {
  try {
    if (watchdog) kill(watchdog, 'SIGUSR1');
  } catch {
    // It was killed too.
  }
}

/** A worker prints to a file, so mock-fs would swallow its output. */
export function printToRealDisk(): void {
  for (const stream of [process.stdout, process.stderr]) {
    const write = stream._write.bind(stream);
    stream._write = (...given) => onRealDisk(() => write(...given));
  }
}

/**
 * From Node 22 on, node:test obeys a plain test's `only` without any flag, and would leave the stories out. It does not
 * in a process of a runner, which it tells by this variable when it is first used.
 */
export function asProcessOfRunner(firstUse: () => void): void {
  process.env.NODE_TEST_CONTEXT = 'corejet';
  firstUse();
  delete process.env.NODE_TEST_CONTEXT;
}
