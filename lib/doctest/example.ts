import { InputError } from '../base/input-error.ts';
import { suggestion } from '../base/nearest.ts';

const NAMES = [
  'ELLIPSIS',
  'NORMALIZE_WHITESPACE',
  'IGNORE_EXCEPTION_DETAIL',
  'DONT_ACCEPT_BLANKLINE',
  'SKIP',
  'REPORT_ONLY_FIRST_FAILURE',
  'ALL_EXAMPLES',
] as const;

type Name = (typeof NAMES)[number];

/** The name of an option turns it on, as does `+` before it; `-` turns it off. */
export type DoctestOption = `${'' | '+' | '-'}${Name}`;

export type Options = Readonly<Partial<Record<Name, boolean>>>;

export function optionsOf(words: readonly string[], line?: number): Options {
  const entries = words.map((word) => {
    const name = String(word).replace(/^[+-]/, '');
    if (NAMES.some((known) => known === name)) return [name, word[0] !== '-'];
    throw new InputError(`There is no doctest option "${name}". ${suggestion(name, NAMES)}`, { line });
  });
  return Object.fromEntries(entries);
}

/** A comment such as `//=> 4`. */
export interface Arrow {
  readonly line: number;
  /** What it says, with an entry for each of its lines. */
  readonly text: readonly string[];
}

export interface Example {
  /** The line of its prompt, or of its first code. */
  readonly line: number;
  /** All that stands before its prompt or code on that line. */
  readonly margin: string;
  readonly source: readonly string[];
  /** The lines under a prompt. */
  readonly expected: readonly string[];
  readonly options: Options;
  readonly hasPrompt: boolean;
  readonly arrow?: Arrow;
  /** Whether it runs only under ALL_EXAMPLES. */
  readonly isOptional?: boolean;
  /** Why it cannot be checked. It fails with this if it is to run. */
  readonly fault?: string;
}

/** The examples that share one scope, and make one test. */
export interface ExampleGroup {
  readonly name: string;
  readonly examples: readonly Example[];
}

export function directivesIn(source: readonly string[], line: number): Options {
  const sets = source.map((text, at) => {
    // With a quote after it, it is inside a string.
    const afterQuotes = text.slice(Math.max(...[...`'"\``].map((quote) => text.lastIndexOf(quote))) + 1);
    const words = /\/\/ *doctest *:(.*)/.exec(afterQuotes)?.[1]?.match(/[^\s,]+/g) ?? [];
    const unsigned = words.find((word) => !/^[+-]/.test(word));
    if (unsigned) throw new InputError(`Write + or - before the doctest option "${unsigned}".`, { line: line + at });
    return optionsOf(words, line + at);
  });
  return sets.reduce((all, options) => Object.assign(all, options), {});
}

/** A mistake in an example that may never run must not stop the others. */
export function optionalDirectivesIn(source: readonly string[], line: number): Pick<Example, 'options' | 'fault'> {
  try {
    return { options: directivesIn(source, line) };
  } catch (error) {
    if (error instanceof InputError) return { options: {}, fault: error.message };
    throw error;
  }
}
