import { contentKey, stepDifference } from '../catalogue/difference.ts';
import type { Scenario, Story } from '../catalogue/model.ts';
import { hasNoTest, storiesOf } from '../catalogue/progress.ts';
import { reconcile } from '../catalogue/reconcile.ts';
import { isCriterion, namelessIn } from '../catalogue/requirement.ts';
import { type TestResult, testFinder } from '../results/results.ts';
import { unnumbered } from '../story/outline.ts';
import type { StepText } from '../story/step.ts';
import {
  Names,
  outlineGroups,
  outlineOf,
  scenarioCalls,
  stepCalls,
  testNamesOf,
  writableScenarios,
} from './story-code.ts';

const placeOf = ({ file, line }: TestResult) => `${file}:${line}`;

const isMismatch = ({ status }: Scenario) => status === 'mismatch';
const needsCode = (scenario: Scenario) => isMismatch(scenario) || hasNoTest(scenario);

/** How many givens all the tests that have steps start with. */
function sharedGivens(tests: readonly TestResult[]): number {
  const lists = tests.map(({ steps }) => steps).filter((steps) => steps.length > 0);
  const isShared = (step: StepText, at: number) =>
    step.kind === 'given' && lists.every((steps) => steps[at] && !stepDifference(step, steps[at]));
  const first = lists[0] ?? [];
  const end = first.findIndex((step, at) => !isShared(step, at));
  return end < 0 ? first.length : end;
}

/** Compares a story with its code, and words what would make them match. */
class Advice {
  readonly #story: Story;
  readonly #tests: readonly TestResult[];
  readonly #lastPlace: string;
  readonly #sharedGivens: number;
  readonly #nameless: ReadonlySet<Scenario>;
  readonly #find: ReturnType<typeof testFinder>;
  readonly #names: Names;

  constructor(story: Story, declared: readonly TestResult[]) {
    this.#tests = declared.filter(({ kind }) => kind === 'scenario');
    this.#story = storiesOf(reconcile({ epics: [{ id: '', title: '', stories: [story] }] }, this.#tests))[0]!;
    this.#lastPlace = placeOf(declared.at(-1)!);
    this.#sharedGivens = sharedGivens(this.#tests);
    this.#nameless = namelessIn(this.#story);
    this.#find = testFinder(this.#tests);
    this.#names = new Names(this.#tests.map(({ name }) => name));
  }

  blocks(): string[] {
    const scenarios = writableScenarios(this.#story);
    const changes = outlineGroups(scenarios)
      .filter((group) => group.some(needsCode))
      .flatMap((group) => this.#ofOutline(group) ?? group.filter(needsCode).flatMap((each) => this.#ofScenario(each)));

    const open = scenarios.filter((scenario) => needsCode(scenario) && scenario.steps.length > 0);
    if (!this.#needsBackground(open)) return changes;
    const advice = 'before its first scenario, the story must have these steps';
    return [this.#block(advice, stepCalls(this.#story.steps)), ...changes];
  }

  /** One block for a whole outline, where it is new or can replace the one scenario in code that its rows have. */
  #ofOutline(group: readonly Scenario[]): string[] | undefined {
    if (!group[0]!.outline) return undefined;
    if (group.every((row) => !needsCode(row) || this.#lacksOnlyBackground(row))) return [];

    const [place, ...otherPlaces] = new Set(group.flatMap((row) => this.#testOf(row) ?? []).map(placeOf));
    if (otherPlaces.length > 0) return undefined;

    // The outline in code may serve other requirements too, which replacing it would leave without a test.
    const rows = new Set(group);
    const others = this.#story.scenarios.filter((each) => !rows.has(each) && each.status !== 'superfluous');
    if (others.flatMap((each) => this.#testOf(each) ?? []).some((test) => placeOf(test) === place)) return undefined;

    const replaced = this.#tests.filter((test) => placeOf(test) === place).map(({ name }) => name);
    const freed = new Names(replaced);
    const isTaken = (name: string) => this.#names.has(name) && !freed.has(name);
    const outline = outlineOf(group, isTaken, replaced[0] && unnumbered(replaced[0]));
    if (!outline) return undefined;

    for (const name of testNamesOf(outline)) this.#names.add(name);
    const calls = scenarioCalls(this.#story, outline);
    return [place ? this.#rewording(place, calls) : this.#addition(calls)];
  }

  #ofScenario(scenario: Scenario): string[] {
    const test = this.#testOf(scenario);
    if (!test) {
      const name = this.#names.take(scenario.name);
      return [this.#addition(scenarioCalls(this.#story, { ...scenario, name }))];
    }

    if (isCriterion(scenario)) {
      const calls = scenarioCalls(this.#story, scenario);
      return [this.#block(`rename the scenario at ${placeOf(test)} to this, keeping its steps`, calls)];
    }
    if (this.#lacksOnlyBackground(scenario)) return [];

    const name = this.#nameless.has(scenario) ? test.name : scenario.name;
    return [this.#rewording(placeOf(test), scenarioCalls(this.#story, { ...scenario, name }))];
  }

  #needsBackground(open: readonly Scenario[]): boolean {
    if (this.#story.steps.length === 0) return false;
    const isInCode = this.#tests.some((test) => this.#hasBackground(test));

    return open.some((scenario) => {
      const test = this.#testOf(scenario);
      return test ? !this.#hasBackground(test) : !isInCode;
    });
  }

  #hasBackground({ steps }: TestResult): boolean {
    return this.#story.steps.every((wanted) => steps.some((step) => !stepDifference(wanted, step)));
  }

  /** Whether its test has just its steps, after those that all tests start with: an older background, or none. */
  #lacksOnlyBackground(scenario: Scenario): boolean {
    const test = this.#testOf(scenario);
    if (!test || scenario.steps.length === 0 || this.#hasBackground(test)) return false;

    const start = test.steps.length - scenario.steps.length;
    const isAfterShared = start >= 0 && start <= this.#sharedGivens;
    return isAfterShared && contentKey(test.steps.slice(start)) === contentKey(scenario.steps);
  }

  #testOf(scenario: Scenario): TestResult | undefined {
    return this.#find(this.#story.id, scenario);
  }

  #addition(calls: readonly string[]): string {
    return this.#block(`add this to the story at ${this.#lastPlace}`, calls);
  }

  #rewording(place: string, calls: readonly string[]): string {
    return this.#block(`reword the scenario at ${place} to this, keeping its closures`, calls);
  }

  #block(advice: string, calls: readonly string[]): string {
    return `${this.#story.id}: ${advice}\n${calls.map((call) => `    ${call}\n`).join('')}`;
  }
}

/** What to paste into the code of a story, and where. `declared` holds at least one test of that story. */
export const changesTo = (story: Story, declared: readonly TestResult[]): string[] =>
  new Advice(story, declared).blocks();
