import { mistake, refuse } from '../base/mistake.ts';
import { difference, matches, type Normalise } from './comparison.ts';
import { type DoctestOption, optionsOf } from './options.ts';

/** Compares output with what was expected, after taking out what varies. */
export interface Checker {
  /** Applies the rules in order. */
  normalise(text: string): string;
  matches(actual: string, expected: string, ...options: DoctestOption[]): boolean;
  /** Throws, with a diff, unless they match. */
  assert(actual: string, expected: string, ...options: DoctestOption[]): void;
}

/** A pattern and what replaces each match of it, a function from text to text, or another checker. */
export type CheckerRule =
  | readonly [pattern: string | RegExp, replacement: string | ((match: string, ...groups: string[]) => string)]
  | ((text: string) => string)
  | Checker;

function normaliserOf(rule: CheckerRule): Normalise {
  if (typeof rule === 'function') return rule;
  if ('normalise' in Object(rule)) return (rule as Checker).normalise;
  const [pattern, replacement] = Array.isArray(rule) ? rule : [];
  if (!(typeof pattern === 'string' || pattern instanceof RegExp) || !/^(string|function)$/.test(typeof replacement)) {
    refuse(() => 'checker()', 'a list of [pattern, replacement] pairs, functions and checkers', rule);
  }
  const everywhere =
    typeof pattern === 'string' ? pattern : new RegExp(pattern, `${pattern.flags.replace(/[gy]/g, '')}g`);
  return (text) => text.replaceAll(everywhere, replacement);
}

// A rule that forgets to return would make any two texts equal.
const asString = (what: string, value: unknown) =>
  typeof value === 'string' ? value : refuse(() => 'A checker', what, value);

/**
 * Makes a checker that applies these rules to both the expected and the actual text.
 *
 * ```ts
 * > const timeless = checker([[/\d+ ms/, 'N ms']])
 * > timeless.matches('took 12 ms', 'took 345 ms')
 * true
 * > checker([timeless, (text) => text.toLowerCase()]).normalise('TOOK 12 ms')
 * 'took n ms'
 * ```
 */
export function checker(rules: readonly CheckerRule[] = []): Checker {
  if (!Array.isArray(rules)) refuse(() => 'checker()', 'a list of rules', rules);
  const steps = rules.map(normaliserOf);
  const normalise = (text: string) =>
    steps.reduce((sofar, step) => asString('text from each function', step(sofar)), text);
  const given = (actual: string, expected: string, options: DoctestOption[]) =>
    [
      asString('texts to compare', actual),
      asString('texts to compare', expected),
      optionsOf(options),
      normalise,
    ] as const;
  return Object.freeze<Checker>({
    normalise,
    matches: (actual, expected, ...options) => matches(...given(actual, expected, options)),
    assert(actual, expected, ...options) {
      if (!matches(...given(actual, expected, options))) throw mistake(difference(...given(actual, expected, options)));
    },
  });
}
