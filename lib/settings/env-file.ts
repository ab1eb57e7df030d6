import { statSync } from 'node:fs';
import { parseEnv } from 'node:util';
import { decode } from '../base/decode.ts';
import { readFile } from '../base/input-files.ts';

type Variables = NodeJS.Dict<string>;

/** Some versions of Node take a line of spaces, or an indented comment, for the start of the next name. */
const MISLEADING_SPACES = /^[ \t]+(?=#|$)/gm;

function variablesIn(bytes: Buffer): Variables {
  const text = decode(bytes);
  const asWritten: Variables = parseEnv(text);
  const variables: Variables = parseEnv(text.replace(MISLEADING_SPACES, ''));

  // Inside a quoted value, such spaces belong to it.
  for (const [name, value] of Object.entries(variables)) {
    if (value?.includes('\n')) variables[name] = asWritten[name] ?? value;
  }
  return variables;
}

/** Node reports a missing file itself, and a pipe can be read only once. */
export const isReadableAgain = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

/**
 * What files of `--env-file` set, the last one winning. Node would lose or garble variables in silence unless a file is
 * plain UTF-8.
 */
export function readEnvFiles(paths: readonly string[]): Variables {
  return Object.assign({}, ...paths.filter(isReadableAgain).map((path) => readFile(path, variablesIn)));
}
