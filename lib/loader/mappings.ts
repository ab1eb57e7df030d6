import type { SourceMapPayload, SourceMapping } from 'node:module';

type Origin = Pick<SourceMapping, 'originalSource' | 'originalLine' | 'originalColumn'>;

/** The part of Node's SourceMap that places a call. Lines and columns count from 0. */
export interface OriginFinder {
  findEntry(line: number, column: number): Origin | { originalSource?: undefined };
}

const DIGITS = new Uint8Array(128);
for (const [value, digit] of [...'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'].entries()) {
  DIGITS[digit.charCodeAt(0)] = value;
}

const COMMA = ','.charCodeAt(0);
const SEMICOLON = ';'.charCodeAt(0);

/** A row of the table has the generated line and column, and then the source's index, line and column. */
const WIDTH = 5;
const NO_SOURCE = -1;

/** Decodes mappings into rows of numbers. Gives nothing if they are out of order. */
function tableOf(mappings: string): Int32Array | undefined {
  // A segment takes at least one digit and a separator.
  const table = new Int32Array(WIDTH * Math.ceil(mappings.length / 2));
  // The column, and the source's index, line, column and name. Each is written as a difference from the one before.
  const fields = new Int32Array(5);
  let size = 0;
  let line = 0;
  let field = 0;
  let bits = 0;
  let shift = 0;

  for (let at = 0; at <= mappings.length; at++) {
    const code = at < mappings.length ? mappings.charCodeAt(at) : SEMICOLON;

    // A digit has five bits of a number, and a sixth that is set if more follow. The number's lowest bit is its sign.
    if (code !== COMMA && code !== SEMICOLON) {
      const digit = DIGITS[code]!;
      bits |= (digit & 31) << shift;
      shift += 5;
      if (digit & 32) continue;

      const difference = bits & 1 ? -(bits >>> 1) : bits >>> 1;
      if (field === 0 && difference < 0) return undefined;
      fields[field++]! += difference;
      bits = 0;
      shift = 0;
      continue;
    }

    if (field > 0) {
      table[size++] = line;
      table[size++] = fields[0]!;
      table[size++] = field > 1 ? fields[1]! : NO_SOURCE;
      table[size++] = fields[2]!;
      table[size++] = fields[3]!;
      field = 0;
    }
    if (code === SEMICOLON) {
      line++;
      fields[0] = 0;
    }
  }
  return table.subarray(0, size);
}

/** Where the last row that starts at or before a place is. It is negative if there is none. */
function rowAt(table: Int32Array, line: number, column: number): number {
  let low = 0;
  let high = table.length / WIDTH;
  while (low < high) {
    const middle = (low + high) >>> 1;
    const order = table[middle * WIDTH]! - line || table[middle * WIDTH + 1]! - column;
    if (order <= 0) low = middle + 1;
    else high = middle;
  }
  return (low - 1) * WIDTH;
}

/** Finds what Node's SourceMap finds, without making an array for every token. Unusual maps are left to that. */
export function originFinderOf({ mappings, sources }: SourceMapPayload): OriginFinder | undefined {
  const table = typeof mappings === 'string' ? tableOf(mappings) : undefined;
  if (!table) return undefined;

  return {
    findEntry(line, column) {
      const row = rowAt(table, line, column);
      if (row < 0 || table[row + 2] === NO_SOURCE) return {};
      return {
        originalSource: sources[table[row + 2]!]!,
        originalLine: table[row + 3]!,
        originalColumn: table[row + 4]!,
      };
    },
  };
}
