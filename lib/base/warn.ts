import { processWide } from './process-wide.ts';

/** A warning as a test process gives it. `file` is an absolute path, which the side that shows it shortens. */
export interface GivenWarning {
  readonly file: string;
  readonly line?: number;
  readonly reason: string;
}

type Listener = (warning: GivenWarning) => void;

interface Channel {
  /** By their content, so that each is given once. */
  readonly given: Map<string, GivenWarning>;
  listener?: Listener;
  isMuted?: boolean;
}

const channel = processWide<Channel>('warnings', { given: new Map() });

/**
 * Tells the user of something that is allowed, and is probably a mistake. It may be called at any time in a test
 * process, also before `run()`. The same reason at the same place is shown once.
 */
export function warnAt({ file, line }: Omit<GivenWarning, 'reason'>, reason: string): void {
  const warning = { file, line, reason };
  const key = JSON.stringify(warning);
  if (channel.isMuted || channel.given.has(key)) return;

  channel.given.set(key, warning);
  channel.listener?.(warning);
}

export function muteWarnings(isMuted: boolean): void {
  channel.isMuted = isMuted;
}

/** Hears every warning of this process, starting with those that were given already. */
export function onWarning(listener: Listener): void {
  channel.listener = listener;
  for (const warning of channel.given.values()) listener(warning);
}
