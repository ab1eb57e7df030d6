import { types } from 'node:util';
import { CucumberExpression, ParameterType, ParameterTypeRegistry } from '@cucumber/cucumber-expressions';
import { asText, type CallLabel, mistake, refuse } from '../base/mistake.ts';
import { portable } from '../base/paths.ts';
import { type Library, type Parameter, withBases } from './library.ts';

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
      const dropsSign = /[-−]$/.test(ends[0]!) && /^\d/.test(matched);
      return ends.filter((end, at) => /[\p{L}\p{N}]/u.test(end) || (at === 0 && dropsSign)).map((end) => end.trim());
    },
  };
}

export const compiled = (pattern: string | RegExp, library: Library): CompiledPattern =>
  typeof pattern === 'string' ? compiledExpression(pattern, library) : compiledRegExp(pattern);

const reasonOf = (error: unknown) => (error as Error).message.trim();

const lineOf = ({ location }: Parameter) => `${portable(location.file)}:${location.line}`;

/** The parameters that a library knows so far. It checks each call as it is made, so that errors have its line. */
export class KnownParameters {
  readonly #parameters = new Map<string, Parameter>();
  readonly #registry = new ParameterTypeRegistry();

  with(label: CallLabel, added: readonly Parameter[]): KnownParameters {
    if (added.length === 0) return this;

    const wider = new KnownParameters();
    for (const parameter of new Set([...this.#parameters.values(), ...added])) wider.#define(label, parameter);
    return wider;
  }

  asPattern(label: CallLabel, value: unknown): string | RegExp {
    if (types.isRegExp(value)) return value;
    const pattern = asText(label, 'a Cucumber expression or a RegExp', value);

    try {
      new CucumberExpression(pattern, this.#registry);
      return pattern;
    } catch (error) {
      const unknown = (error as { undefinedParameterTypeName?: string }).undefinedParameterTypeName;
      if (unknown === undefined) throw mistake(`${label()} cannot use the pattern "${pattern}". ${reasonOf(error)}`);

      const advice = `Add .parameter('${unknown}', /…/) before it, or write \\\\{ for a plain brace.`;
      throw mistake(`${label()} does not know the parameter {${unknown}} in "${pattern}". ${advice}`);
    }
  }

  #define(label: CallLabel, parameter: Parameter): void {
    const { name, regexps } = parameter;
    const earlier = this.#parameters.get(name);
    if (earlier) {
      const lines = `${lineOf(earlier)} and ${lineOf(parameter)}`;
      throw mistake(`${label()} meets two parameters named {${name}}, at ${lines}. Share one, or rename one.`);
    }
    if (this.#registry.lookupByTypeName(name)) throw mistake(`${label()} cannot replace the built-in {${name}}.`);

    try {
      this.#registry.defineParameterType(new ParameterType(name, regexps, null));
    } catch (error) {
      throw mistake(`${label()} cannot define {${name}}. ${reasonOf(error)}`);
    }
    this.#parameters.set(name, parameter);
  }
}

export function asRegExps(label: CallLabel, value: unknown): RegExp[] {
  const all: unknown[] = Array.isArray(value) ? [...value] : [value];
  return all.length > 0 && all.every(types.isRegExp) ? all : refuse(label, 'a RegExp, or an array of them', value);
}
