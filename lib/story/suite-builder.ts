import { callerOf } from '../base/location.ts';
import { asClosure, asText, type CallLabel, mistake } from '../base/mistake.ts';
import type { Layer } from '../layer/builder.ts';
import type { Empty, Extend, Merge, Resources as Values } from '../layer/definition.ts';
import type { BuiltSuite, BuiltTest, Closure, Tools } from './definition.ts';
import { noteMade, noteUsed } from './dropped.ts';
import { append, asRows, type List, type Markable, MarkedBuilder, NONE, toArray } from './marked-builder.ts';
import { rowNames } from './outline.ts';

/** Plain tests on layers; every method returns a new builder. */
export interface SuiteBuilder<Resources = Empty, Own = Empty, Started = false> extends Markable {
  /** Runs the suite on this layer; after a `.test()`, that test alone. */
  layer<Provided>(layer: Layer<Provided>): SuiteBuilder<Started extends true ? Resources : Provided, Own, Started>;
  /** Runs before each test. The keys of a returned plain object join the context. */
  setUp<Returned>(
    closure: (context: Resources, tools: Tools) => Returned,
  ): SuiteBuilder<Resources, Extend<Own, Returned>, Started>;
  /** Runs after each test, unless `setUp` threw. */
  tearDown(closure: (context: Merge<Resources, Own>, tools: Tools) => unknown): this;
  /** Adds a test. Without a closure it is pending. */
  test(
    name: string,
    closure?: (context: Merge<Resources, Own>, tools: Tools) => unknown,
  ): SuiteBuilder<Resources, Own, true>;
  /** Makes one test a row of the `.test(name)` before it, with `<key>` filled in and the row in its context. */
  examples<Row extends object>(
    rows: readonly Row[],
    closure?: (context: Merge<Resources, Merge<Row, Own>>, tools: Tools) => unknown,
  ): this;
  /** Gives the suite as frozen data. */
  build(): BuiltSuite;
}

type SuiteDraft = Omit<BuiltSuite, 'tests'>;

interface TestDraft extends BuiltTest {
  readonly rows?: readonly Values[];
}

function testsFrom({ rows, ...test }: TestDraft): BuiltTest[] {
  if (!rows) return [test];
  return rowNames(test.name, rows).map((name, index) => ({ ...test, name, row: rows[index] }));
}

class Builder extends MarkedBuilder {
  readonly #suite: SuiteDraft;
  readonly #tests: List<TestDraft>;

  constructor(suite: SuiteDraft, tests: List<TestDraft>) {
    super();
    this.#suite = suite;
    this.#tests = tests;
  }

  protected get whole(): SuiteDraft {
    return this.#suite;
  }

  protected get part(): TestDraft | undefined {
    return this.#tests?.last;
  }

  protected with(change: Partial<TestDraft>): this {
    const tests = this.#tests;
    const changed = tests
      ? new Builder(this.#suite, append(tests.earlier, { ...tests.last, ...change }))
      : new Builder({ ...this.#suite, ...change }, undefined);
    return noteMade(changed as this, this, change);
  }

  protected at(method: string): CallLabel {
    return () => `suite "${this.#suite.name}": .${method}()`;
  }

  test(name: unknown, ...closure: unknown[]): Builder {
    const test = {
      name: asText(this.at('test'), 'a name', name),
      ...(closure.length > 0 && { closure: asClosure<Closure>(this.at('test'), closure[0]) }),
      location: callerOf(this.test),
      tags: NONE,
      requires: NONE,
    };
    return noteMade(new Builder(this.#suite, append(this.#tests, test)), this);
  }

  examples(rows: unknown, ...closure: unknown[]): this {
    const label = this.at('examples');
    const test = this.part;
    if (!test) throw mistake(`${label()} must follow a test, as in .test(name).examples(rows, closure).`);
    const added = asRows(label, rows);
    if (closure.length > 0 && test.closure) {
      throw mistake(
        `${label()} has a closure, and the test "${test.name}" has one already. Start another .test(name).`,
      );
    }

    return this.with({
      rows: (test.rows ?? []).concat(added),
      ...(closure.length > 0 && { closure: asClosure<Closure>(label, closure[0]) }),
    });
  }

  build(): BuiltSuite {
    noteUsed(this);
    const tests = toArray(this.#tests)
      .flatMap(testsFrom)
      .map((test) => Object.freeze(test));
    return Object.freeze({ ...this.#suite, tests: Object.freeze(tests) });
  }
}

/**
 * Starts a group of plain tests that share layers with stories, and stay out of the catalogue.
 *
 * ```ts
 * > import { layer } from 'corejet'
 * > const store = layer('store').setUp(() => ({ rows: new Map() }))
 * > const checks = suite('store').layer(store).test('takes a row', ({ rows }) => { rows.set('ada', 1) })
 * > checks.build().tests.map((test) => test.name)
 * [ 'takes a row' ]
 * ```
 */
export function suite(name: string): SuiteBuilder;
export function suite(name: unknown): object {
  const checked = asText(() => 'suite()', 'a name', name);
  const draft: SuiteDraft = { kind: 'suite', name: checked, location: callerOf(suite), tags: NONE, requires: NONE };
  return noteMade(new Builder(draft, undefined));
}
