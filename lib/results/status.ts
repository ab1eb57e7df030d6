// Puts the scenarios of a run in the order in which they need work.
import type { Story } from '../catalogue/model.ts';
import { isClosed, isRequirement, storiesOf, verdictOf } from '../catalogue/progress.ts';
import type { StepText } from '../story/step.ts';
import { type Finding, whyNotDone } from './lock/compare.ts';
import { type Requirement, requirementsIn } from './lock/wording.ts';
import { type Results, type ScenarioChange, type TestResult, testFinder } from './results.ts';

/** The most urgent first. `closed` is what is not done in a story that the tracker has closed. */
const NEEDS = ['lapse', 'failure', 'mismatch', 'closed', 'open', 'done'] as const;
export type Need = (typeof NEEDS)[number];

export interface ScenarioStatus extends Pick<ScenarioChange, 'story' | 'name' | 'status' | 'byName' | 'why'> {
  readonly need: Need;
  /** Where the requirement is written. Where the code's own stories stand in, that is its test. */
  readonly file?: string;
  readonly line?: number;
  readonly steps: readonly StepText[];
  readonly test?: TestResult;
  /** There is none for a scenario that was removed. */
  readonly requirement?: Requirement;
}

function needOf({ scenario, parent }: Requirement): Need {
  const status = verdictOf(scenario.status);
  if (status === 'pass') return 'done';
  if (status === 'mismatch') return 'mismatch';
  if (status === 'fail' && scenario.defect === undefined) return 'failure';
  return isClosed(parent) ? 'closed' : 'open';
}

/** Every required scenario, and every removed one that is a lapse. */
export function statusesOf({ catalogue, tests }: Results, findings: readonly Finding[]): ScenarioStatus[] {
  const find = testFinder(tests);
  const lapses = findings.filter(({ kind }) => kind === 'lapse');
  const keyOf = ({ story, name }: Requirement) => `${story}\n${name}`;
  const whyLapsed = new Map(lapses.flatMap(({ now, why }) => (now ? [[keyOf(now), why]] : [])));
  const requirements = requirementsIn(catalogue);
  const hasPlaces = requirements.some(({ scenario, parent }) => scenario.file ?? parent.link);

  const present = requirements.map((requirement): ScenarioStatus => {
    const { story, name, steps, scenario } = requirement;
    const test = find(story, scenario);
    const lapse = whyLapsed.get(keyOf(requirement));
    const need = lapse === undefined ? needOf(requirement) : 'lapse';
    const { file, line } = hasPlaces ? scenario : (test ?? {});
    const why = need === 'done' ? undefined : (lapse ?? whyNotDone(scenario));
    const status = verdictOf(scenario.status);
    return { story, name, status, byName: scenario.noOwnTest, file, line, why, need, steps, test, requirement };
  });

  const removed = lapses.flatMap(({ before, now, why }): ScenarioStatus[] => {
    const { story, name, steps } = before!;
    return now ? [] : [{ story, name, status: 'removed', why, need: 'lapse', steps }];
  });

  const all = [...removed, ...present];
  return NEEDS.flatMap((wanted) => all.filter(({ need }) => need === wanted));
}

/** The stories that cannot be complete whatever their tests do: they ask for nothing, or cannot be read. */
export function blockedStories({ catalogue }: Results): { story: Story; why: string }[] {
  return storiesOf(catalogue)
    .filter(isRequirement)
    .flatMap((story) => {
      const isEmpty = story.scenarios.every(({ status }) => status === 'superfluous');
      const why = story.problem ?? (isEmpty ? 'it has no criteria' : undefined);
      return why === undefined ? [] : [{ story, why }];
    });
}
