import { createHook } from 'node:async_hooks';
import { editable } from '../../base/editable.ts';
import { isOwnFile } from '../../base/mistake.ts';
import { setTimeout } from '../../base/real.ts';
import { now } from '../../base/time-limit.ts';
import { describeOpen, type Handle } from '../leaks/handles.ts';
import { callerFiles } from './callers.ts';

const { setImmediate } = globalThis;

/** What `process.getActiveResourcesInfo()` calls a request that will be answered. */
const REQUEST = /Req|Connect/;

interface Work {
  readonly type: string;
  readonly handle: Handle;
  /** For a timer: when it ends. */
  readonly due?: number;
  /** For a timer that does not end soon: the user's file that set it, unless a package did. */
  readonly file?: string;
}

interface Connection {
  readonly handle: Handle & { readonly bytesWritten?: number };
  /** How much it had sent when it last received something. */
  answered?: number;
}

const isAwaitingReply = ({ handle, answered }: Connection) =>
  answered !== undefined && handle.bytesWritten! > answered && describeOpen('TCPWRAP', handle) !== undefined;

/**
 * Follows the work that tests start and do not wait for. A check in it may yet fail. A worker that ends learns of that
 * as Node runs out of work, but one that keeps its layers up never runs out.
 */
export class LeftRunning {
  readonly #linger: number;
  readonly #connections = new Map<number, Connection>();
  #work: Work[] = [];

  /** `linger` is the longest that it waits. `isOfTest` says whether a test has started the code now running. */
  constructor(linger: number, isOfTest: () => boolean) {
    this.#linger = linger;
    createHook({
      init: (id, type, _trigger, handle: Handle) => {
        if (type === 'TCPWRAP') this.#connections.set(id, { handle });
        else if (type === 'Timeout' && isOfTest()) this.#noteTimer(handle);
        else if ((type === 'PROCESSWRAP' || type === 'WORKER') && isOfTest()) this.#work.push({ type, handle });
      },
      before: (id) => {
        const connection = this.#connections.get(id);
        if (connection) connection.answered = connection.handle.bytesWritten;
      },
    }).enable();
  }

  /** Waits for the work to end. Gives what has not, in words. A file that `isOfLayer` may keep its timers. */
  async settle(isOfLayer: (file: string) => boolean): Promise<string | undefined> {
    const deadline = now() + this.#linger;
    // node:test's reporter needs these turns too.
    for (let turn = 0; turn < 3; turn++) await new Promise(setImmediate);
    while (this.#isBusyBefore(deadline) && now() < deadline) await new Promise((resolve) => setTimeout(resolve, 2));

    const left = this.#work.filter(({ type, file }) => type !== 'Timeout' || (file && !isOfLayer(file)));
    this.#work = [];
    for (const [id, connection] of this.#connections) {
      connection.answered = undefined;
      if (connection.handle.hasRef?.() === undefined) this.#connections.delete(id);
    }
    return left.map(({ type, handle }) => describeOpen(type, handle)).find(Boolean);
  }

  #noteTimer(handle: Handle): void {
    const { _repeat: isInterval, _idleTimeout: delay = 0 } = handle;
    const isLong = isInterval || delay > this.#linger;
    const caller = isLong ? callerFiles().find((name) => !name.startsWith('node:') && !isOwnFile(name)) : undefined;
    this.#work.push({ type: 'Timeout', handle, due: isInterval ? Infinity : now() + delay, file: editable(caller) });
  }

  #isBusyBefore(deadline: number): boolean {
    return (
      this.#work.some(({ type, handle, due = 0 }) => due < deadline && describeOpen(type, handle)) ||
      [...this.#connections.values()].some(isAwaitingReply) ||
      process.getActiveResourcesInfo().some((name) => REQUEST.test(name))
    );
  }
}
