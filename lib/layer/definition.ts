/** The second argument of a layer's `setUp` and `tearDown`. */
export interface LayerTools {
  /** Aborts when time is up or the run is interrupted. */
  readonly signal: AbortSignal;
  /** The index of this worker, from 0: use it in ports and database names. */
  readonly worker: number;
  /** Registers a cleanup. Cleanups run last-in first-out after the matching tear-down, also if the set-up throws. */
  defer(cleanup: () => unknown): void;
  /** Stops here, and leaves the tests concerned pending with this reason. */
  skip(reason: string): never;
}

/** The second argument of a layer's `testSetUp` and `testTearDown`. */
export interface TestTools extends LayerTools {
  /** The id of this test's story, or the name of its suite. */
  readonly story: string;
  /** The name of this scenario or test. */
  readonly name: string;
  /** Its tags, with those of its story or suite. */
  readonly tags: readonly string[];
  /** Its time limit, in milliseconds. */
  readonly timeout: number;
  /** Whether the test has failed so far. Tear-downs use it to attach evidence. */
  readonly failed: boolean;
  /** Adds text, bytes or JSON data to this test's result. */
  attach(name: string, content: unknown, mediaType?: string): void;
}

export type TestFacts = Pick<TestTools, 'story' | 'name' | 'tags' | 'timeout'>;

export const DEFAULT_HOOK_TIMEOUT = 120_000;

export const HOOKS = ['setUp', 'tearDown', 'testSetUp', 'testTearDown'] as const;
export type HookName = (typeof HOOKS)[number];

export type Hook = (context: Resources, tools: LayerTools) => unknown;

/** What planning needs to know of a layer. It holds no closures, so it can be rebuilt in another process. */
export interface LayerNode {
  readonly name: string;
  readonly bases: readonly LayerNode[];
  readonly cost?: number;
  readonly exclusive?: boolean;
  readonly isolated?: boolean;
  /** Set by `.keepWarm()`: the user's files that were on the stack when the layer was made, innermost first. */
  readonly keepWarm?: readonly string[];
}

export interface LayerDefinition extends LayerNode {
  readonly bases: readonly LayerDefinition[];
  readonly hooks: Readonly<Partial<Record<HookName, Hook>>>;
  readonly timeout?: number;
  readonly requires: readonly string[];
}

/** The cost that a layer states, or 0 if it has nothing to set up or tear down. */
export function declaredCost(layer: LayerNode | LayerDefinition): number | undefined {
  const isFree = 'hooks' in layer && !layer.hooks.setUp && !layer.hooks.tearDown;
  return layer.cost ?? (isFree ? 0 : undefined);
}

export type Resources = Readonly<Record<string, unknown>>;

/** A context with no keys. This form leaves no name of ours in the declarations that a user's compiler writes. */
export type Empty = NonNullable<unknown>;

type Method = (...parameters: never[]) => unknown;
type MethodsOf<Value> = { [Key in keyof Value]-?: NonNullable<Value[Key]> extends Method ? Key : never }[keyof Value];

// Types do not tell a plain object from an instance, so a named type with methods is taken for an instance.
type Plain<Value> =
  Value extends Record<string, unknown>
    ? Value
    : Value extends Method | Error
      ? never
      : Value extends object
        ? [MethodsOf<Value>] extends [never]
          ? Value
          : never
        : never;

export type KeysAdded<Value> = 0 extends 1 & Value
  ? Empty
  : [Plain<Value>] extends [never]
    ? Empty
    : [Value] extends [Plain<Value>]
      ? Value
      : Partial<Plain<Value>>;

type Replaced<Old, New> = {
  [Key in keyof Old & keyof New]: [Old[Key], New[Key]] extends [New[Key], Old[Key]] ? never : Key;
}[keyof Old & keyof New];

type Overlay<Old, New> = {
  [Key in keyof New]: Key extends keyof Old
    ? Empty extends Pick<New, Key>
      ? Old[Key] | New[Key]
      : New[Key]
    : New[Key];
};

/** `Old` with the keys of `New` laid over it. Intersections stay flat, which keeps long chains cheap to check. */
export type Merge<Old, New> = [Replaced<Old, New>] extends [never]
  ? Old & New
  : Omit<Old, keyof New> & Overlay<Old, New>;

/** The context after a closure that returns `Returned`. */
export type Extend<Context, Returned> = Merge<Context, KeysAdded<Awaited<Returned>>>;

/** The same as `{ ...base, ...change }`, which in Node 20 is seven times as slow. For code that runs for each test. */
export const overlaid = <Base extends object, Change extends object>(base: Base, change: Change): Base & Change =>
  Object.assign({}, base, change);
