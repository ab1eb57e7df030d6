import { chainOf } from '../layer/chain.ts';
import type { Resources } from '../layer/definition.ts';
import type { Binding, BuiltStep, BuiltStory, BuiltSuite, Marks, TestHooks } from './definition.ts';
import { isAmbiguous } from './failure.ts';
import { runningOrder } from './order.ts';
import type { TestInfo } from './result.ts';
import { sentenceOf, textOf } from './step.ts';

/** A scenario or a suite's test with its closures, and with all that its story or suite adds to it. */
export interface Test extends Pick<Marks, 'location' | 'layer' | 'timeout' | 'failing'> {
  /** Its index among the tests of its process. */
  readonly id: number;
  readonly info: TestInfo;
  readonly parent: BuiltStory | BuiltSuite;
  /** In running order. A suite's test has one, which `info` does not list. */
  readonly steps: readonly BuiltStep[];
  readonly row?: Resources;
  /** The hooks around it: those of its libraries, and then those of its story or suite. */
  readonly testHooks: readonly TestHooks[];
  /** Makes its context, if it has libraries. */
  readonly startContext?: Binding['startContext'];
  /** The resources that it, its story and its layers ask for. */
  readonly requires: readonly string[];
  /** What is still to be written, if anything is. */
  readonly unwritten?: string;
  readonly usage?: Binding['usage'];
}

/** Where a story or suite stands in a run. */
export interface PositionInRun {
  readonly firstId: number;
  /** The story file that runs it. */
  readonly source: string;
  /** The resources that are enabled: names, `all`, and `-name` for one that is left out. */
  readonly use: readonly string[];
}

type Member = Marks &
  Pick<Test, 'steps' | 'row' | 'unwritten'> &
  Pick<TestInfo, 'name'> &
  Partial<Pick<Binding, 'testHooks' | 'open' | 'usage' | 'startContext'>>;

const joined = (one: readonly string[], other: readonly string[]) =>
  other.length === 0 ? one : [...new Set([...one, ...other])];

const placeholder = (parent: BuiltStory | BuiltSuite, name: string): Member => ({
  ...parent,
  name,
  steps: [],
  unwritten: name,
});

function membersOf(parent: BuiltStory | BuiltSuite): Member[] {
  if (parent.kind === 'suite') {
    if (parent.tests.length === 0) return [placeholder(parent, 'no tests yet')];
    return parent.tests.map((test) => {
      const steps = [{ kind: 'then', text: test.name, closure: test.closure } as const];
      return { ...test, steps, unwritten: test.closure ? undefined : 'no closure yet' };
    });
  }

  if (parent.scenarios.length === 0) return [placeholder(parent, 'no scenarios yet')];
  return parent.scenarios.map((scenario) => {
    if (scenario.steps.length === 0) return { ...scenario, unwritten: 'no steps yet' };
    const steps = runningOrder(parent.steps, scenario.steps, scenario.asWritten ?? parent.asWritten);
    const libraries = scenario.libraries ?? parent.libraries;
    const binding = libraries?.[0]?.bind(libraries, steps, scenario.layer ?? parent.layer) ?? { steps };

    const open = binding.steps.find((step) => !step.closure);
    const isUndefined = 'open' in binding && binding.open?.[0]?.why === 'undefined';
    const unwritten = open && `no ${isUndefined ? 'definition' : 'closure'} yet for "${sentenceOf(open)}"`;
    return Object.assign({}, scenario, binding, { unwritten });
  });
}

function kindIn(parent: BuiltStory | BuiltSuite): TestInfo['kind'] {
  if (parent.kind === 'suite') return 'test';
  return parent.scenarios.length > 0 ? 'scenario' : 'empty';
}

/** The last word on a resource counts, and `all` stands for those that are not named. */
function isEnabled(name: string, use: readonly string[]): boolean {
  const last = use.findLast((word) => word === name || word === `-${name}`);
  return last === undefined ? use.includes('all') : last === name;
}

const whyUnavailable = (lacking: readonly string[]) =>
  lacking.length > 0 ? `requires ${lacking.join(' and ')} (enable with --use or COREJET_USE)` : undefined;

/** Skips by their reasons and resources by their names, as the lock records them. */
function conditionsInWords(skips: readonly string[], resources: readonly string[]): string[] | undefined {
  if (skips.length + resources.length === 0) return undefined;
  return [...skips.map((reason) => `.skip(${reason})`), ...resources.map((name) => `.requires(${name})`)];
}

export function testsOf(parent: BuiltStory | BuiltSuite, { firstId, source, use }: PositionInRun): Test[] {
  const kind = kindIn(parent);
  const ofParent = [parent];

  return membersOf(parent).map((own, index) => {
    // An ambiguous scenario fails without running, so it needs nothing and waits for nothing.
    const cannotRun = own.open?.some(isAmbiguous);
    const unwritten = cannotRun ? undefined : own.unwritten;
    const layer = cannotRun ? undefined : (own.layer ?? parent.layer);
    const tags = joined(parent.tags, own.tags);
    const ofLayers = layer ? [...chainOf(layer)].flatMap((each) => each.requires) : [];
    const requires = cannotRun ? [] : joined(joined(parent.requires, own.requires), ofLayers);
    const lacking = requires.filter((name) => !isEnabled(name, use));
    const skip = own.skip ?? parent.skip;
    const conditionalSkips = joined(parent.conditionalSkips ?? [], own.conditionalSkips ?? []);
    const skips = [own.skip, parent.skip].filter((reason) => reason !== undefined);
    const couldRun = !unwritten && skips.every((reason) => conditionalSkips.includes(reason));
    const failing = own.failing ?? parent.failing;

    const info: TestInfo = {
      kind,
      story: parent.kind === 'story' ? parent.id : parent.name,
      title: (parent.kind === 'story' && parent.title) || undefined,
      name: own.name,
      file: own.location.file,
      line: own.location.line,
      ticket: parent.kind === 'story' ? parent.ticket : undefined,
      tags: tags.length > 0 ? tags : undefined,
      layer: layer?.name,
      steps: kind === 'scenario' ? own.steps.map(textOf) : [],
      source: source === own.location.file ? undefined : source,
      only: own.only ?? parent.only,
      pending: skip ?? unwritten ?? whyUnavailable(lacking),
      unwritten: unwritten && !skip ? true : undefined,
      conditions: conditionsInWords(conditionalSkips, requires),
      leftOutBy: couldRun ? conditionsInWords(skips, lacking) : undefined,
      failing,
      onLibrary: own.usage && true,
      openSteps: own.open,
    };

    return {
      id: firstId + index,
      info,
      parent,
      location: own.location,
      layer,
      timeout: own.timeout ?? parent.timeout,
      failing,
      testHooks: own.testHooks ? [...own.testHooks, parent] : ofParent,
      steps: own.steps,
      row: own.row,
      usage: own.usage,
      startContext: own.startContext,
      requires,
      unwritten,
    };
  });
}
