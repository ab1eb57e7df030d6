import { groupedBy } from '../base/grouped.ts';
import { InputError } from '../base/input-error.ts';
import { suggestion } from '../base/nearest.ts';
import type { Catalogue, Scenario, Story } from '../catalogue/model.ts';
import { pairsOf } from '../catalogue/pairing.ts';
import { storiesOf } from '../catalogue/progress.ts';
import { chainOf } from '../layer/chain.ts';
import { scenarioFinder } from '../results/other-tests/names.ts';
import type { TestName } from '../results/results.ts';
import { storiesOfEpic, tagMatcher } from '../results/scope.ts';
import { comparable, scenarioKey } from '../story/wording.ts';
import type { ResultSlot } from './recorder.ts';

/** The requirement of each test that has one. Pass all the tests, since each affects how the others pair up. */
export function requirementsOf(slots: readonly ResultSlot[], stories: readonly Story[]): Map<ResultSlot, Scenario> {
  const scenarios = slots.filter(({ info }) => info.kind === 'scenario');
  const byStory = groupedBy(scenarios, ({ info }) => comparable(info.story));

  const requirements = new Map<ResultSlot, Scenario>();
  for (const story of stories) {
    const tests = (byStory.get(comparable(story.id)) ?? []).map((slot) => ({ ...slot.info, slot }));
    for (const { requirement, test } of pairsOf(story, tests)) requirements.set(test.slot, requirement);
  }
  return requirements;
}

/** A test is chosen if it meets every kind of criterion that is given, and any one of each kind. */
export interface Selection {
  readonly story?: readonly string[];
  readonly name?: readonly string[];
  readonly layer?: readonly string[];
  readonly tags?: readonly string[];
  /** A test also has the tags of its requirement in this catalogue. */
  readonly catalogue?: Catalogue;
  /** A story of the catalogue that these meet may be selected, although no test of it is left to run. */
  readonly imported?: readonly TestName[];
  /** The tests at the places that the command line names. */
  readonly within?: ReadonlySet<ResultSlot>;
  /** The failures and mismatches that earlier runs have left. */
  readonly failed?: readonly TestName[];
}

type Test = (slot: ResultSlot) => boolean;

function byText(
  flag: string,
  wanted: string,
  slots: readonly ResultSlot[],
  textsOf: (slot: ResultSlot) => string[],
  alsoKnown: readonly string[],
): Test {
  const key = comparable(wanted);
  const whole: Test = (slot) => textsOf(slot).some((text) => comparable(text) === key);
  const part: Test = (slot) => flag === 'name' && textsOf(slot).some((text) => comparable(text).includes(key));
  const test = [whole, part].find((each) => slots.some(each));
  if (test) return test;
  if (alsoKnown.some((text) => comparable(text) === key)) return whole;
  throw new InputError(
    `--${flag} "${wanted}" matches no test. ${suggestion(wanted, [...new Set([...slots.flatMap(textsOf), ...alsoKnown])])}`,
  );
}

/** A suite may have the name of an epic, and is then chosen too. */
function inEpic(wanted: string, catalogue: Catalogue | undefined): Test | undefined {
  const stories = catalogue ? storiesOfEpic(wanted, catalogue) : [];
  const ids = new Set([wanted, ...stories].map(comparable));
  return stories.length > 0 ? (slot) => ids.has(comparable(slot.info.story)) : undefined;
}

function byTags(expression: string, tagsOf: (slot: ResultSlot) => string[]): Test {
  try {
    const fits = tagMatcher(expression);
    return (slot) => fits(tagsOf(slot));
  } catch (error) {
    throw new InputError(`--tags: ${(error as Error).message}`);
  }
}

const TEXTS = {
  story: (slot: ResultSlot) => [slot.info.story],
  layer: (slot: ResultSlot) => (slot.layer ? Array.from(chainOf(slot.layer), ({ name }) => name) : []),
  name: (slot: ResultSlot) => [slot.info.name],
};

function storiesOfImports({ imported, catalogue }: Selection): string[] {
  if (!imported || !catalogue) return [];
  return imported.flatMap(scenarioFinder(storiesOf(catalogue))).map(({ story }) => story.id);
}

/** The tests that a selection picks, or else those marked with `.only()`, or else all. */
export function select(all: readonly ResultSlot[], selection: Selection): readonly ResultSlot[] {
  let slots = all;
  const keep = (tests: Test[]) => {
    slots = slots.filter((slot) => tests.some((test) => test(slot)));
  };
  const { within } = selection;
  if (within) keep([(slot) => within.has(slot)]);
  for (const flag of ['story', 'layer', 'name'] as const) {
    if (!selection[flag]) continue;
    const alsoKnown = flag === 'story' ? storiesOfImports(selection) : [];
    const byEpic = (wanted: string) => (flag === 'story' ? inEpic(wanted, selection.catalogue) : undefined);
    keep(selection[flag].map((wanted) => byEpic(wanted) ?? byText(flag, wanted, slots, TEXTS[flag], alsoKnown)));
  }

  const required = selection.tags && selection.catalogue && requirementsOf(all, storiesOf(selection.catalogue));
  const tagsOf = (slot: ResultSlot) => [...(slot.info.tags ?? []), ...(required?.get(slot)?.tags ?? [])];
  for (const expression of selection.tags ?? []) {
    keep([byTags(expression, tagsOf)]);
    if (slots.length === 0) throw new InputError(`--tags "${expression}" matches no test.`);
  }

  if (selection.failed) {
    const keys = new Set(selection.failed.map(({ story, name }) => scenarioKey(story, name)));
    keep([({ info }) => keys.has(scenarioKey(info.story, info.name))]);
    if (slots.length === 0 && !wantsPlainTests(selection)) {
      throw new InputError('--failed matches no test: none of these failed in the last run.');
    }
  }
  if (slots.some((slot) => slot.info.only)) keep([(slot) => Boolean(slot.info.only)]);
  return slots;
}

/** Plain node:test tests have no story, layer or tags, so most selections leave them out. */
export function wantsPlainTests({ story, name, layer, tags, failed }: Selection): boolean {
  return !(story ?? name ?? layer ?? tags) && (failed?.some(({ kind }) => kind === 'node') ?? true);
}
