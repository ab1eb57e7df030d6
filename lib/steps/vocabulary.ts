import { types } from 'node:util';
import { CucumberExpression, ParameterType, ParameterTypeRegistry } from '@cucumber/cucumber-expressions';
import { asText, mistake, type Place, refuse } from '../base/mistake.ts';
import { portable } from '../base/paths.ts';
import type { Parameter } from './library.ts';

const reasonOf = (error: unknown) => (error as Error).message.trim();

const lineOf = ({ location }: Parameter) => `${portable(location.file)}:${location.line}`;

/** The parameters that a library knows so far. It checks each call as it is made, so that errors have its line. */
export class Vocabulary {
  readonly #parameters = new Map<string, Parameter>();
  readonly #registry = new ParameterTypeRegistry();

  with(place: Place, added: readonly Parameter[]): Vocabulary {
    if (added.length === 0) return this;

    const wider = new Vocabulary();
    for (const parameter of new Set([...this.#parameters.values(), ...added])) wider.#define(place, parameter);
    return wider;
  }

  asPattern(place: Place, value: unknown): string | RegExp {
    if (types.isRegExp(value)) return value;
    const pattern = asText(place, 'a Cucumber expression or a RegExp', value);

    try {
      new CucumberExpression(pattern, this.#registry);
      return pattern;
    } catch (error) {
      const unknown = (error as { undefinedParameterTypeName?: string }).undefinedParameterTypeName;
      if (unknown === undefined) throw mistake(`${place()} cannot use the pattern "${pattern}". ${reasonOf(error)}`);

      const advice = `Add .parameter('${unknown}', /…/) before it, or write \\\\{ for a plain brace.`;
      throw mistake(`${place()} does not know the parameter {${unknown}} in "${pattern}". ${advice}`);
    }
  }

  #define(place: Place, parameter: Parameter): void {
    const { name, regexps } = parameter;
    const earlier = this.#parameters.get(name);
    if (earlier) {
      const lines = `${lineOf(earlier)} and ${lineOf(parameter)}`;
      throw mistake(`${place()} meets two parameters named {${name}}, at ${lines}. Share one, or rename one.`);
    }
    if (this.#registry.lookupByTypeName(name)) throw mistake(`${place()} cannot replace the built-in {${name}}.`);

    try {
      this.#registry.defineParameterType(new ParameterType(name, regexps, null));
    } catch (error) {
      throw mistake(`${place()} cannot define {${name}}. ${reasonOf(error)}`);
    }
    this.#parameters.set(name, parameter);
  }
}

export function asRegExps(place: Place, value: unknown): RegExp[] {
  const all: unknown[] = Array.isArray(value) ? [...value] : [value];
  return all.length > 0 && all.every(types.isRegExp) ? all : refuse(place, 'a RegExp, or an array of them', value);
}
