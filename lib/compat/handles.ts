// What the resources of an async hook are, and whether they keep the process alive. Node's public
// process.getActiveResourcesInfo() gives only their types, so it cannot tell who opened one.
//
// Leans on: the names of the resources' types, a handle's hasRef() and its symbol "owner_symbol", a timer's
//   _destroyed, _repeat and _idleTimeout, and the symbol "client" on the sockets of fetch().
// Source: https://github.com/nodejs/node/blob/main/lib/internal/async_hooks.js and lib/internal/timers.js
// Can go: when Node has a public way to get from a resource to its server, socket or process, and a timer's state.
// If it changes: a handle whose owner or state cannot be read counts as open, and is described in fewer words.
import type { ChildProcess } from 'node:child_process';
import type { Server, Socket } from 'node:net';
import { basename } from 'node:path';

/** What Node reports to an async hook. It keeps the process alive while it has a reference. */
export interface Handle {
  hasRef?(): boolean | undefined;
  readonly _destroyed?: boolean;
  readonly _repeat?: number | null;
  readonly _idleTimeout?: number;
}

const symbolsOf = (value: object) => new Map(Object.getOwnPropertySymbols(value).map((key) => [key.description, key]));

const ownerOf = <Owner>(handle: Handle): Owner | undefined =>
  Reflect.get(handle, symbolsOf(handle).get('owner_symbol') ?? '');

function server(handle: Handle): string | undefined {
  const owner = ownerOf<Server>(handle);
  if (!owner) return 'a server';

  const address = owner.address();
  return address ? `a server on ${typeof address === 'string' ? address : `port ${address.port}`}` : undefined;
}

function socket(handle: Handle): string | undefined {
  const owner = ownerOf<Socket & { server?: unknown }>(handle);
  if (!owner) return 'a socket';

  // An accepted socket is its server's, and fetch() keeps its own alive for the next request.
  if (owner.destroyed || owner.writableEnded || owner.server || symbolsOf(owner).has('client')) return undefined;
  return `a socket${owner.remotePort ? ` to port ${owner.remotePort}` : ''}`;
}

function child(handle: Handle): string | undefined {
  const owner = ownerOf<ChildProcess>(handle);
  if (!owner) return 'a child process';

  const isRunning = owner.pid && !owner.killed && owner.exitCode === null && owner.signalCode === null;
  return isRunning ? `the child process ${basename(owner.spawnfile)}` : undefined;
}

/** Whether a timer or an immediate has run for the last time, or was cleared. */
export const isTimerOver = (handle: Handle): boolean => handle._destroyed === true;

function timer(handle: Handle): string | undefined {
  if (isTimerOver(handle)) return undefined;
  const kind = handle._repeat ? 'an interval' : 'a timer';
  return handle._idleTimeout === undefined ? kind : `${kind} of ${handle._idleTimeout} ms`;
}

const KINDS = new Map<string, (handle: Handle) => string | undefined>([
  ['Timeout', timer],
  ['TCPSERVERWRAP', server],
  ['PIPESERVERWRAP', server],
  ['TCPWRAP', socket],
  ['PROCESSWRAP', child],
  ['UDPWRAP', () => 'a UDP socket'],
  ['FSEVENTWRAP', () => 'a file watcher'],
  ['WORKER', () => 'a worker thread'],
]);

export const isWatched = (type: string): boolean => KINDS.has(type);

export const isServer = (type: string): boolean => KINDS.get(type) === server;

export const isConnection = (type: string): boolean => KINDS.get(type) === socket;

const isReferenced = (handle: Handle) => !handle.hasRef || handle.hasRef();

/** A handle in words, if it is open and would keep the process alive. */
export const describeOpen = (type: string, handle: Handle): string | undefined =>
  isReferenced(handle) ? KINDS.get(type)!(handle) : undefined;

/** The same, but also for a connection that is no leak, such as one on which fetch() still waits for its reply. */
export const describeWork = (type: string, handle: Handle): string | undefined =>
  describeOpen(type, handle) ?? (isConnection(type) && isReferenced(handle) ? 'a connection' : undefined);
