// Taken now, because a test may replace them with fakes.
export const { setTimeout, clearTimeout, setInterval } = globalThis;
export const exit: (status?: number) => never = process.exit.bind(process);
export const kill: (pid: number, signal: NodeJS.Signals) => boolean = process.kill.bind(process);
const { cwd } = process;

/** Whether the global timers were replaced since this module loaded, or before that by @sinonjs/fake-timers. */
export const areTimersFaked = (): boolean => globalThis.setTimeout !== setTimeout || 'clock' in setTimeout;

/** Whether a fake such as memfs or mock-fs hides the real files from the project's code, and from Node's loader. */
export function isDiskFaked(): boolean {
  try {
    return !process.getBuiltinModule('node:fs').existsSync(process.execPath);
  } catch {
    return true;
  }
}

/** mock-fs replaces Node's binding, beneath any function that could be kept. It obeys this property of the binding. */
interface FileBinding {
  _mockedBinding?: unknown;
}

function fileBinding(): FileBinding | undefined {
  // Asking for the binding is deprecated. While mock-fs is on, it replaces cwd() too.
  if (process.cwd === cwd) return undefined;
  try {
    return (process as unknown as { binding(name: string): FileBinding }).binding('fs');
  } catch {
    return undefined;
  }
}

/** Does synchronous work on the real file system, also while mock-fs is on. */
export function onRealDisk<Value>(work: () => Value): Value {
  const binding = fileBinding();
  const mocked = binding?._mockedBinding;
  if (!mocked) return work();

  binding._mockedBinding = undefined;
  try {
    return work();
  } finally {
    binding._mockedBinding = mocked;
  }
}
