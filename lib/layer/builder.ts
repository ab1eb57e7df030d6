import { callingFiles } from '../base/location.ts';
import { asClosure, asLimit, asText, asWords, type CallLabel, mistake, refuse } from '../base/mistake.ts';
import { processWide } from '../base/process-wide.ts';
import type { Empty, Extend, Hook, HookName, LayerDefinition, LayerTools, Merge, TestTools } from './definition.ts';

declare const provides: unique symbol;

/** Any layer whose tests see `Context`. Use it for parameters that take a layer. */
export interface Layer<Context = Empty> {
  readonly name: string;
  readonly [provides]: Context;
}

type Shared<Base> =
  Base extends LayerBuilder<infer Context, infer _, infer _Own, infer _Needs>
    ? Context
    : Base extends Layer<infer Context>
      ? Context
      : never;

type PerTest<Base> = Base extends Layer<infer Context> ? Context : never;

export type SharedByAll<Bases> = Bases extends readonly [infer First, ...infer Rest]
  ? Merge<SharedByAll<Rest>, Shared<First>>
  : Empty;

export type PerTestByAll<Bases> = Bases extends readonly [infer First, ...infer Rest]
  ? Merge<PerTestByAll<Rest>, PerTest<First>>
  : Empty;

/**
 * A layer under construction; every method returns a new one. `Context` is what `setUp` and `tearDown` see, and
 * `TestContext` is what tests and the per-test hooks see.
 */
export interface LayerBuilder<Context = Empty, TestContext = Context, Own = Empty, OwnPerTest = Empty>
  extends Layer<TestContext> {
  /** Runs once before a group of tests. The keys of a returned plain object become resources. */
  setUp<Returned>(
    hook: (context: Context, tools: LayerTools) => Returned,
  ): LayerBuilder<
    Extend<Context, Returned>,
    Merge<Extend<TestContext, Returned>, OwnPerTest>,
    Extend<Own, Returned>,
    OwnPerTest
  >;
  /** Runs once after the group, unless `setUp` threw. */
  tearDown(hook: (context: Context, tools: LayerTools) => unknown): this;
  /** Runs before each test. The keys of a returned plain object are resources for that test. */
  testSetUp<Returned>(
    hook: (context: TestContext, tools: TestTools) => Returned,
  ): LayerBuilder<Context, Extend<TestContext, Returned>, Own, Extend<OwnPerTest, Returned>>;
  /** Runs after each test, unless `testSetUp` threw. */
  testTearDown(hook: (context: TestContext, tools: TestTools) => unknown): this;
  /** Copies this layer's hooks onto other bases, under a new name. */
  rebase<const Bases extends readonly Layer[]>(
    name: string,
    bases: Bases,
  ): LayerBuilder<Merge<SharedByAll<Bases>, Own>, Merge<Merge<PerTestByAll<Bases>, Own>, OwnPerTest>, Own, OwnPerTest>;
  /** Tells the planner how many milliseconds it takes to bring this layer up, until that has been measured. */
  cost(milliseconds: number): this;
  /** Limits each of this layer's hooks, in place of the default of 120 seconds. */
  timeout(milliseconds: number): this;
  /** Keeps this layer on one worker, for a fixed port or a shared database. */
  exclusive(): this;
  /** Gives this layer a process of its own, for state that cannot be undone. */
  isolated(): this;
  /**
   * Lets `--watch` set this layer up before the next save, if its bases are marked too. It is your word that the layer
   * depends on nothing of the project but what its module imports.
   */
  keepWarm(): this;
  /** Skips the tests on this layer unless the run enables each resource with `--use` or `COREJET_USE`. */
  requires(...resources: string[]): this;
}

// Registered, so that a copy of corejet loaded as CommonJS knows the layers of one loaded as a module.
const DEFINITION = Symbol.for('corejet.layer');

export function definitionOf(label: CallLabel, value: unknown): LayerDefinition {
  const definition = (value as { [DEFINITION]?: LayerDefinition } | undefined)?.[DEFINITION];
  return definition ?? refuse(label, 'a layer made by layer()', value);
}

function nameAndBases(call: string, name: unknown, bases: unknown): Pick<LayerDefinition, 'name' | 'bases'> {
  const checked = asText(() => call, 'a name', name);
  const label = () => `layer "${checked}"`;
  if (!Array.isArray(bases)) refuse(label, 'its bases as an array', bases);
  return { name: checked, bases: Object.freeze(Array.from(bases, (base) => definitionOf(label, base))) };
}

/** The latest layer of each name that is marked with `.keepWarm()`. It need not be exported to be found here. */
export const warmLayers = processWide('warmLayers', new Map<string, LayerDefinition>());

function builderOf(given: LayerDefinition): object {
  const definition = given.keepWarm ? { ...given, keepWarm: callingFiles(builderOf) } : given;
  if (definition.keepWarm) warmLayers.set(definition.name, definition);

  const at = (method: string) => () => `layer "${definition.name}": .${method}()`;
  const changed = (change: Partial<LayerDefinition>) => builderOf({ ...definition, ...change });
  const hook = (name: HookName) => (closure: unknown) => {
    if (definition.hooks[name]) {
      throw mistake(`${at(name)()} was given twice. To add to a layer, build on it: layer('name', [base]).`);
    }
    return changed({ hooks: Object.freeze({ ...definition.hooks, [name]: asClosure<Hook>(at(name), closure) }) });
  };
  return Object.freeze({
    [DEFINITION]: Object.freeze(definition),
    name: definition.name,
    setUp: hook('setUp'),
    tearDown: hook('tearDown'),
    testSetUp: hook('testSetUp'),
    testTearDown: hook('testTearDown'),
    rebase: (name: unknown, bases: unknown) => changed(nameAndBases(at('rebase')(), name, bases)),
    cost: (cost: number) =>
      Number.isFinite(cost) && cost >= 0 ? changed({ cost }) : refuse(at('cost'), 'milliseconds, 0 or more', cost),
    timeout: (limit: unknown) => changed({ timeout: asLimit(at('timeout'), limit) }),
    exclusive: () => changed({ exclusive: true }),
    isolated: () => changed({ isolated: true }),
    keepWarm: () => changed({ keepWarm: [] }),
    requires: (...names: unknown[]) =>
      changed({ requires: Object.freeze([...definition.requires, ...asWords(at('requires'), names)]) }),
  });
}

/**
 * Starts a fixture that tests share. It is set up as rarely as possible, on top of its bases.
 *
 * ```ts
 * > const store = layer('store').setUp(() => ({ rows: new Map() }))
 * > const seeded = layer('seeded', [store]).testSetUp(({ rows }) => { rows.set('ada', 1) })
 * > seeded.name
 * 'seeded'
 * ```
 */
export function layer<const Bases extends readonly Layer[] = []>(
  name: string,
  bases?: Bases,
): LayerBuilder<SharedByAll<Bases>, PerTestByAll<Bases>>;
export function layer(name: unknown, bases: unknown = []): object {
  return builderOf({ ...nameAndBases('layer()', name, bases), hooks: Object.freeze({}), requires: Object.freeze([]) });
}
