import { readFileSync } from 'node:fs';
import type { Location } from './location.ts';
import type { StepText } from './step.ts';

// Taking a stack for each step would slow every run. So a step is looked up in the source, once there is a warning.

/** A method call, as the source has it. */
interface Call extends Location {
  readonly method: string;
  /** Whether it is made on a variable, and not in the middle of a chain. */
  readonly startsChain: boolean;
  /** The string that its first argument starts with, and the texts that this can give. */
  readonly literal?: string;
  readonly texts?: RegExp;
}

interface Source {
  readonly lines: readonly string[];
  readonly calls: readonly Call[];
}

const CALL =
  /\.(\w+)(?:<[^()]*>)?\((?=\s*(?:(['"`])((?:\\.|(?!\2)[^\\])*)\2\s*(\+)?|((?:async\s*)?(?:\(|\w+\s*=>|function\b)))?)/g;
const COMMENT = /^\s*(?:\/\/|\/\*.*(?<!\*\/.*)$|\*)/;
/** The parts of a string that stand for something else. */
const VARIABLE = /\$\{[^}]*\}|\\(?:u\{\w+\}|u\w{4}|x\w{2}|.)/s;

const sources = new Map<string, Source>();

function patternOf(literal: string, isContinued: boolean): RegExp {
  const parts = literal.split(VARIABLE).map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return new RegExp(`^${parts.join('.*')}${isContinued ? '' : '$'}`, 's');
}

function read(file: string): string {
  try {
    return readFileSync(file, 'utf8').replace(/\r\n?/g, '\n');
  } catch {
    return '';
  }
}

function parse(file: string): Source {
  const text = read(file);
  const lines = text.split('\n');
  const calls: Call[] = [];
  let line = 1;
  let lineStart = 0;

  for (const { index, 1: method = '', 3: literal, 4: plus, 5: callback } of text.matchAll(CALL)) {
    while (index > lineStart + lines[line - 1]!.length) {
      lineStart += lines[line - 1]!.length + 1;
      line++;
    }

    const isOfPromise = method === 'then' && callback !== undefined;
    if (isOfPromise || COMMENT.test(lines[line - 1]!)) continue;

    const startsChain = /[\w$]\s*$/.test(text.slice(Math.max(0, index - 40), index));
    const texts = literal === undefined ? undefined : patternOf(literal, plus !== undefined);
    calls.push({ file, line, column: index - lineStart + 1, method, startsChain, literal, texts });
  }
  return { lines, calls };
}

function sourceOf(file: string): Source {
  if (!sources.has(file)) sources.set(file, parse(file));
  return sources.get(file)!;
}

function callsAfter({ file, line, column }: Location): Call[] {
  return sourceOf(file).calls.filter((call) => call.line > line || (call.line === line && call.column > column));
}

const canMake = ({ method }: Call, { kind }: StepText) => method === kind || method === 'and' || method === 'but';

const says = (call: Call, step: StepText) => canMake(call, step) && call.texts?.test(step.text) === true;

/**
 * Where the last of `steps` is written. They are the steps of the story or scenario at `start`, up to that one and in
 * the order written. It is also looked for in `otherFiles`. If it is not found, `start` stands for it.
 */
export function placeOfStep(start: Location, steps: readonly StepText[], otherFiles: Iterable<string>): Location {
  const later = callsAfter(start);
  const end = later.findIndex(({ method }) => method === 'scenario');
  let rest = end < 0 ? later : later.slice(0, end);

  // Follow the chain. A call that does not spell its text out, as for a reusable step, may be any step of its kind.
  let found: Call | undefined;
  for (const step of steps) {
    const candidates = rest.filter((call) => (call.texts ? says(call, step) : canMake(call, step)));
    found = candidates.find(({ literal }) => literal === step.text) ?? candidates[0];
    if (found) rest = rest.slice(rest.indexOf(found) + 1);
  }
  if (found) return found;

  // It was added apart from the chain, as by a function.
  const saysLast = (call: Call) => says(call, steps.at(-1)!);
  found = later.find(saysLast);
  for (const file of [start.file, ...otherFiles]) found ??= sourceOf(file).calls.find(saysLast);
  return found ?? start;
}

/** Where one of `methods` is first called on a variable after `start`, or else `start`. */
export function placeOfCall(start: Location, methods: readonly string[]): Location {
  const calls = callsAfter(start).filter(({ method }) => methods.includes(method));
  return calls.find(({ startsChain }) => startsChain) ?? calls[0] ?? start;
}

/** Whether the top-level statement around a place gives its value to other files. */
export function isExported({ file, line }: Location): boolean {
  const { lines } = sourceOf(file);
  const statement = lines.slice(0, line).findLast((text) => /^[\w$[(]/.test(text)) ?? '';
  if (/^(?:export\b|exports\.|module\.exports\b)/.test(statement)) return true;

  const name = /^(?:const|let|var) ([\w$]+)/.exec(statement)?.[1];
  const lists = lines.join('\n').match(/^(?:export (?:default )?|module\.exports = )(?:\{[^}]*\}|[\w$]+;?$)/gm) ?? [];
  return name !== undefined && lists.some((list) => list.split(/[^\w$]+/).includes(name));
}
