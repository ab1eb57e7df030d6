import { callerOf, type Location } from '../base/location.ts';
import { asLimit, asText, asWords, type CallLabel, mistake, refuse } from '../base/mistake.ts';
import { warnAt } from '../base/warnings.ts';
import { REQUIREMENTS } from '../host/requirements.ts';
import type { Requirements } from '../host/story-loader.ts';
import type { Call, StoryToRun } from '../journal/requirements.ts';
import { definitionOf, type Layer } from '../layer/builder.ts';
import { overlaid } from '../layer/definition.ts';
import { tagMatcher } from '../results/scope.ts';
import { type BuiltScenario, type BuiltStory, libraryOf, type Marks, type WithLibraries } from '../story/definition.ts';
import { skipOf } from '../story/marked-builder.ts';
import type { AnyLibrary } from '../story/story-types.ts';

/** Each method may end with a tag expression, such as `'@wip and not @fast'`, and then holds only for what fits it. */
export interface RequirementsBuilder {
  readonly [REQUIREMENTS]: unknown;
  /** Adds libraries, from which the steps get their closures. */
  steps(...libraries: AnyLibrary[] | [...AnyLibrary[], tags: string]): RequirementsBuilder;
  /** Sets a layer to stand on, besides those of the libraries. Of several that fit, the last counts. */
  layer<Resources>(layer: Layer<Resources>, tags?: string): RequirementsBuilder;
  /** Adds tags. The last of several arguments is a tag expression if it has an `@`. */
  tag(...tags: string[]): RequirementsBuilder;
  /** Skips scenarios unless the run enables each resource. The last of several is a tag expression if it has an `@`. */
  requires(...resources: string[]): RequirementsBuilder;
  /** Sets the time limit of each scenario. */
  timeout(milliseconds: number, tags?: string): RequirementsBuilder;
  /** Leaves scenarios pending, with this reason. */
  skip(reason: string, tags?: string): RequirementsBuilder;
  /** Leaves scenarios pending if the condition holds. */
  skip(reason: string, condition: boolean | undefined, tags?: string): RequirementsBuilder;
  skip(condition: boolean | undefined, reason: string, tags?: string): RequirementsBuilder;
  /** Marks a known defect: it counts as failed, but fails the run only if it passes. */
  failing(reason: string, tags?: string): RequirementsBuilder;
  /** Runs these scenarios alone, under `node --test --test-only` or `corejet run`. */
  only(tags?: string): RequirementsBuilder;
}

type RuleMarks = Omit<Marks, 'location'> & WithLibraries;

/** One call of a method of `requirements()`. */
interface Rule {
  readonly marks: Partial<RuleMarks>;
  readonly fits: (tags: readonly string[]) => boolean;
}

/** Lists add up, and of anything else the last counts. */
function combinedMarks(rules: readonly Rule[]): RuleMarks {
  const all = rules.map(({ marks }) => marks);
  return Object.assign({}, ...all, {
    tags: [...new Set(all.flatMap(({ tags = [] }) => tags))],
    requires: all.flatMap(({ requires = [] }) => requires),
    conditionalSkips: all.flatMap(({ conditionalSkips = [] }) => conditionalSkips),
    libraries: [...new Set(all.flatMap(({ libraries = [] }) => libraries))],
  });
}

/** Scenarios that fit the same rules share one list of libraries, by which their matcher is found again. */
function marksByTags(rules: readonly Rule[]): (tags: readonly string[]) => RuleMarks {
  const known = new Map<string, RuleMarks>();

  return (tags) => {
    const verdicts = rules.map(({ fits }) => fits(tags));
    const key = verdicts.join();
    if (!known.has(key)) known.set(key, combinedMarks(rules.filter((_, at) => verdicts[at])));
    return known.get(key)!;
  };
}

/** A mistyped tag would turn its libraries off, and leave their scenarios pending. */
function warnOfUnmatchedTags(stories: readonly StoryToRun[], rules: readonly Rule[], call: Location): void {
  const scenarios = stories.flatMap((story) => story.scenarios);
  const fitsNone = ({ marks, fits }: Rule) => marks.libraries && !scenarios.some(({ tags = [] }) => fits(tags));
  if (scenarios.length > 0 && rules.some(fitsNone)) warnAt(call, 'A tag expression of .steps() fits no scenario.');
}

/** `call` is where `requirements()` stands, which is the place of whatever has no line of its own. */
function builtStories(stories: readonly StoryToRun[], rules: readonly Rule[], call: Location): BuiltStory[] {
  const marksOf = marksByTags(rules);
  warnOfUnmatchedTags(stories, rules, call);

  return stories.map(({ id, title, place, link, scenarios }) => {
    const locationAt = (line?: number) => (place ? { file: place.file, line: line ?? place.line, column: 1 } : call);
    const built = scenarios.map(({ name, steps, tags = [], line }): BuiltScenario => {
      const marks = marksOf(tags);
      const allTags = tags.length > 0 ? [...new Set([...tags, ...marks.tags])] : marks.tags;
      return overlaid(marks, { name, steps, tags: allTags, location: locationAt(line) });
    });

    return {
      kind: 'story',
      id,
      title,
      ticket: link,
      location: locationAt(),
      tags: [],
      requires: [],
      asWritten: true,
      steps: [],
      scenarios: built,
    };
  });
}

const at = (method: string) => () => `requirements(): .${method}()`;

function matcherOf(label: CallLabel, expression: unknown): Rule['fits'] {
  const text = asText(label, 'a tag expression as its last argument', expression);
  try {
    return tagMatcher(text);
  } catch (error) {
    throw mistake(`${label()}: ${(error as Error).message}`);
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
    const { reason, holds, isConditional } = skipOf(at('skip'), own);
    const marks = {
      ...(holds && { skip: asReason(at('skip'), reason, expression) }),
      ...(isConditional && { conditionalSkips: [reason] }),
    };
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
function asReason(label: CallLabel, reason: unknown, expression: unknown): string {
  const text = asText(label, 'a reason', reason);
  if (expression !== undefined || !/^(?:not\b|[\s(])*@/.test(text)) return text;
  throw mistake(`${label()} takes a reason first, and then the tag expression "${text}".`);
}

/**
 * The scenarios of the requirements, for `run()`: each runs on step libraries, unless it has a chain of its own.
 * `sources` are as in the `catalogue` setting, which is the default. One that starts with `./` or `../` is relative to
 * the calling file.
 */
export function requirements(...sources: readonly (string | readonly string[])[]): RequirementsBuilder;
export function requirements(...given: unknown[]): object {
  const label = () => 'requirements()';
  const sources = given.flat().map((source) => asText(label, 'sources as text', source));
  if (given.length > 0 && sources.length === 0) refuse(label, 'at least one source, or no argument', given[0]);
  return new Builder({ sources: given.length > 0 ? sources : undefined, location: callerOf(requirements) }, []);
}
