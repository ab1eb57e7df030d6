import { asLimit, asText, asWords, mistake, type Place, refuse } from '../base/mistake.ts';
import { REQUIREMENTS, type Requirements } from '../host/requirements.ts';
import type { Call } from '../journal/requirements.ts';
import { definitionOf } from '../layer/builder.ts';
import { tagMatcher } from '../results/scope.ts';
import { libraryOf } from '../story/binding.ts';
import { callerOf } from '../story/location.ts';
import { reasonToSkip } from '../story/skip.ts';
import { builtStories, type Rule } from './requirement-stories.ts';
import type { RequirementsBuilder } from './requirements-types.ts';

const at = (method: string) => () => `requirements(): .${method}()`;

function matcherOf(place: Place, expression: unknown): Rule['fits'] {
  const text = asText(place, 'a tag expression as its last argument', expression);
  try {
    return tagMatcher(text);
  } catch (error) {
    throw mistake(`${place()}: ${(error as Error).message}`);
  }
}

/** In a list of names, only its `@` can tell a tag expression from one more name. */
function namesAndExpression(given: unknown[]): [names: unknown[], expression?: unknown] {
  const last = given.at(-1);
  const hasExpression = given.length > 1 && typeof last === 'string' && last.includes('@');
  return hasExpression ? [given.slice(0, -1), last] : [given];
}

/** A text after the reason is a tag expression, but for what a variable such as `CI` holds, which is a condition. */
function skipAndExpression(given: unknown[]): [own: unknown[], expression?: unknown] {
  if (given.length > 2) return [given.slice(0, 2), given[2]];

  const isWording = (value: unknown) => typeof value === 'string' && !/^(true|1|)$/i.test(value);
  return given.length === 2 && given.every(isWording) ? [[given[0]], given[1]] : [given];
}

class Builder {
  readonly [REQUIREMENTS]: Requirements;
  readonly #call: Call;
  readonly #rules: readonly Rule[];

  constructor(call: Call, rules: readonly Rule[]) {
    this.#call = call;
    this.#rules = rules;
    this[REQUIREMENTS] = { ...call, build: (stories) => builtStories(stories, rules, call.location) };
  }

  steps(...given: unknown[]): Builder {
    const expression = given.length > 1 && typeof given.at(-1) === 'string' ? given.pop() : undefined;
    return this.#with('steps', { libraries: given.map((each) => libraryOf(at('steps'), each)) }, expression);
  }

  layer(layer: unknown, expression?: unknown): Builder {
    return this.#with('layer', { layer: definitionOf(at('layer'), layer) }, expression);
  }

  tag(...given: unknown[]): Builder {
    const [names, expression] = namesAndExpression(given);
    return this.#with('tag', { tags: asWords(at('tag'), names) }, expression);
  }

  requires(...given: unknown[]): Builder {
    const [names, expression] = namesAndExpression(given);
    return this.#with('requires', { requires: asWords(at('requires'), names) }, expression);
  }

  timeout(limit: unknown, expression?: unknown): Builder {
    return this.#with('timeout', { timeout: asLimit(at('timeout'), limit) }, expression);
  }

  skip(...given: unknown[]): Builder {
    const [own, expression] = skipAndExpression(given);
    const reason = reasonToSkip(at('skip'), own);
    const marks = reason === undefined ? {} : { skip: asReason(at('skip'), reason, expression) };
    return this.#with('skip', marks, expression);
  }

  failing(reason: unknown, expression?: unknown): Builder {
    return this.#with('failing', { failing: asReason(at('failing'), reason, expression) }, expression);
  }

  only(expression?: unknown): Builder {
    return this.#with('only', { only: true }, expression);
  }

  #with(method: string, marks: Rule['marks'], expression: unknown): Builder {
    const fits = expression === undefined ? () => true : matcherOf(at(method), expression);
    return new Builder(this.#call, [...this.#rules, { marks, fits }]);
  }
}

/** `.skip('@wip')` would skip every scenario, and the run would pass. */
function asReason(place: Place, reason: unknown, expression: unknown): string {
  const text = asText(place, 'a reason', reason);
  if (expression !== undefined || !/^(?:not\b|[\s(])*@/.test(text)) return text;
  throw mistake(`${place()} takes a reason first, and then the tag expression "${text}".`);
}

/**
 * The scenarios of the requirements, for `run()`: each runs on step libraries, unless it has a chain of its own.
 * `sources` are as in the `catalogue` setting, which is the default. One that starts with `./` or `../` is relative to
 * the calling file.
 */
export function requirements(...sources: readonly (string | readonly string[])[]): RequirementsBuilder;
export function requirements(...given: unknown[]): object {
  const place = () => 'requirements()';
  const sources = given.flat().map((source) => asText(place, 'sources as text', source));
  if (given.length > 0 && sources.length === 0) refuse(place, 'at least one source, or no argument', given[0]);
  return new Builder({ sources: given.length > 0 ? sources : undefined, location: callerOf(requirements) }, []);
}
