import { groupedBy } from '../base/grouped.ts';
import type { Location } from '../base/location.ts';
import { mistake } from '../base/mistake.ts';
import { processWide } from '../base/process-wide.ts';
import { isThenable } from '../base/time-limit.ts';
import { warnAt } from '../base/warnings.ts';
import { chainOf } from '../layer/chain.ts';
import { type LayerDefinition, overlaid } from '../layer/definition.ts';
import { asksToSkip } from '../layer/scope.ts';
import type {
  Binding,
  BuiltStep,
  Closure,
  ParameterChange,
  StepLibrary,
  TestHooks,
  Tools,
} from '../story/definition.ts';
import type { OpenStep } from '../story/result.ts';
import {
  type Definition,
  type Library,
  type LibraryHook,
  type Needs,
  needsByDefinition,
  needsOf,
  warnOfUnreachable,
  withBases,
} from './library.ts';
import { type Match, Matcher } from './matcher.ts';
import { SharedContext } from './shared-context.ts';

/** Keeps a value for each list of objects. Two lists are the same if they hold the same objects in the same order. */
interface ListCache<Value> {
  value?: Value;
  longer?: WeakMap<object, ListCache<Value>>;
}

function cachedFor<Value>(store: ListCache<Value>, list: readonly object[], make: () => Value): Value {
  let node = store;
  for (const item of list) {
    node.longer ??= new WeakMap();
    if (!node.longer.has(item)) node.longer.set(item, {});
    node = node.longer.get(item)!;
  }

  node.value ??= make();
  return node.value;
}

const joined = processWide<ListCache<LayerDefinition>>('joinedLayers', {});

const byName = (one: LayerDefinition, other: LayerDefinition) => (one.name < other.name ? -1 : 1);

/** The one layer that stands on all of these, in whatever order they are given. */
function joinedLayer(layers: readonly LayerDefinition[]): LayerDefinition | undefined {
  if (layers.length < 2) return layers[0];

  const all = [...new Set(layers)];
  const isBase = (layer: LayerDefinition) => all.some((other) => other !== layer && chainOf(other).has(layer));
  const bases = all.filter((layer) => !isBase(layer)).sort(byName);
  if (bases.length < 2) return bases[0];

  // The brackets keep the name apart from that of a combination that the user has made.
  const name = `(${bases.map((layer) => layer.name).join(' + ')})`;
  return cachedFor(joined, bases, () => Object.freeze({ name, bases, hooks: {}, requires: [] }));
}

/** Gives tools that note whether the step's table or doc string is read. */
function watchData(tools: Tools): { tools: Tools; wasRead: boolean } {
  const get = (_: Tools, key: string | symbol) => {
    if (key === 'table' || key === 'records' || key === 'docString') watch.wasRead = true;
    return Reflect.get(tools, key);
  };
  const watch = { tools: new Proxy(tools, { get }), wasRead: false };
  return watch;
}

function warnOfUnread({ table }: BuiltStep, definedAt: Location): void {
  const data = table ? 'table' : 'doc string';
  warnAt(definedAt, `This definition did not read its step's ${data}, so the step passes whatever that says.`);
}

const unchanged: ParameterChange = (same) => same;

function closureOf(written: BuiltStep, match: Match, change: ParameterChange = unchanged): Closure | undefined {
  const { kind, closure, location } = match.definition;
  if (!closure) return undefined;

  const call: Closure = (context, tools) => {
    const parameters = match.parameters();
    if (!parameters.some(isThenable)) return closure(context, ...parameters.map(change), tools);

    return Promise.all(parameters).then((values) => {
      // Time may have run out meanwhile, and the tear-downs begun.
      tools.signal.throwIfAborted();
      return closure(context, ...values.map(change), tools);
    });
  };
  const isCheck = kind === 'then' || written.kind === 'then';
  const hasData = written.table !== undefined || written.docString !== undefined;

  return (context, tools) => {
    const data = hasData ? watchData(tools) : undefined;
    const ended = (returned: unknown) => {
      if (returned === false && isCheck) throw mistake('The step returned false.');
      if (asksToSkip(returned)) tools.skip(`its definition returned "${returned}"`);
      if (data && !data.wasRead) warnOfUnread(written, location);
      return returned;
    };

    const returned = call(context, data?.tools ?? tools);
    return isThenable(returned) ? Promise.resolve(returned).then(ended) : ended(returned);
  };
}

