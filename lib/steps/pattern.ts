import { CucumberExpression, ParameterType, ParameterTypeRegistry } from '@cucumber/cucumber-expressions';
import { type Library, withBases } from './library.ts';

export interface CompiledPattern {
  test(text: string): boolean;
  /** Takes apart a text that passes the test. Each call of what it gives makes the parameters anew. */
  parse(text: string): () => unknown[];
  /** The words and digits before and after its match in such a text. An expression always matches the whole. */
  unmatched?(text: string): string[];
}

const registries = new WeakMap<Library, ParameterTypeRegistry>();

/** A library knows its own parameters, and those of the libraries that it builds on. */
function registryOf(library: Library): ParameterTypeRegistry {
  const known = registries.get(library);
  if (known) return known;

  const registry = new ParameterTypeRegistry();
  for (const { name, regexps, transform } of new Set(withBases([library]).flatMap(({ parameters }) => parameters))) {
    registry.defineParameterType(new ParameterType(name, regexps, null, transform));
  }
  registries.set(library, registry);
  return registry;
}

function compiledExpression(pattern: string, library: Library): CompiledPattern {
  const expression = new CucumberExpression(pattern, registryOf(library));
  return {
    test: (text) => expression.regexp.test(text),
    parse(text) {
      const found = expression.match(text)!;
      return () => found.map((argument) => argument.getValue(null));
    },
  };
}

// An escape, a class, `(?` for a group that does not capture, `(` for one that does, or `)`.
const BRACKETS = /\\.|\[(?:\\.|[^\]\\])*\]|\((?:\?(?!<[^=!]))?|\)/gs;

/** The numbers of the groups that are parameters. As in Cucumber, an outer group gives the first group within it. */
function parameterGroups(source: string): number[] {
  const outer: { number: number; hasInner: boolean }[] = [];
  const open: string[] = [];
  let number = 0;

  for (const token of source.match(BRACKETS) ?? []) {
    if (token === '(') {
      number++;
      if (open.includes('(')) outer.at(-1)!.hasInner = true;
      else outer.push({ number, hasInner: false });
    }
    if (token.startsWith('(')) open.push(token);
    if (token === ')') open.pop();
  }
  return outer.map((group) => (group.hasInner ? group.number + 1 : group.number));
}

/** Cucumber's own class turns some groups into numbers, and refuses the flags `d` and `v`. */
function compiledRegExp(pattern: RegExp): CompiledPattern {
  const groups = parameterGroups(pattern.source);

  // With the flag `g` or `y`, a RegExp goes on from where it last stopped. So search() and a copy are used.
  return {
    test: (text) => text.search(pattern) >= 0,
    parse(text) {
      const found = new RegExp(pattern).exec(text)!;
      return () => groups.map((number) => found[number]);
    },
    unmatched(text) {
      const { index, 0: matched } = new RegExp(pattern).exec(text)!;
      const ends = [text.slice(0, index), text.slice(index + matched.length)];
      return ends.filter((end) => /[\p{L}\p{N}]/u.test(end)).map((end) => end.trim());
    },
  };
}

export const compiled = (pattern: string | RegExp, library: Library): CompiledPattern =>
  typeof pattern === 'string' ? compiledExpression(pattern, library) : compiledRegExp(pattern);
