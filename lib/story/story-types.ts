import type { Layer } from '../layer/builder.ts';
import type { Empty, Extend, Merge } from '../layer/definition.ts';
import type { BuiltStory, Tools } from './definition.ts';
import type { Markable } from './marked-builder.ts';
import type { ReusableStep } from './reusable-step.ts';
import type { StepKind } from './step.ts';

/**
 * The arguments of a step: a text with or without a closure, or a reusable step. A lone argument has just one form,
 * so that the compiler's error for a reusable step names the key that is missing.
 */
type StepOf<Context, Returned> =
  | [textOrStep: string | ReusableStep<Context, Returned>]
  | [text: string, closure: ((context: Context, tools: Tools) => Returned) | undefined];

/** `.and()` and `.but()` have nothing to continue until there is a step. */
type Continuing<Kind, Arguments> = Kind extends StepKind ? Arguments : [aStepMustComeFirst: never];

interface Steps extends Markable {
  /** Gives the step before it a data table, header first. Its closure gets `tools.table` and `tools.records`. */
  table(rows: readonly (readonly (string | number | boolean)[])[]): this;
  /** Gives the step before it a doc string. Its closure gets `tools.docString`. */
  docString(text: string): this;
  /** Exempts the then before it from `corejet prove`, as when it rightly checks that nothing happened. */
  unprovable(reason: string): this;
  /** Gives the story as frozen data. */
  build(): BuiltStory;
}

/** What a step sees: `Sorted` if steps are sorted by kind, or `Written` under `.asWritten()`. */
type Seen<AsWritten, Sorted, Written> = AsWritten extends true ? Written : Sorted;

/** A context with the keys of some step libraries beneath its own. */
type Using<Libraries extends readonly AnyLibrary[], Context> = Merge<ContextOf<EntriesOfAll<Libraries>>, Context>;

/**
 * A story before its first scenario; every method returns a new builder. `Resources` come from its layer, `Given`
 * holds the keys that a given can count on, `Acted` adds those of the whens, and `Checked` those of the thens.
 */
export interface StoryBuilder<
  Resources = Empty,
  Given = Empty,
  Acted = Given,
  Checked = Acted,
  Kind = unknown,
  AsWritten = false,
> extends Steps {
  /** Runs the story's scenarios on this layer, with its resources in their context. */
  layer<Provided>(layer: Layer<Provided>): StoryBuilder<Provided, Given, Acted, Checked, Kind, AsWritten>;
  /** Gives each step that has no closure its definition in these libraries. Later closures see their context. */
  steps<Libraries extends readonly AnyLibrary[]>(
    ...libraries: Libraries
  ): StoryBuilder<
    Resources,
    Using<Libraries, Given>,
    Using<Libraries, Acted>,
    Using<Libraries, Checked>,
    Kind,
    AsWritten
  >;
  /** Turns the sorting of steps off: each scenario runs the whole background and then its own steps, as written. */
  asWritten(): StoryBuilder<Resources, Given, Acted, Checked, Kind, true>;
  /** Runs before each scenario. The keys of a returned plain object join the context. */
  setUp<Returned>(
    closure: (context: Resources, tools: Tools) => Returned,
  ): StoryBuilder<
    Resources,
    Extend<Given, Returned>,
    Extend<Acted, Returned>,
    Extend<Checked, Returned>,
    Kind,
    AsWritten
  >;
  /** Runs after each scenario, unless `setUp` threw. */
  tearDown(closure: (context: Merge<Resources, Given>, tools: Tools) => unknown): this;
  /** Adds a background step, which runs before all others in each scenario. */
  given<Returned = void>(
    ...step: StepOf<Merge<Resources, Seen<AsWritten, Given, Checked>>, Returned>
  ): StoryBuilder<
    Resources,
    Extend<Given, Returned>,
    Extend<Acted, Returned>,
    Extend<Checked, Returned>,
    'given',
    AsWritten
  >;
  /** Adds a background step, which runs before each scenario's first when. */
  when<Returned = void>(
    ...step: StepOf<Merge<Resources, Seen<AsWritten, Acted, Checked>>, Returned>
  ): StoryBuilder<Resources, Given, Extend<Acted, Returned>, Extend<Checked, Returned>, 'when', AsWritten>;
  /** Adds a background step, which runs last in each scenario. */
  then<Returned = void>(
    ...step: StepOf<Merge<Resources, Checked>, Returned>
  ): StoryBuilder<Resources, Given, Acted, Extend<Checked, Returned>, 'then', AsWritten>;
  /** Awaiting a builder gives the built story. */
  then(resolve: (story: BuiltStory) => unknown, reject: (error: unknown) => unknown): void;
  /** Adds a step of the same kind as the one before. */
  and<Returned = void>(
    ...step: Continuing<
      Kind,
      StepOf<
        Merge<
          Resources,
          Seen<AsWritten, Kind extends 'given' ? Given : Kind extends 'when' ? Acted : Checked, Checked>
        >,
        Returned
      >
    >
  ): StoryBuilder<
    Resources,
    Kind extends 'given' ? Extend<Given, Returned> : Given,
    Kind extends 'then' ? Acted : Extend<Acted, Returned>,
    Extend<Checked, Returned>,
    Kind,
    AsWritten
  >;
  /** The same as `and`. */
  but: this['and'];
  /** Starts a scenario. The calls that follow apply to it. */
  scenario(
    name: string,
  ): NewScenario<[Resources, Seen<AsWritten, Given, Checked>, Seen<AsWritten, Acted, Checked>], AsWritten>;
}

