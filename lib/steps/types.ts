import type { Layer } from '../layer/builder.ts';
import type { Empty, Extend, KeysAdded, Merge } from '../layer/definition.ts';
import type { Tools } from '../story/definition.ts';
import type { AnyLibrary, ContextOf, EntriesOf, EntriesOfAll, Entry, ParametersOfAll } from '../story/story-types.ts';

// Reads the parameters of a Cucumber expression from its text, in types alone.

/** What Cucumber's own parameters give. */
interface BuiltIn {
  '': string;
  word: string;
  string: string;
  int: number;
  float: number;
  double: number;
  byte: number;
  short: number;
  long: number;
  biginteger: bigint;
  bigdecimal: string;
}

/** Whether the text ends in a backslash that is not itself escaped. */
type EndsInEscape<Text> = Text extends `${infer Start}\\\\`
  ? EndsInEscape<Start>
  : Text extends `${string}\\`
    ? true
    : false;

/** The names between braces, in order. */
type NamesIn<Text, Found extends string[] = []> = Text extends `${infer Before}{${infer Rest}`
  ? EndsInEscape<Before> extends true
    ? NamesIn<Rest, Found>
    : Rest extends `${infer Name}}${infer After}`
      ? NamesIn<After, [...Found, Name]>
      : Found
  : Found;

type ValueOf<Name, Custom> = Name extends keyof BuiltIn
  ? BuiltIn[Name]
  : Name extends keyof Custom
    ? Custom[Name]
    : unknown;

type ValuesOf<Names extends string[], Custom> = { [Index in keyof Names]: ValueOf<Names[Index], Custom> };

type UnknownNames<Pattern, Custom> = Exclude<NamesIn<Pattern>[number], keyof BuiltIn | keyof Custom> & string;

/** The pattern itself, or else a sentence for the compiler to show in its error. */
type Checked<Pattern, Custom> = [UnknownNames<Pattern, Custom>] extends [never]
  ? Pattern
  : `There is no parameter {${UnknownNames<Pattern, Custom>}}. Define it first, with .parameter()`;

/** Nothing is known of the parameters. A method, unlike a function, lets them be annotated with any type. */
interface Unread<Context, Returned> {
  closure(context: Context, ...parametersAndTools: unknown[]): Returned;
}

/**
 * The closure of a definition with this pattern. `Custom` holds the value of each custom parameter, by name.
 * Types cannot count the groups of a RegExp, so each of its arguments may be used as a group or as the tools.
 */
type ClosureFor<Pattern, Custom, Context, Returned> = [Pattern] extends [RegExp]
  ? (context: Context, ...groupsAndTools: (string & Tools)[]) => Returned
  : string extends Pattern
    ? Unread<Context, Returned>['closure']
    : (context: Context, ...parameters: [...ValuesOf<NamesIn<Pattern>, Custom>, Tools]) => Returned;

declare const soFar: unique symbol;

/** What the next definition starts from. */
interface SoFar<Entries extends Entry = Entry, Context = unknown> {
  readonly [soFar]: { readonly entries: Entries; readonly context: Context };
}

/** A group of a RegExp that a closure hands on is only a string. */
type Handed<Each> = Each extends [infer Key extends PropertyKey, infer Value]
  ? [Key, [Value] extends [string & Tools] ? (0 extends 1 & Value ? Value : string) : Value]
  : never;

// The entries come from `this`. As an argument of the type, the compiler would go through them all many times a call.
type Define<Resources, Own, Custom> = <Self extends SoFar, Pattern extends string | RegExp, Returned = void>(
  this: Self,
  pattern: Checked<Pattern, Custom>,
  closure?: ClosureFor<Pattern, Custom, Self[typeof soFar]['context'], Returned>,
) => StepsBuilder<
  Resources,
  Own,
  Self[typeof soFar]['entries'] | Handed<EntriesOf<KeysAdded<Awaited<Returned>>>>,
  Custom
>;

/**
 * A library of step definitions; every method returns a new one. `Resources` come from its layers and `Own` from its
 * `setUp`. `Entries` is a union of `[key, value]`, from its definitions and from the libraries that it builds on.
 * `Custom` holds the value of each custom parameter, by name.
 */
export interface StepsBuilder<Resources = Empty, Own = Empty, Entries extends Entry = never, Custom = Empty>
  extends AnyLibrary<EntriesOf<Merge<Resources, Own>> | Entries, Custom>,
    SoFar<Entries, ContextOf<EntriesOf<Merge<Resources, Own>> | Entries>> {
  /** A scenario that uses a step of this library runs on this layer, with its resources in the context. */
  layer<Provided>(layer: Layer<Provided>): StepsBuilder<Merge<Resources, Provided>, Own, Entries, Custom>;
  /** Builds on other libraries: their definitions, parameters and context are this one's too. */
  steps<Others extends readonly AnyLibrary[]>(
    ...others: Others
  ): StepsBuilder<Resources, Own, Entries | EntriesOfAll<Others>, Custom & ParametersOfAll<Others>>;
  /** Runs before each scenario that uses this library. The keys of a returned plain object join the context. */
  setUp<Returned>(
    closure: (context: Merge<ContextOf<Entries>, Resources>, tools: Tools) => Returned,
  ): StepsBuilder<Resources, Extend<Empty, Returned>, Entries, Custom>;
  /** Runs after each scenario that uses this library, unless `setUp` threw. */
  tearDown(closure: (context: Merge<ContextOf<Entries>, Merge<Resources, Own>>, tools: Tools) => unknown): this;
  /** Defines `{name}` for later patterns. Its value is what `transform` gives, awaited, or else the matched text. */
  parameter<Name extends string, Value = string>(
    name: Name,
    regexp: RegExp | readonly RegExp[],
    transform?: (...groups: string[]) => Value,
  ): StepsBuilder<Resources, Own, Entries, Custom & Record<Name, Awaited<Value>>>;
  /** Defines a precondition. Its closure is `(context, ...parameters, tools)`; without one, it is pending. */
  given: Define<Resources, Own, Custom>;
  /** Defines an action. The keys of a plain object that its closure returns join the context. */
  when: Define<Resources, Own, Custom>;
  /** Defines a check. It fails by throwing, or by returning `false`. */
  then: Define<Resources, Own, Custom>;
  /** Exempts the then before it from `corejet prove`, as when it rightly checks that nothing happened. */
  unprovable(reason: string): this;
}
