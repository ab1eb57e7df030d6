import { callerOf, callerOfStep } from '../base/location.ts';
import { asClosure, asText, type CallLabel, mistake, refuse } from '../base/mistake.ts';
import { isPlainObject } from '../base/shape.ts';
import { overlaid, type Resources } from '../layer/definition.ts';
import {
  type BuiltScenario,
  type BuiltStep,
  type BuiltStory,
  type Closure,
  libraryOf,
  type Marks,
  type Ordering,
  type TestHooks,
  type WithLibraries,
} from './definition.ts';
import { noteMade, noteUsed } from './dropped.ts';
import { append, asRows, type List, MarkedBuilder, NONE, toArray } from './marked-builder.ts';
import { fillStep, rowNames } from './outline.ts';
import type { StepKind, Table } from './step.ts';
import type { StoryBuilder } from './story-types.ts';

interface Draft extends Marks, Ordering, WithLibraries, TestHooks {}

interface StoryDraft extends Draft {
  readonly id: string;
  readonly title: string;
}

interface ScenarioDraft extends Draft {
  readonly name: string;
  readonly rows?: readonly Resources[];
}

/** Steps are kept beside their draft, so that adding one does not copy it. */
interface Written<Of extends Draft> {
  readonly draft: Of;
  readonly steps: List<BuiltStep>;
}

function frozen(steps: BuiltStep[]): readonly BuiltStep[] {
  for (const step of steps) {
    if (step.table) Object.freeze(step.table).forEach(Object.freeze);
    Object.freeze(step);
  }
  return Object.freeze(steps);
}

function scenariosOf(written: Written<ScenarioDraft>): BuiltScenario[] {
  const steps = toArray(written.steps);
  if (!written.draft.rows) return [Object.freeze(overlaid(written.draft, { steps: frozen(steps) }))];
  const { rows, ...draft } = written.draft;
  const names = rowNames(draft.name, rows);
  return rows.map((row, index) =>
    Object.freeze(
      overlaid(draft, { name: names[index]!, row, steps: frozen(steps.map((step) => fillStep(step, row))) }),
    ),
  );
}

function asTable(label: CallLabel, rows: unknown): Table {
  const isRow = (row: unknown) =>
    Array.isArray(row) &&
    row.length === (rows as unknown[][])[0]!.length &&
    Array.from(row).every((cell) => ['string', 'number', 'boolean'].includes(typeof cell));
  if (!Array.isArray(rows) || rows.length === 0 || !Array.from(rows).every(isRow)) {
    refuse(label, 'an array of equally long arrays of text or numbers', rows);
  }
  return rows.map((row: unknown[]) => row.map(String));
}

class Builder extends MarkedBuilder {
  readonly #story: Written<StoryDraft>;
  readonly #scenarios: List<Written<ScenarioDraft>>;

  constructor(story: Written<StoryDraft>, scenarios: List<Written<ScenarioDraft>>) {
    super();
    this.#story = story;
    this.#scenarios = scenarios;
  }

  protected get whole(): StoryDraft {
    return this.#story.draft;
  }

  protected get part(): ScenarioDraft | undefined {
    return this.#scenarios?.last.draft;
  }

  protected with(change: Partial<ScenarioDraft>): this {
    const { draft, steps } = this.#latest;
    return this.#withLatest({ draft: overlaid(draft, change), steps }, change);
  }

  protected at(method: string): CallLabel {
    return () => `story "${this.whole.id}"${this.part ? `, scenario "${this.part.name}"` : ''}: .${method}()`;
  }

