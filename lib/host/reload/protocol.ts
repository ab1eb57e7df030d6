// What passes between a kept worker and its module hooks, which before Node 22.15 run in a thread.
import { statSync } from 'node:fs';
import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';

/** Paths are those of the user's own files. Anything else is left undefined. */
export type HookEvent =
  | { type: 'import'; parentUrl?: string; specifier: string; file?: string }
  | { type: 'read'; file: string; stamp: string; isModule: boolean }
  | { type: 'compiled'; file: string; isModule: boolean; code: string };

/** A module that is imported once, to see how this Node links a cycle. */
export const PROBE = 'corejet-probe:cycle';

/** The name of the global symbol that each of the user's modules calls as its body starts and ends. */
export const EVALUATING = 'corejet.evaluating';

/** Changes whenever the file does. */
export function stampOf(file: string): string {
  try {
    const { mtimeMs, ctimeMs, size } = statSync(file);
    return `${mtimeMs} ${ctimeMs} ${size}`;
  } catch {
    return '';
  }
}

/** Takes what was posted, without waiting for the event loop. */
export function* messagesAt<Message>(port: MessagePort): Iterable<Message> {
  for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) yield next.message;
}
