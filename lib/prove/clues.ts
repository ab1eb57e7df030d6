import type { BuiltStep } from '../story/definition.ts';
import type { Test } from '../story/test.ts';

/** What a then's text and code say of the values that it cares about. */
export interface Clues {
  readonly code: string;
  /** The words in its code. */
  readonly names: ReadonlySet<string>;
  readonly texts: readonly string[];
  readonly numbers: readonly number[];
  /** What the scenario's other steps have in quotes. */
  readonly neighbours: readonly string[];
  /** The columns of the scenario's row of examples. */
  readonly examples: readonly string[];
}

const MOST = 6;
const QUOTED = /(["'`])((?:\\.|(?!\1)[^\\])*)\1/g;
const PATTERN = /[(,!&|=>]\s*\/((?:\\.|[^\\/\n])+)\/[a-z]*/g;
const NUMBER = /(?<![\w$.])-?(?:\d+\.?\d*|\.\d+)(?:e\d+)?/g;

const found = (text: string, pattern: RegExp, group = 0) => Array.from(text.matchAll(pattern), (it) => it[group]!);

const firstFew = <Value>(values: Value[]) => [...new Set(values)].slice(0, MOST);

/** A text that a simple pattern matches. */
const exampleOf = (pattern: string) =>
  pattern
    .split('|')[0]!
    .replace(/\\([dsw])(?:\{(\d+),?\d*\})?/g, (_, kind, times = 1) => (kind === 's' ? ' ' : '1').repeat(times))
    .replace(/\\b|\\(.)|[\^$()?*+]/g, '$1');

export const codeOf = ({ closure, origin }: BuiltStep): string => String(origin?.definition.closure ?? closure);

export function cluesOf({ steps, row = {} }: Test, step: BuiltStep, parameters: readonly unknown[]): Clues {
  const inputs = [...(step.table?.flat() ?? []), ...parameters, ...Object.values(row)];
  const { text } = step;
  const code = codeOf(step);
  const texts = [
    ...found(code, QUOTED, 2).map((quoted) => quoted.replaceAll('\\n', '\n').replace(/\\(.)/g, '$1')),
    ...found(code, PATTERN, 1).map(exampleOf),
    ...inputs.filter((input) => typeof input === 'string'),
    ...found(text, QUOTED, 2),
  ];
  const numbers = [...found(code, NUMBER), ...found(text, NUMBER)].map(Number);

  return {
    code,
    names: new Set(found(code, /[\w$]+/g)),
    texts: firstFew(texts.filter(Boolean)),
    numbers: firstFew([...inputs.filter((input) => typeof input === 'number'), ...numbers]),
    neighbours: firstFew(steps.flatMap((other) => (other === step ? [] : found(other.text, QUOTED, 2)))),
    examples: Object.keys(row),
  };
}
