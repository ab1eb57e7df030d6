import { fileURLToPath } from 'node:url';
import { inspect, types } from 'node:util';

// Stack frames name our code as URLs or as paths, in dist/ or, through source maps, in lib/.
const root = import.meta.url.replace(/^(.*\/)(?:dist|lib)\/.*$/, '$1');
const OWN_FOLDERS = ['dist/', 'lib/'].flatMap((folder) => [root + folder, fileURLToPath(root + folder)]);
const INTERNAL_FRAME = /\(?node:|\((?:<anonymous>|index \d+)\)$|node_modules[\\/](?:tsx|esbuild)[\\/]|at corejetPlace /;

export const isFrame = (line: string): boolean => /^\s+at \S/.test(line);

export const isOwnFile = (text: string): boolean => OWN_FOLDERS.some((folder) => text.includes(folder));

/** Drops the frames of corejet, tsx and Node from a stack trace. */
export function usersStack(stack: string): string {
  return stack
    .split('\n')
    .filter((line) => !(isFrame(line) && (INTERNAL_FRAME.test(line) || isOwnFile(line))))
    .join('\n');
}

/** An error in how corejet was called. Its stack points at the caller alone. */
export function mistake(message: string): Error {
  const error = new Error(message);
  error.stack = usersStack(error.stack ?? '');
  return error;
}

/** Names the call that was given an argument, such as `story "S1": .given()`. Worked out only when something is wrong. */
export type CallLabel = () => string;

export function refuse(label: CallLabel, wanted: string, value: unknown): never {
  throw mistake(`${label()} needs ${wanted}, but got ${inspect(value, { depth: 0, breakLength: Infinity })}.`);
}

export function asText(label: CallLabel, wanted: string, value: unknown): string {
  return typeof value === 'string' && value.trim() !== '' ? value : refuse(label, wanted, value);
}

export function asClosure<Closure>(label: CallLabel, value: unknown): Closure {
  if (typeof value !== 'function') refuse(label, 'a function', value);
  if (types.isGeneratorFunction(value)) refuse(label, 'a plain or async function (a generator would not run)', value);
  return value as Closure;
}

export function asLimit(label: CallLabel, value: unknown): number {
  return typeof value === 'number' && value > 0 ? value : refuse(label, 'milliseconds above 0, or Infinity', value);
}

export function asWords(label: CallLabel, values: readonly unknown[]): string[] {
  if (values.length === 0) refuse(label, 'at least one name', undefined);
  return values.map((value) =>
    typeof value === 'string' && /^@?[^\s,@][^\s,]*$/.test(value)
      ? value.replace(/^@/, '')
      : refuse(label, 'names without spaces or commas', value),
  );
}
