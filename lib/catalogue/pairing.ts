import { groupedBy } from '../base/grouped.ts';
import { numbered, unnumbered } from '../story/outline.ts';
import type { StepText } from '../story/step.ts';
import { comparable, wordingOf } from '../story/wording.ts';
import { contentKey } from './difference.ts';
import { similarPairs } from './likeness.ts';
import type { Scenario, Story } from './model.ts';
import { isRequired } from './progress.ts';
import { hasBackgroundFirst, isCriterion, namelessIn, requiredSteps } from './requirement.ts';

/** What pairing needs to know of a test. Its steps are in running order. */
interface Declared {
  readonly story: string;
  readonly name: string;
  readonly steps: readonly StepText[];
}

export interface Pair<Test> {
  readonly requirement: Scenario;
  readonly test: Test;
  /** `row` is for a criterion whose test is an outline. That alone gives a requirement several pairs. */
  readonly by: 'name' | 'row' | 'content' | 'likeness';
}

/** A requirement or a test, in the form in which the two are compared. */
interface Comparable {
  readonly name: string;
  /** Its name without a number, which the rows of an outline share. */
  readonly stem: string;
  readonly steps: readonly StepText[];
}

/** Texts that have less in common than this are taken to be about different things. */
const LEAST_SIMILARITY = 0.5;

const nameOf = ({ name }: Comparable) => comparable(name);
const stemOf = ({ stem }: Comparable) => wordingOf(stem);
const sentenceOf = ({ name }: Comparable) => wordingOf(name);
const contentOf = ({ steps }: Comparable) => contentKey(steps);

const verbatimOf = ({ steps }: Comparable) =>
  JSON.stringify(steps.map(({ kind, text, table, docString }) => [kind, text, table, docString]));

const proseOf = ({ steps }: Comparable) =>
  comparable(steps.flatMap(({ text, table = [], docString = '' }) => [text, ...table.flat(), docString]).join(' '));

/** The requirements and tests of one story. Each method pairs some of those that are still free. */
class Pairing<Test extends Declared> {
  readonly pairs: Pair<Test>[] = [];
  readonly #requirements = new Map<Scenario, Comparable>();
  readonly #tests = new Map<Test, Comparable>();

  constructor(story: Story, nameless: ReadonlySet<Scenario>, tests: readonly Test[]) {
    for (const scenario of story.scenarios.filter(isRequired)) {
      const { name } = scenario;
      const stem = nameless.has(scenario) ? unnumbered(name) : name;
      this.#requirements.set(scenario, { name, stem, steps: requiredSteps(story, scenario) });
    }

    for (const test of tests) {
      const steps = hasBackgroundFirst(story, test.steps)
        ? requiredSteps(story, { steps: test.steps.slice(story.steps.length) })
        : test.steps;
      this.#tests.set(test, { name: test.name, stem: unnumbered(test.name), steps });
    }
  }

