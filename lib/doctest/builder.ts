import { decode } from '../base/decode.ts';
import { InputError, reading } from '../base/input-error.ts';
import { callerOf, type Location } from '../base/location.ts';
import { asText, type CallLabel, mistake, refuse } from '../base/mistake.ts';
import { directoryFor, portable } from '../base/paths.ts';
import type { Layer } from '../layer/builder.ts';
import type { Empty, Extend, Merge } from '../layer/definition.ts';
import type { BuiltSuite, BuiltTest, Marks, TestHooks, Tools } from '../story/definition.ts';
import { type Markable, MarkedBuilder, NONE } from '../story/marked-builder.ts';
import { type Checker, checker } from './checker.ts';
import { chosenGroups, type Document, documentsOf, type Found, hasPlainExample } from './documents.ts';
import { type DoctestOption, optionsOf } from './example.ts';
import { exampleGroupsOf } from './find-examples.ts';
import type { RunOptions } from './run-examples.ts';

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

interface Draft extends Marks, TestHooks {
  readonly documents: readonly Document[];
  readonly runOptions: RunOptions;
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

  protected at(method: string): CallLabel {
    return () => `doctest "${this.whole.documents[0]!.name}": .${method}()`;
  }

  globals(variables: unknown): this {
    if (typeof variables !== 'object' || variables === null) refuse(this.at('globals'), 'an object', variables);
    return this.#withRunOptions({ globals: { ...this.whole.runOptions.globals, ...variables } });
  }

  options(...words: string[]): this {
    return this.#withRunOptions({
      options: { ...this.whole.runOptions.options, ...orMistake(() => optionsOf(words)) },
    });
  }

  checker(added: Checker): this {
    if (typeof added?.normalise !== 'function') refuse(this.at('checker'), 'a checker made by checker()', added);
    return this.#withRunOptions({ normalise: checker([this.whole.runOptions.normalise, added]).normalise });
  }

  build(): readonly BuiltSuite[] {
    const { documents, runOptions, ...marks } = this.whole;
    const suites = documents.map((document) => {
      const tests = chosenGroups(document, runOptions.options).map((group) =>
        Object.freeze<BuiltTest>({
          name: group.name,
          location: { file: document.file, line: group.examples[0]!.line, column: 1 },
          tags: NONE,
          requires: NONE,
          // The compiler is loaded only if an example is to run.
          closure: async (context, tools) =>
            (await import('./run-examples.ts')).runExamples(group, document, runOptions, context, tools),
        }),
      );
      return Object.freeze({ ...marks, kind: 'suite' as const, name: document.name, tests: Object.freeze(tests) });
    });
    const withTests = suites.filter(({ tests }) => tests.length > 0);
    if (withTests.length === 0) throw mistake(`doctest "${documents[0]!.name}" has no example under -ALL_EXAMPLES.`);
    return Object.freeze(withTests);
  }

  #withRunOptions(change: Partial<RunOptions>): this {
    return this.with({ runOptions: { ...this.whole.runOptions, ...change } });
  }
}

export function builderOf({ documents, needsAll }: Found, location: Location, correcting?: boolean): DoctestBuilder {
  const runOptions = { options: needsAll ? { ALL_EXAMPLES: true } : {}, globals: {}, normalise: String, correcting };
  return new Builder({ documents, runOptions, location, tags: NONE, requires: NONE }) as DoctestBuilder;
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
  const groups = orMistake(() => reading(portable(file), () => exampleGroupsOf(content, '', line)));
  if (groups.length === 0)
    throw mistake(`doctest "${name}" has no example. An example starts with "> " or ends with "//=> value".`);
  const documents = [{ name, file, isModule: false, groups }];
  return builderOf({ documents, needsAll: !hasPlainExample(groups) }, location);
};