/** A step with the closure of the one definition that matches it. */
function boundStep(written: BuiltStep, match: Match): BuiltStep {
  const { definition, unmatched } = match;
  return overlaid(written, {
    closure: closureOf(written, match),
    definedAt: definition.location,
    unprovable: written.unprovable ?? definition.unprovable,
    origin: {
      written,
      definition,
      unmatched,
      closureWith: (change: ParameterChange) => closureOf(written, match, change),
    },
  });
}

/** A hook as an attempt runs it. */
interface ReadyHook {
  readonly library: Library;
  readonly name: keyof TestHooks;
  readonly closure: Closure;
  readonly sees: readonly LayerDefinition[];
}

function readyHooks(libraries: readonly Library[]): Map<LibraryHook, ReadyHook> {
  const ready = new Map<LibraryHook, ReadyHook>();
  for (const library of withBases(libraries)) {
    for (const name of ['setUp', 'tearDown'] as const) {
      const hook = library[name];
      if (!hook || ready.has(hook)) continue;

      // A closure of its own, because two libraries on different layers may have been given the same function.
      const closure: Closure = (context, tools) => hook.closure(context, tools);
      const sees = [...needsOf([library]).layers, ...hook.sees];
      ready.set(hook, { library, name, closure, sees });
    }
  }
  return ready;
}

/** What is worked out once for a list of libraries, however many stories use it. */
function prepare(libraries: readonly Library[]) {
  const needs = needsByDefinition(libraries);
  warnOfUnreachable(libraries, needs.values());
  return {
    libraries: withBases(libraries),
    matcher: new Matcher(libraries),
    needs,
    /** The layers whose resources each definition sees. */
    seen: new Map(Array.from(needs, ([definition, { layers }]) => [definition, [...layers, ...definition.sees]])),
    hooks: readyHooks(libraries),
    layers: needsOf(libraries).layers,
  };
}

type Prepared = ReturnType<typeof prepare>;

const prepared: ListCache<Prepared> = {};

function openStep(step: number, matches: readonly Match[]): OpenStep {
  const definitions = matches.map(({ definition: { pattern, location } }) => ({
    pattern: String(pattern),
    file: location.file,
    line: location.line,
  }));
  if (matches.length > 1) return { step, why: 'ambiguous', definitions };
  return { step, why: matches.length === 0 ? 'undefined' : 'no closure', definitions };
}

/** Hooks and layers go by the order of the libraries, and not by that of the steps. */
function needsOfAll(needs: readonly Needs[], { hooks, layers }: Prepared) {
  const used = new Set(needs.flatMap((each) => [...each.layers, ...each.hooks]));
  const usedHooks = [...hooks].filter(([hook]) => used.has(hook)).map(([, each]) => each);
  return {
    hooks: usedHooks,
    testHooks: Array.from(
      groupedBy(usedHooks, ({ library }) => library).values(),
      (own): TestHooks => Object.fromEntries(own.map(({ name, closure }) => [name, closure])),
    ),
    layers: layers.filter((each) => used.has(each)),
  };
}

const combined: ListCache<ReturnType<typeof needsOfAll>> = {};

export function bind(given: readonly StepLibrary[], written: readonly BuiltStep[], layer?: LayerDefinition): Binding {
  const ready = cachedFor(prepared, given, () => prepare(given as readonly Library[]));
  const { libraries, matcher, needs, seen } = ready;
  const used: Needs[] = [];
  const ofLibraries = new Map<Closure, readonly LayerDefinition[]>();
  const open: OpenStep[] = [];
  const matched: Definition[] = [];

  // Give each step its closure, and note what that needs.
  const steps = written.map((step, index) => {
    if (step.closure) return step;

    const matches = matcher.matches(step.text);
    for (const { definition } of matches) matched.push(definition);
    const match = matches.length === 1 ? matches[0] : undefined;
    const bound = match ? boundStep(step, match) : step;
    if (!bound.closure) open.push(openStep(index, matches));
    if (!match) return step;

    const needed = needs.get(match.definition)!;
    if (!used.includes(needed)) used.push(needed);
    if (bound.closure) ofLibraries.set(bound.closure, seen.get(match.definition)!);
    return bound;
  });

  const { hooks, testHooks, layers } = cachedFor(combined, [ready, ...used], () => needsOfAll(used, ready));
  for (const { closure, sees } of hooks) ofLibraries.set(closure, sees);
  const ofStory = layer ? [...layers, layer] : layers;

  return {
    steps,
    usage: { libraries, matched },
    open: open.length > 0 ? open : undefined,
    layer: joinedLayer(ofStory),
    testHooks,
    startContext: (resourcesOf, row) => new SharedContext({ ofLibraries, ofStory }, resourcesOf, row),
  };
}
