// Definitions to paste for undefined steps: one for all the steps that differ only in their values.

import { groupedBy } from '../base/grouped.ts';
import type { StepKind, StepText } from './step.ts';
import { formsOf, plainForm, QUOTED } from './step-forms.ts';

export interface Snippet<Step extends StepText = StepText> {
  /** That of its first step. It plays no part in matching. */
  readonly kind: StepKind;
  /** A Cucumber expression, or a RegExp where an expression would also match a step of another kind. */
  readonly pattern: string | RegExp;
  /** A call to add to a library, in several lines. It leaves its scenarios pending. */
  readonly code: string;
  readonly steps: readonly Step[];
}

const FLOAT = String.raw`[-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:E[+-]?\d+)?`;
const STRING_GROUP = String.raw`["']((?<=")(?:[^"\\]|\\.)*(?=")|(?<=')(?:[^'\\]|\\.)*(?='))["']`;

/** For each type of value: its name in a closure, its expression, what that matches, and its form in a RegExp. */
const VALUES = {
  int: { name: 'count', expression: '{int}', matches: String.raw`-?\d+`, group: String.raw`(-?\d+)` },
  float: { name: 'number', expression: '{float}', matches: FLOAT, group: `(${FLOAT})` },
  string: { name: 'text', expression: '{string}', matches: `(?:${QUOTED})`, group: STRING_GROUP },
  code: { name: 'code', expression: '`{}`', matches: '`.*`', group: '`([^`]*)`' },
};
type Value = (typeof VALUES)[keyof typeof VALUES];

/** A step's text with its values cut out. There is a run of words before each value, and one after the last. */
interface Shape {
  readonly words: readonly string[];
  readonly values: readonly Value[];
}

// An apostrophe opens no quotation, and digits in a name, version, date or path are no number.
const QUOTATION = String.raw`(?<![A-Za-z0-9])(?:${QUOTED}|\x60[^\x60\n\r\u2028\u2029]*\x60)(?![A-Za-z0-9])`;
const NUMBER = String.raw`(?<![\w.+/-]|\d[:,])${FLOAT}(?!\w|[.:,/-]\d|\.[A-Za-z])`;
const VALUE = new RegExp(`(${QUOTATION}|${NUMBER})`);

