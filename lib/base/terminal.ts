import { StringDecoder } from 'node:string_decoder';
import { withoutControlCodes } from './words.ts';

export const print = (text: string): void => void process.stdout.write(text);

export const warn = (text: string): void => void process.stderr.write(`corejet: ${withoutControlCodes(text)}\n`);

const CODES = { red: [31, 39], green: [32, 39], yellow: [33, 39], magenta: [35, 39], dim: [2, 22], bold: [1, 22] };

export type Paint = (style: keyof typeof CODES, text: string) => string;

const unpainted: Paint = (_, text) => text;

const painted: Paint = (style, text) => `\x1b[${CODES[style][0]}m${text}\x1b[${CODES[style][1]}m`;

/** Colours for a terminal, and none for a pipe, unless NO_COLOR or FORCE_COLOR says otherwise. */
export function paintFor(stream: { isTTY?: boolean }): Paint {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return unpainted;
  if (FORCE_COLOR) return /^(0|false)$/.test(FORCE_COLOR) ? unpainted : painted;
  return stream.isTTY && TERM !== 'dumb' ? painted : unpainted;
}

// GitHub Actions, Azure Pipelines and TeamCity obey commands that they find in a job's log.
const runsLogCommands = ['GITHUB_ACTIONS', 'TF_BUILD', 'TEAMCITY_VERSION'].some((name) => process.env[name]);

/** What a reader of the log may pass over: colour codes and invisible characters. */
const INVISIBLE = String.raw`\x1b\[[\d;]*m|[\p{Cf}\0-\x08\x0e-\x1f\x7f-\x9f]`;
const GAP = `(?:${INVISIBLE})*`;
const INDENT = String.raw`(?:${INVISIBLE}|[\t\v\f\p{Zs}])*`;

/** `::` at the start of a line, and `##[`, `##vso[` or `##teamcity[` anywhere. */
const OPENING = new RegExp(`^${INDENT}:${GAP}:|#${GAP}#${GAP}(?:vso|teamcity)?${GAP}\\[`, 'gimu');

/** Disables each command with a backslash, which stays visible. `before` is what was written on this line already. */
export function withoutCommands(text: string, before = ''): string {
  if (!runsLogCommands) return text;

  const disable = (opening: string, at: number) =>
    at + opening.length > before.length ? `${opening.slice(0, -1)}\\${opening.at(-1)}` : opening;
  return (before + text).replace(OPENING, disable).slice(before.length);
}

/** Does the same for text that comes in pieces, which may part in the middle of a command. */
export function commandFilter(): (piece: string) => string {
  let line = '';
  return (piece) => {
    const safe = withoutCommands(piece, line);
    const written = line + safe;
    line = written.slice(written.lastIndexOf('\n') + 1).slice(-200);
    return safe;
  };
}

/** Filters all that this process prints, so also what a user's own source of requirements does. */
export function keepCommandsOutOfLog(): void {
  if (!runsLogCommands) return;

  for (const stream of [process.stdout, process.stderr]) {
    const write = stream.write.bind(stream);
    const filter = commandFilter();
    const decoder = new StringDecoder();
    stream.write = (piece: string | Uint8Array, ...rest: unknown[]) => {
      const text = typeof piece === 'string' ? piece : decoder.write(piece);
      const done = rest.find((each) => typeof each === 'function') as (() => void) | undefined;
      return write(filter(text), done);
    };
  }
}

/** Printed data may be on its way to a file, so it gets the format's own escape, and still means the same. */
function escapedBy(escaped: (character: string) => string): (data: string) => string {
  const disable = (opening: string) => opening.slice(0, -1) + escaped(opening.slice(-1));
  return (data) => (runsLogCommands ? data.replace(OPENING, disable) : data);
}

export const xmlWithoutCommands = escapedBy((character) => `&#${character.charCodeAt(0)};`);

export const jsonWithoutCommands = escapedBy((character) => `\\u00${character.charCodeAt(0).toString(16)}`);
