// Taken now, because a test may replace them with fakes.
export const { setTimeout, clearTimeout, setInterval } = globalThis;
export const exit: (status?: number) => never = process.exit.bind(process);
export const kill: (pid: number, signal: NodeJS.Signals) => boolean = process.kill.bind(process);

/** Whether the global timers were replaced since this module loaded, or before that by @sinonjs/fake-timers. */
export const areTimersFaked = (): boolean => globalThis.setTimeout !== setTimeout || 'clock' in setTimeout;
