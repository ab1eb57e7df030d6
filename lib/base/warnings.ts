import { processWide } from './process-wide.ts';
import type { Shape } from './shape.ts';

/** Something that is allowed, and is probably a mistake. It changes no exit status, unless the user asks for that. */
export interface Warning {
  /** The place and the cause. */
  readonly message: string;
  /** The file or ticket, where that is known. */
  readonly source?: string;
  /** The line, counted from 1, where that is known. */
  readonly line?: number;
}

export const WARNING_SHAPE: Shape = { message: 'string', 'source?': 'string', 'line?': 'number' };

/** A warning about a file, or about one of its lines. */
export function warningAt(source: string, line: number | undefined, reason: string): Warning {
  if (line === undefined) return { message: `${source}: ${reason}`, source };
  return { message: `${source}:${line}: ${reason}`, source, line };
}

/** Leaves out the repeats of a message. */
export function distinctWarnings(warnings: readonly Warning[]): Warning[] {
  return [...new Map(warnings.map((warning) => [warning.message, warning])).values()];
}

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
