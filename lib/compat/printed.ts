// Takes over what a process prints, except for what node:test's reporters print through the same streams.
//
// Leans on: the name of the function through which a piped stream writes, as a stack trace shows it.
// Source: https://github.com/nodejs/node/blob/main/lib/internal/streams/readable.js (Readable.prototype.pipe)
// Can go: when node:test reports through a stream of its own, or can capture a test's output.
// If it changes: lines of the report turn up in the captured output, where they fail its checks.
import { Console } from 'node:console';
import { Writable } from 'node:stream';

export type StreamName = 'stdout' | 'stderr';

const STREAMS = ['stdout', 'stderr'] as const;

/** node:test's reporters are piped to standard output, and must get through. */
const isPiped = () => /ondata \(node:internal\/streams\/readable/.test(new Error().stack ?? '');

/** Sends what this process prints to `listener`, without colours, until the function that it returns is called. */
export function divertPrinting(listener: (stream: StreamName, text: string) => void): () => void {
  const [stdout, stderr] = STREAMS.map((name) => {
    const write = (chunk: Buffer, _: string, done: () => void) => {
      listener(name, String(chunk));
      done();
    };
    return new Writable({ write });
  });
  const diverted = new Console({ stdout: stdout!, stderr, colorMode: false });
  const undo: (() => unknown)[] = [];
  const replace = (target: object, key: string, value: unknown) => {
    const own = Object.getOwnPropertyDescriptor(target, key);
    undo.push(() => (own ? Object.defineProperty(target, key, own) : Reflect.deleteProperty(target, key)));
    Reflect.set(target, key, value);
  };
  for (const [method, bound] of Object.entries(diverted)) replace(console, method, bound);
  for (const name of STREAMS) {
    const write = process[name].write.bind(process[name]) as (...given: unknown[]) => boolean;
    replace(process[name], 'write', (chunk: string | Uint8Array, ...rest: unknown[]) => {
      if (isPiped()) return write(chunk, ...rest);
      listener(name, typeof chunk === 'string' ? chunk : Buffer.from(chunk).toString());
      const done = rest.at(-1);
      if (typeof done === 'function') process.nextTick(done);
      return true;
    });
  }
  return () => {
    for (const each of undo.splice(0)) each();
  };
}