  /** Pairs those that agree in all of `keys`, in order. */
  equal(
    by: Pair<Test>['by'],
    chosen: (scenario: Scenario) => boolean,
    ...keys: ((side: Comparable) => string)[]
  ): void {
    const requirements = this.#free(chosen);
    if (requirements.length === 0) return;

    const keyOf = (side: Comparable) => keys.map((key) => key(side)).join('\n');
    const waiting = groupedBy([...this.#tests].reverse(), ([, side]) => keyOf(side));
    for (const [requirement, side] of requirements) {
      const [test] = waiting.get(keyOf(side))?.pop() ?? [];
      if (test) this.#pair(requirement, test, by);
    }
  }

  /** Pairs a criterion with every row of an outline that has its name. */
  rows(): void {
    const criteria = this.#free(isCriterion);
    if (criteria.length === 0) return;

    const outlines = groupedBy(this.#tests, ([, side]) => stemOf(side));
    for (const [criterion, side] of criteria) {
      const rows = outlines.get(stemOf(side)) ?? [];
      if (!rows.some(([, { name, stem }]) => name === numbered(stem, 1))) continue;
      for (const [test] of rows) this.#pair(criterion, test, 'row');
      outlines.delete(stemOf(side));
    }
  }

  /** Pairs the most alike first, for as long as `isClose` holds. */
  alike(
    chosen: (scenario: Scenario) => boolean,
    textOf: (side: Comparable) => string,
    isClose: (score: number, requirement: Comparable, test: Comparable) => boolean,
  ): void {
    const requirements = this.#free(chosen);
    if (requirements.length === 0) return;

    const tests = [...this.#tests];
    const texts = (entries: readonly [unknown, Comparable][]) => entries.map(([, side]) => textOf(side));
    for (const { left, right, score } of similarPairs(texts(requirements), texts(tests))) {
      const [requirement, wanted] = requirements[left]!;
      const [test, found] = tests[right]!;
      const areFree = this.#requirements.has(requirement) && this.#tests.has(test);
      if (areFree && isClose(score, wanted, found)) this.#pair(requirement, test, 'likeness');
    }
  }

  /** The chosen requirements that are free, or none if no test is left for them. */
  #free(chosen: (scenario: Scenario) => boolean): [Scenario, Comparable][] {
    return this.#tests.size === 0 ? [] : [...this.#requirements].filter(([scenario]) => chosen(scenario));
  }

  #pair(requirement: Scenario, test: Test, by: Pair<Test>['by']): void {
    this.pairs.push({ requirement, test, by });
    this.#requirements.delete(requirement);
    this.#tests.delete(test);
  }
}

/**
 * Pairs a story's requirements with its tests, which need not have run. No test is in two pairs, and those of other
 * stories are in none. Whether a pair matches is for `reconcile` to say.
 */
export function pairsOf<Test extends Declared>(story: Story, tests: readonly Test[]): Pair<Test>[] {
  const id = comparable(story.id);
  const own = tests.filter((test) => test.story === story.id || comparable(test.story) === id);
  const nameless = namelessIn(story);

  // Most stories have a test for each requirement, with the very same name and in the same order.
  const required = story.scenarios.filter(isRequired);
  const haveSameNames = own.length === required.length && own.every(({ name }, at) => name === required[at]!.name);
  if (haveSameNames && nameless.size === 0)
    return own.map((test, at) => ({ requirement: required[at]!, test, by: 'name' }));

  const pairing = new Pairing(story, nameless, own);

  const isNamed = (scenario: Scenario) => !nameless.has(scenario);
  pairing.equal('name', isNamed, nameOf);
  pairing.equal('name', isNamed, sentenceOf);
  pairing.rows();

  // Rows may differ in letter case alone, so steps that are the same to the letter go first.
  const hasSteps = ({ steps }: Scenario) => steps.length > 0;
  for (const stepsOf of [verbatimOf, contentOf]) {
    pairing.equal('content', hasSteps, nameOf, stepsOf);
    pairing.equal('content', hasSteps, stemOf, stepsOf);
  }
  const isNameless = (scenario: Scenario) => nameless.has(scenario);
  pairing.equal('content', (scenario) => isNameless(scenario) && hasSteps(scenario), contentOf);

  // Under one stem, a requirement and a test that are both left over are a rewording, however little they share.
  const isSimilar = (score: number) => score >= LEAST_SIMILARITY;
  const isSimilarWithSameStem = (score: number, one: Comparable, other: Comparable) =>
    isSimilar(score) && stemOf(one) === stemOf(other);
  pairing.alike(isNameless, proseOf, isSimilarWithSameStem);
  pairing.alike(isCriterion, sentenceOf, isSimilar);
  pairing.alike(isNameless, proseOf, isSimilar);
  pairing.equal('likeness', isNameless, nameOf);
  pairing.equal('likeness', isNameless, stemOf);

  return pairing.pairs;
}
