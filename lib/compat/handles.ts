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
  const address = ownerOf<Server>(handle)?.address();
  return address ? `a server on ${typeof address === 'string' ? address : `port ${address.port}`}` : undefined;
}

function socket(handle: Handle): string | undefined {
  const owner = ownerOf<Socket & { server?: unknown }>(handle);
  // An accepted socket is its server's, and fetch() keeps its own alive for the next request.
  if (!owner || owner.destroyed || owner.writableEnded || owner.server || symbolsOf(owner).has('client'))
    return undefined;
  return `a socket${owner.remotePort ? ` to port ${owner.remotePort}` : ''}`;
}

function child(handle: Handle): string | undefined {
  const owner = ownerOf<ChildProcess>(handle);
  return owner?.pid && !owner.killed && owner.exitCode === null && owner.signalCode === null
    ? `the child process ${basename(owner.spawnfile)}`
    : undefined;
}

const KINDS = new Map<string, (handle: Handle) => string | undefined>([
  [
    'Timeout',
    (it) => (it._destroyed ? undefined : `${it._repeat ? 'an interval' : 'a timer'} of ${it._idleTimeout} ms`),
  ],
  ['TCPSERVERWRAP', server],
  ['PIPESERVERWRAP', server],
  ['TCPWRAP', socket],
  ['PROCESSWRAP', child],
  ['UDPWRAP', () => 'a UDP socket'],
  ['FSEVENTWRAP', () => 'a file watcher'],
  ['WORKER', () => 'a worker thread'],
]);

export const isWatched = (type: string): boolean => KINDS.has(type);

/** A handle in words, if it is open and would keep the process alive. */
export const describeOpen = (type: string, handle: Handle): string | undefined =>
  handle.hasRef?.() ? KINDS.get(type)!(handle) : undefined;

/** The same, but also for a connection that is no leak, such as one on which fetch() still waits for its reply. */
export const describeWork = (type: string, handle: Handle): string | undefined =>
  describeOpen(type, handle) ?? (type === 'TCPWRAP' && handle.hasRef?.() ? 'a connection' : undefined);
