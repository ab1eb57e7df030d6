import type { ChildProcess } from 'node:child_process';
import { extname, resolve } from 'node:path';
import { editable, isCode } from '../../base/editable.ts';
import { spyOn } from '../../base/spy.ts';

interface Options {
  readonly cwd?: unknown;
  /** Node passes the whole command on in this way, for all calls but the synchronous ones. */
  readonly args?: unknown;
}

const isText = (given: unknown) => typeof given === 'string' || given instanceof URL;

const isOptions = (given: unknown): given is Options =>
  Object(given) === given && !Array.isArray(given) && !isText(given);

/** The words of a line for the shell, with those in quotes kept whole. The text may also be one word. */
const wordsIn = (text: string) => [text, ...text.split(/["']/), ...text.split(/[\s"'=;&|]+/)];

/** The modules that the arguments of a call such as `spawn()` or `new Worker()` may name. Some may not exist. */
function modulesNamedIn(given: readonly unknown[]): string[] {
  const { cwd, args } = given.find(isOptions) ?? {};
  const folder = typeof cwd === 'string' ? cwd : (editable(String(cwd)) ?? '.');
  const words = [...given, args].flat().filter(isText).map(String).flatMap(wordsIn);

  // Node adds the ending itself, as in `node dist/main`.
  const completed = words.map((word) => (word.includes('/') && !extname(word) ? `${word}.js` : word));
  const places = completed.filter(isCode).map((word) => (word.startsWith('file:///') ? word : resolve(folder, word)));
  return [...new Set(places.flatMap((place) => editable(place) ?? []))];
}

/**
 * Calls `onUse` as a process or a thread starts. If it says that this one counts, it is also called for each later order
 * to it: esbuild starts one process for all its builds.
 */
export function followPrograms(onUse: (named: readonly string[]) => boolean): void {
  let counts = false;
  const before = (...given: unknown[]) => {
    counts = onUse(modulesNamedIn(given));
  };
  const followOrders = (taker: object | null, method: string) => {
    if (counts && taker) spyOn(taker, [method], { before: () => onUse([]) });
  };

  const processes = process.getBuiltinModule('node:child_process');
  spyOn(processes, ['spawnSync', 'execSync', 'execFileSync'], { before });
  spyOn(processes.ChildProcess.prototype, ['spawn'], {
    before,
    after: (child: ChildProcess) => followOrders(child.stdin, 'write'),
  });
  spyOn(process.getBuiltinModule('node:worker_threads'), ['Worker'], {
    before,
    after: (worker) => followOrders(worker, 'postMessage'),
  });
}
