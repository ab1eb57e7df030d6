import { decode } from '../base/decode.ts';
import { InputError, reading } from '../base/input-error.ts';
import { asText, mistake, type Place, refuse } from '../base/mistake.ts';
import { directoryFor, portable } from '../base/paths.ts';
import type { Layer } from '../layer/builder.ts';
import type { Empty, Extend, Merge } from '../layer/definition.ts';
import type { BuiltSuite, BuiltTest, Marks, Surroundings, Tools } from '../story/definition.ts';
import { callerOf, type Location } from '../story/location.ts';
import { type Markable, MarkedBuilder, NONE } from '../story/marked-builder.ts';
import { type Checker, checker } from './checker.ts';
import { chosenExercises, type Document, documentsOf, type Found, hasPlainExample } from './documents.ts';
import { type DoctestOption, optionsOf } from './example.ts';
import type { Manner } from './exercise.ts';
import { exercisesOf } from './find-examples.ts';

/** Doctests under construction; every method returns a new builder. */
export interface DoctestBuilder<Resources = Empty, Own = Empty> extends Markable {
  /** Runs the examples on this layer, with its resources as variables. */
  layer<Provided>(layer: Layer<Provided>): DoctestBuilder<Provided, Own>;
  /** Adds variables. Each test starts from these, whatever an earlier one assigned. */
  globals(variables: object): this;
  /** Runs before each test. The keys of a returned plain object become variables. */
  setUp<Returned>(
    closure: (context: Resources, tools: Tools) => Returned,
  ): DoctestBuilder<Resources, Extend<Own, Returned>>;
  /** Runs after each test, unless `setUp` threw. */
  tearDown(closure: (context: Merge<Resources, Own>, tools: Tools) => unknown): this;
  /** Sets options for all examples. One example overrides them with a comment such as `// doctest: -ELLIPSIS`. */
  options(...options: DoctestOption[]): this;
  /** Normalises expected and actual output, after any checker given before. */
  checker(checker: Checker): this;
  /** Gives a suite for each document. */
  build(): readonly BuiltSuite[];
}

interface Draft extends Marks, Surroundings {
  readonly documents: readonly Document[];
  readonly manner: Manner;
}

function orMistake<Value>(work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? mistake(`doctest(): ${error.message}`) : error;
  }
}

class Builder extends MarkedBuilder {
  protected readonly whole: Draft;
  protected readonly part = undefined;

  constructor(draft: Draft) {
    super();
    this.whole = draft;
  }

  protected with(change: Partial<Draft>): this {
    return new Builder({ ...this.whole, ...change }) as this;
  }

  protected at(method: string): Place {
    return () => `doctest "${this.whole.documents[0]!.name}": .${method}()`;
  }

  globals(variables: unknown): this {
    if (typeof variables !== 'object' || variables === null) refuse(this.at('globals'), 'an object', variables);
    return this.#inManner({ globals: { ...this.whole.manner.globals, ...variables } });
  }

  options(...words: string[]): this {
    return this.#inManner({ options: { ...this.whole.manner.options, ...orMistake(() => optionsOf(words)) } });
  }

  checker(added: Checker): this {
    if (typeof added?.normalise !== 'function') refuse(this.at('checker'), 'a checker made by checker()', added);
    return this.#inManner({ normalise: checker([this.whole.manner.normalise, added]).normalise });
  }

  build(): readonly BuiltSuite[] {
    const { documents, manner, ...marks } = this.whole;
    const suites = documents.map((document) => {
      const tests = chosenExercises(document, manner.options).map((exercise) =>
        Object.freeze<BuiltTest>({
          name: exercise.name,
          location: { file: document.file, line: exercise.examples[0]!.line, column: 1 },
          tags: NONE,
          requires: NONE,
          // The compiler is loaded only if an example is to run.
          closure: async (context, tools) =>
            (await import('./exercise.ts')).perform(exercise, document, manner, context, tools),
        }),
      );
      return Object.freeze({ ...marks, kind: 'suite' as const, name: document.name, tests: Object.freeze(tests) });
    });
    const withTests = suites.filter(({ tests }) => tests.length > 0);
    if (withTests.length === 0) throw mistake(`doctest "${documents[0]!.name}" has no example under -ALL_EXAMPLES.`);
    return Object.freeze(withTests);
  }

  #inManner(change: Partial<Manner>): this {
    return this.with({ manner: { ...this.whole.manner, ...change } });
  }
}

export function builderOf({ documents, needsAll }: Found, location: Location, correcting?: boolean): DoctestBuilder {
  const manner = { options: needsAll ? { ALL_EXAMPLES: true } : {}, globals: {}, normalise: String, correcting };
  return new Builder({ documents, manner, location, tags: NONE, requires: NONE }) as DoctestBuilder;
}

/**
 * Makes tests of the examples in Markdown, source or text files; pass them to `run()`. A path or glob that starts with
 * `./` or `../` is relative to the calling file, and any other to the working directory.
 */
export function doctest(...filesOrGlobs: readonly (string | readonly string[])[]): DoctestBuilder {
  const location = callerOf(doctest);
  const patterns = filesOrGlobs.flat().map((pattern) => asText(() => 'doctest()', 'paths or globs', pattern));
  if (patterns.some((pattern) => pattern.includes('\n')))
    throw mistake('doctest() takes paths. For a text, use doctest.text().');
  const directoryOf = (pattern: string) => directoryFor(pattern, location.file);
  return builderOf(
    orMistake(() => documentsOf(patterns, directoryOf)),
    location,
  );
}

/**
 * Makes a test of the examples in a text. Its imports and its line numbers count from the call.
 *
 * ```ts
 * > doctest.text('sums', '> 1 + 1\n2').build()[0].name
 * 'sums'
 * ```
 */
doctest.text = function text(name: string, examples: string): DoctestBuilder {
  const location = callerOf(text);
  const { file, line } = location;
  asText(() => 'doctest.text()', 'a name', name);
  const content = decode(asText(() => `doctest "${name}"`, 'a text after its name', examples));
  const exercises = orMistake(() => reading(portable(file), () => exercisesOf(content, '', line)));
  if (exercises.length === 0)
    throw mistake(`doctest "${name}" has no example. An example starts with "> " or ends with "//=> value".`);
  const documents = [{ name, file, isModule: false, exercises }];
  return builderOf({ documents, needsAll: !hasPlainExample(exercises) }, location);
};