  scenario(name: unknown): Builder {
    const draft = {
      name: asText(() => `story "${this.whole.id}": .scenario()`, 'a name', name),
      location: callerOf(this.scenario),
      tags: NONE,
      requires: NONE,
    };
    return noteMade(new Builder(this.#story, append(this.#scenarios, { draft, steps: undefined })), this);
  }

  given(...step: unknown[]): this {
    return this.#step('given', 'given', step);
  }

  when(...step: unknown[]): this {
    return this.#step('when', 'when', step);
  }

  then(...step: unknown[]): unknown {
    const [resolve, reject] = step;
    // Only `await` passes two functions.
    if (typeof resolve === 'function' && typeof reject === 'function') return resolve(this.build());
    return this.#step('then', 'then', step);
  }

  and(...step: unknown[]): this {
    return this.#step('and', this.#steps('and').last.kind, step);
  }

  but(...step: unknown[]): this {
    return this.#step('but', this.#steps('but').last.kind, step);
  }

  steps(...libraries: unknown[]): this {
    if (libraries.length === 0) refuse(this.at('steps'), 'at least one library', undefined);
    const earlier = this.part?.libraries ?? this.whole.libraries ?? NONE;
    const added = libraries.map((library) => libraryOf(this.at('steps'), library));
    return this.with({ libraries: Object.freeze([...earlier, ...added]) });
  }

  asWritten(): this {
    return this.with({ asWritten: true });
  }

  table(rows: unknown): this {
    return this.#carrying('table', asTable(this.at('table'), rows));
  }

  docString(text: unknown): this {
    return this.#carrying('docString', typeof text === 'string' ? text : refuse(this.at('docString'), 'a text', text));
  }

  unprovable(reason: unknown): this {
    const label = this.at('unprovable');
    if (this.#latest.steps?.last.kind !== 'then') throw mistake(`${label()} must follow a then.`);
    return this.#carrying('unprovable', asText(label, 'a reason', reason));
  }

  examples(rows: unknown): this {
    const label = this.at('examples');
    if (!this.part) throw mistake(`${label()} must follow a .scenario().`);
    return this.with({ rows: (this.part.rows ?? []).concat(asRows(label, rows)) });
  }

  build(): BuiltStory {
    noteUsed(this);
    return Object.freeze({
      kind: 'story',
      ...this.whole,
      steps: frozen(toArray(this.#story.steps)),
      scenarios: Object.freeze(toArray(this.#scenarios).flatMap(scenariosOf)),
    });
  }

  /** The latest scenario, or else the story. */
  get #latest(): Written<Draft> {
    return this.#scenarios?.last ?? this.#story;
  }

  #withLatest(latest: Written<Draft>, change: object): this {
    const scenarios = this.#scenarios;
    const changed = scenarios
      ? new Builder(this.#story, append(scenarios.earlier, latest as Written<ScenarioDraft>))
      : new Builder(latest as Written<StoryDraft>, undefined);
    return noteMade(changed as this, this, change);
  }

  #withSteps(steps: List<BuiltStep>): this {
    return this.#withLatest({ draft: this.#latest.draft, steps }, { steps });
  }

  #steps(method: string): NonNullable<List<BuiltStep>> {
    const { steps } = this.#latest;
    if (!steps) throw mistake(`${this.at(method)()} cannot come first. Start with .given(), .when() or .then().`);
    return steps;
  }

  #carrying(key: 'table' | 'docString' | 'unprovable', value: Table | string): this {
    const { earlier, last } = this.#steps(key);
    if (key in last) throw mistake(`${this.at(key)()} was given twice for the step "${last.text}".`);
    return this.#withSteps(append(earlier, { ...last, [key]: value }));
  }

  #step(method: StepKind | 'and' | 'but', kind: StepKind, given: unknown[]): this {
    const label = this.at(method);
    const [first] = given;
    const parts =
      given.length === 1 && isPlainObject(first) && 'closure' in first ? [first.text, first.closure] : given;
    if (parts.length > 2) refuse(label, 'no more than a text and a closure', parts[2]);
    const text = asText(label, 'a text or a step()', parts[0]);
    const step = parts.length > 1 ? { kind, text, closure: asClosure<Closure>(label, parts[1]) } : { kind, text };
    const writtenAt = callerOfStep(this[method]);
    return this.#withSteps(append(this.#latest.steps, writtenAt ? { ...step, writtenAt } : step));
  }
}

/**
 * Starts a story. `id` is its key in the tracker. Nothing runs until the story is passed to `run()`.
 *
 * ```ts
 * > const sums = story('S1', 'Sums').scenario('Doubling')
 * ...   .given('the number 2', () => ({ n: 2 }))
 * ...   .when('it is doubled', ({ n }) => ({ result: n * 2 }))
 * ...   .then('the result is 4')
 * > sums.build().scenarios[0].steps.map((step) => step.kind)
 * [ 'given', 'when', 'then' ]
 * ```
 */
export function story(id: string, title?: string): StoryBuilder;
export function story(id: unknown, title: unknown = ''): object {
  const checked = asText(() => 'story()', 'an id', id);
  if (typeof title !== 'string') refuse(() => `story "${checked}"`, 'its title as text', title);
  const draft = { id: checked, title, location: callerOf(story), tags: NONE, requires: NONE };
  return noteMade(new Builder({ draft, steps: undefined }, undefined));
}
