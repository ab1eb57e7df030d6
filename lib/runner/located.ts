import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import type { Location } from '../story/location.ts';

type Register<Options, Body> = (name: string, options: Options, body: Body) => unknown;

const CALL = '(function corejetPlace(f,a,b,c){return(\nf(a,b,c))})';

/** Calls `describe` or `it` as if from the user's file and line: node:test locates a test by its caller. */
export function callAt<Options, Body>(
  { file, line, column }: Location,
  register: Register<Options, Body>,
  ...given: Parameters<Register<Options, Body>>
): void {
  const code = CALL.replace('\n', `\n${' '.repeat(Math.min(column - 1, 200))}`);
  // The fragment keeps Node from applying the file's source map to a place that is already mapped, and its
  // text keeps this script out of coverage.
  const filename = `${pathToFileURL(file).href}#/node_modules/`;
  new Script(code, { filename, lineOffset: line - 2 }).runInThisContext()(register, ...given);
}
