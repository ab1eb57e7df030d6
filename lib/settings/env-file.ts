import { statSync } from 'node:fs';
import { parseEnv } from 'node:util';
import { decode } from '../base/decode.ts';
import { InputError } from '../base/input-error.ts';
import { readFile } from '../base/read-file.ts';

const variablesIn = (text: string) => new Map(Object.entries(parseEnv(text)));

function check(bytes: Buffer): void {
  const byNode = variablesIn(bytes.toString());
  const text = decode(bytes);

  const [garbled] = [...variablesIn(text)].find(([name, value]) => byNode.get(name) !== value) ?? [];
  if (garbled) {
    const advice = 'Save the file as UTF-8 without a byte-order mark, with LF or CRLF line ends.';
    throw new InputError(`Node would misread ${garbled}. ${advice}`);
  }

  // Some versions of Node take a line of spaces, or an indented comment, for the start of the next name.
  const unindented = text.replace(/^[ \t]+/gm, '');
  const lost = [...variablesIn(unindented).keys()].find((name) => !byNode.has(name));
  if (lost) throw new InputError(`Node would not set ${lost}. Remove the spaces that start the lines above it.`);
}

/** Refuses a file of `--env-file` in which Node would lose or garble a variable, which it does in silence. */
export function checkEnvFile(path: string): void {
  // Node reports a missing file itself, and a pipe can be read only once.
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) readFile(path, check);
}
