import type { TestContext } from 'node:test';
import type { Location } from '../base/location.ts';
import { type CallLabel, refuse } from '../base/mistake.ts';
import type { LayerDefinition, Resources, TestTools } from '../layer/definition.ts';
import type { OpenStep, StepUsage } from './result.ts';
import type { StepKind, StepText, Table } from './step.ts';

/** The second argument of a step, a test, and a story's `setUp` and `tearDown`. */
export interface Tools extends TestTools {
  /** This step's data table. Throws if it has none. */
  readonly table: Table;
  /** The table's rows after the first, each keyed by the first. Throws if there is no table, or a header repeats. */
  readonly records: readonly Readonly<Record<string, string>>[];
  /** This step's doc string. Throws if it has none. */
  readonly docString: string;
  /** The context that node:test gives this test, for `test.mock`. */
  readonly test: TestContext;
}

export type Closure = (context: Resources, tools: Tools) => unknown;

export type ParameterChange = (parameter: unknown, index: number) => unknown;

export interface BuiltStep extends StepText {
  readonly closure?: Closure;
  /** Why `corejet prove` leaves this then alone. */
  readonly unprovable?: string;
  /** Where it is written, if `locateSteps()` was called before. */
  readonly writtenAt?: Location;
  /** Where a library defines it, if exactly one definition matches. */
  readonly definedAt?: Location;
  /** For such a step: the step as its scenario has it, and the definition as its library has it. */
  readonly origin?: {
    readonly written: BuiltStep;
    readonly definition: { readonly kind: StepKind; readonly pattern: string | RegExp; readonly closure?: unknown };
    /** The words and digits of the step that a RegExp passes over. */
    readonly unmatched?: readonly string[];
    /** Its closure, but with each parameter passed through `change`. */
    readonly closureWith: (change: ParameterChange) => Closure | undefined;
  };
}

/** What can be said of a story or suite as a whole, and of each of its tests. */
export interface Marks {
  readonly location: Location;
  readonly tags: readonly string[];
  readonly requires: readonly string[];
  readonly layer?: LayerDefinition;
  readonly timeout?: number;
  readonly skip?: string;
  /** The reasons of its skips that have a condition, whether or not that holds. */
  readonly conditionalSkips?: readonly string[];
  readonly only?: boolean;
  readonly failing?: string;
}

export interface TestHooks {
  readonly setUp?: Closure;
  readonly tearDown?: Closure;
}

export interface Ordering {
  /** Whether steps run in the order written, without being sorted by kind. */
  readonly asWritten?: boolean;
}

export interface WithLibraries {
  /** Where steps without a closure get theirs. */
  readonly libraries?: readonly StepLibrary[];
}

export interface BuiltScenario extends Marks, Ordering, WithLibraries {
  readonly name: string;
  /** In the order written. */
  readonly steps: readonly BuiltStep[];
  /** Its row of examples, if it came from an outline. */
  readonly row?: Resources;
}

/** A story as frozen data. */
export interface BuiltStory extends Marks, Ordering, WithLibraries, TestHooks {
  readonly kind: 'story';
  readonly id: string;
  readonly title: string;
  /** The address of the ticket that it runs straight from. */
  readonly ticket?: string;
  /** The background. */
  readonly steps: readonly BuiltStep[];
  readonly scenarios: readonly BuiltScenario[];
}

export interface BuiltTest extends Marks {
  readonly name: string;
  readonly closure?: Closure;
  /** Its row of examples, if it has one. */
  readonly row?: Resources;
}

/** A suite as frozen data. */
export interface BuiltSuite extends Marks, TestHooks {
  readonly kind: 'suite';
  readonly name: string;
  readonly tests: readonly BuiltTest[];
}

// All that a story knows of step libraries. The work is in steps/, which the main entry does not load.

/** A scenario with the closures of its libraries filled in. */
export interface Binding {
  readonly steps: readonly BuiltStep[];
  /** Its own layer together with those of the libraries whose steps it uses. */
  readonly layer?: LayerDefinition;
  /** The hooks of those libraries, bases first. */
  readonly testHooks: readonly TestHooks[];
  /** Left out if every step has its closure. */
  readonly open?: readonly OpenStep[];
  readonly usage: StepUsage;
  /** Makes the context of an attempt. */
  readonly startContext: (resourcesOf: ResourcesOf, row: Resources | undefined) => ContextKeeper;
}

export interface StepLibrary {
  /** Gives a closure to each step that has none, from any of `libraries`. */
  bind(libraries: readonly StepLibrary[], steps: readonly BuiltStep[], layer: LayerDefinition | undefined): Binding;
}

// Registered, so that every copy of corejet knows the libraries of every other.
export const LIBRARY = Symbol.for('corejet.library');

export function libraryOf(label: CallLabel, value: unknown): StepLibrary {
  const library = (value as { [LIBRARY]?: StepLibrary } | undefined)?.[LIBRARY];
  return library ?? refuse(label, 'libraries made by steps()', value);
}

/** What a layer of the running test sees. */
export type ResourcesOf = (layer: LayerDefinition) => Resources;

/** Holds the context of one attempt. */
export interface ContextKeeper {
  /** The context to call a step or a `setUp` with. */
  forStep(closure: Closure): Resources;
  forTearDown(closure: Closure): Resources;
  /** Takes what that step has returned. It throws if the step has misused its context. */
  add(returned: unknown): void;
}