function typeOf(value: string): Value {
  if (value.startsWith('`')) return VALUES.code;
  if (/^["']/.test(value)) return VALUES.string;
  return /^-?\d+$/.test(value) ? VALUES.int : VALUES.float;
}

function shapeOf(text: string): Shape {
  const pieces = text.split(VALUE);
  return {
    words: pieces.filter((_, at) => at % 2 === 0),
    values: pieces.filter((_, at) => at % 2 === 1).map(typeOf),
  };
}

function spelt({ words, values }: Shape, ofWords: (words: string) => string, ofValue: (value: Value) => string) {
  return words.map((run, at) => ofWords(run) + (values[at] ? ofValue(values[at]) : '')).join('');
}

const escaped = (words: string) => words.replace(/[\\(){}/]/g, '\\$&');
const expressionOf = (shape: Shape) => spelt(shape, escaped, ({ expression }) => expression);
const keyOf = (shape: Shape) =>
  spelt(shape, escaped, (value) => (value === VALUES.int ? VALUES.float : value).expression);

/** The shape that fits all of these texts, which have one key: a number is a float if it ever is. */
function sharedShape(texts: readonly string[]): Shape {
  const shapes = texts.map(shapeOf);
  const { words, values } = shapes[0]!;
  const isFloat = (at: number) => shapes.some((shape) => shape.values[at] === VALUES.float);
  return { words, values: values.map((value, at) => (isFloat(at) ? VALUES.float : value)) };
}

export const patternCode = (pattern: string | RegExp): string =>
  typeof pattern === 'string' ? literal(pattern) : String(pattern);

/** The underscores get the code past `noUnusedParameters`. */
function parameterNames(values: readonly Value[]): string[] {
  return values.map((value, at) => {
    const number = values.slice(0, at + 1).filter((other) => other === value).length;
    return `_${value.name}${number > 1 ? number : ''}`;
  });
}

function snippetOf<Step extends StepText>(pattern: string | RegExp, values: readonly Value[], steps: readonly Step[]) {
  const { kind } = steps[0]!;
  const parameters = ['_context', ...parameterNames(values), 'tools'].join(', ');
  const notes = [
    ...(steps.some(({ table }) => table) ? ['// Its table is in tools.table and tools.records.'] : []),
    ...(steps.some(({ docString }) => docString !== undefined) ? ['// Its doc string is in tools.docString.'] : []),
  ];

  const body = [...notes, "tools.skip('not written yet');"].map((line) => `  ${line}`);
  const lines = [`.${kind}(${patternCode(pattern)}, (${parameters}) => {`, ...body, '})'];
  return { kind, pattern, code: lines.join('\n'), steps };
}

/** Definitions for steps of one kind, which match none of the other `forms`. */
function snippetsOf<Step extends StepText>(steps: readonly Step[], forms: readonly string[]): Snippet<Step>[] {
  const byText = groupedBy(steps, ({ text }) => plainForm(text));
  const shape = sharedShape([...byText.keys()]);
  if (shape.values.length === 0) return [snippetOf(expressionOf(shape), [], steps)];

  const own = new Set(steps.flatMap(({ text }) => formsOf(text)));
  const wide = new RegExp(`^${spelt(shape, regExpSource, ({ matches }) => matches)}$`);
  const othersMatching = (pattern: RegExp) => forms.filter((form) => pattern.test(form) && !own.has(form));
  if (othersMatching(wide).length === 0) return [snippetOf(expressionOf(shape), shape.values, steps)];

  // A RegExp can stop at a backtick, and can leave steps out. Where it would have to list many, list our own instead.
  const source = `${spelt(shape, regExpSource, ({ group }) => group)}$`;
  const excluded = othersMatching(new RegExp(`^${source}`));
  if (excluded.length >= byText.size) return [...byText].map(([text, same]) => snippetOf(escaped(text), [], same));

  const exclusions = excluded.map((form) => `(?!${regExpSource(form)}$)`).join('');
  return [snippetOf(new RegExp(`^${exclusions}${source}`), shape.values, steps)];
}

/**
 * One definition for each kind of step, in order of appearance. Each step matches just one of them, and they make none
 * of the `defined` texts ambiguous. A step without a text can have no definition.
 */
export function snippetsFor<Step extends StepText>(
  steps: readonly Step[],
  defined: readonly string[] = [],
): Snippet<Step>[] {
  const worded = steps.filter(({ text }) => text.trim() !== '');
  const distinct = new Set(worded.map(({ text }) => text));
  const texts = new Set([...distinct, ...defined]);
  const forms = [...new Set([...texts].flatMap(formsOf))];

  const keys = new Map(Array.from(distinct, (text) => [text, keyOf(shapeOf(plainForm(text)))]));
  const kinds = groupedBy(worded, ({ text }) => keys.get(text));
  return [...kinds.values()].flatMap((same) => snippetsOf(same, forms));
}

const escapedUnit = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

const withUnseenSpelt = (text: string) =>
  text.replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\xa0]/gu, (found) => found.replace(/[\s\S]/g, escapedUnit));

/** Text as a string literal. Characters that cannot be seen are spelt out. */
export function literal(text: string): string {
  const json = withUnseenSpelt(JSON.stringify(text));
  if (text.includes("'") && !text.includes('"')) return json;
  return `'${json.slice(1, -1).replace(/\\.|'/g, (found) => (found === '\\"' ? '"' : found === "'" ? "\\'" : found))}'`;
}

/** The source of a RegExp that matches just this text. It can stand between the slashes of a literal. */
const regExpSource = (text: string): string => withUnseenSpelt(text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&'));