type NewScenario<Start extends [unknown, unknown, unknown], AsWritten> = ScenarioBuilder<
  Start,
  Start[0],
  Start[1],
  Start[2],
  unknown,
  AsWritten
>;

/**
 * A story with a scenario under way. Givens run before whens, so a given sees only `Given` until something has been
 * checked; the other steps see `All`, and so does a given under `.asWritten()`. `Start` is what the next scenario
 * begins with.
 */
export interface ScenarioBuilder<
  Start extends [unknown, unknown, unknown] = [Empty, Empty, Empty],
  Resources = Start[0],
  Given = Start[1],
  All = Start[2],
  Kind = unknown,
  StoryAsWritten = false,
  AsWritten = StoryAsWritten,
> extends Steps {
  /** Runs this scenario on this layer, in place of the story's. */
  layer<Provided>(
    layer: Layer<Provided>,
  ): ScenarioBuilder<Start, Provided, Given, All, Kind, StoryAsWritten, AsWritten>;
  /** Adds step libraries for this scenario alone. Later closures see their context. */
  steps<Libraries extends readonly AnyLibrary[]>(
    ...libraries: Libraries
  ): ScenarioBuilder<Start, Resources, Using<Libraries, Given>, Using<Libraries, All>, Kind, StoryAsWritten, AsWritten>;
  /** Turns the sorting of steps off: the whole background runs first, and then this scenario's steps, as written. */
  asWritten(): ScenarioBuilder<Start, Resources, Given, All, Kind, StoryAsWritten, true>;
  /** Makes this an outline: one scenario a row, with `<key>` filled in. Put it before the steps that use the row. */
  examples<Row extends object>(
    rows: readonly Row[],
  ): ScenarioBuilder<Start, Resources, Merge<Row, Given>, Merge<Row, All>, Kind, StoryAsWritten, AsWritten>;
  /** Adds a precondition. The keys of a plain object that its closure returns join the context. */
  given<Returned = void>(
    ...step: StepOf<Merge<Resources, Seen<AsWritten, Given, All>>, Returned>
  ): ScenarioBuilder<
    Start,
    Resources,
    Extend<Given, Returned>,
    Extend<All, Returned>,
    'given',
    StoryAsWritten,
    AsWritten
  >;
  /** Adds an action. Without a closure, a step leaves its scenario pending. */
  when<Returned = void>(
    ...step: StepOf<Merge<Resources, All>, Returned>
  ): ScenarioBuilder<Start, Resources, Given, Extend<All, Returned>, 'when', StoryAsWritten, AsWritten>;
  /** Adds a check. It fails by throwing; returning `false` does not fail it. */
  then<Returned = void>(
    ...step: StepOf<Merge<Resources, All>, Returned>
  ): ScenarioBuilder<Start, Resources, Extend<All, Returned>, Extend<All, Returned>, 'then', StoryAsWritten, AsWritten>;
  /** Awaiting a builder gives the built story. */
  then(resolve: (story: BuiltStory) => unknown, reject: (error: unknown) => unknown): void;
  /** Adds a step of the same kind as the one before. */
  and<Returned = void>(
    ...step: Continuing<
      Kind,
      StepOf<Merge<Resources, Kind extends 'given' ? Seen<AsWritten, Given, All> : All>, Returned>
    >
  ): ScenarioBuilder<
    Start,
    Resources,
    Kind extends 'when' ? Given : Extend<Given, Returned>,
    Extend<All, Returned>,
    Kind,
    StoryAsWritten,
    AsWritten
  >;
  /** The same as `and`. */
  but: this['and'];
  /** Starts the next scenario, with a fresh context. */
  scenario(name: string): NewScenario<Start, StoryAsWritten>;
}

// What a step library gives to those who use it, in types alone.
// Its context is kept as a union of `[key, value]`, which stays flat however often a key is returned again.

declare const provides: unique symbol;

export type Entry = [PropertyKey, unknown];

/** Any library made by `steps()`. */
export interface AnyLibrary<Entries extends Entry = Entry, Custom = unknown> {
  readonly [provides]: { readonly entries: Entries; readonly parameters: Custom };
}

export type EntriesOf<Context> = Context extends unknown
  ? { [Key in keyof Context]-?: [Key, Context[Key]] }[keyof Context]
  : never;

/**
 * Steps may come in any order, so a key that is given with several types has any of them.
 * The condition always holds: it makes the compiler show the keys, and not this name, in errors and declarations.
 */
export type ContextOf<Entries extends Entry> = [Entries] extends [unknown]
  ? { [Each in Entries as Each[0]]: Each[1] }
  : never;

export type EntriesOfAll<Libraries extends readonly AnyLibrary[]> = Libraries[number][typeof provides]['entries'];

export type ParametersOfAll<Libraries> = Libraries extends readonly [AnyLibrary<Entry, infer Custom>, ...infer Rest]
  ? Custom & ParametersOfAll<Rest>
  : unknown;
