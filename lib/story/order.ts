import { warnAt } from '../base/warnings.ts';
import type { BuiltStep, BuiltStory } from './definition.ts';
import { type StepKind, sentenceOf } from './step.ts';

interface Kinded {
  readonly kind: StepKind;
}

/** Whether the steps check something and then return to a kind that they have already used. */
function hasRounds(steps: readonly Kinded[]): boolean {
  const used = { given: false, when: false, then: false };
  let previous: StepKind | undefined;
  for (const { kind } of steps) {
    if (used.then && kind !== previous && used[kind]) return true;
    used[kind] = true;
    previous = kind;
  }
  return false;
}

const RANKS = { given: 0, when: 1, then: 2 };

const isSorted = (steps: readonly Kinded[]): boolean =>
  steps.every(({ kind }, index) => index === 0 || RANKS[steps[index - 1]!.kind] <= RANKS[kind]);

const only = <Step extends Kinded>(kind: StepKind, steps: readonly Step[]) =>
  steps.filter((step) => step.kind === kind);

/**
 * The order in which a scenario's steps run, together with those of its story. With `asWritten` nothing is sorted:
 * the whole background comes first, as in Gherkin.
 */
export function runningOrder<Step extends Kinded>(
  background: readonly Step[],
  written: readonly Step[],
  asWritten = false,
): readonly Step[] {
  if (background.length === 0 && isSorted(written)) return written;
  if (asWritten) return [...background, ...written];

  const own = hasRounds(written)
    ? [...written]
    : only('given', written).concat(only('when', written), only('then', written));
  if (background.length === 0) return own;
  let action = own.findIndex((step) => step.kind === 'when');
  if (action < 0) action = own.findIndex((step) => step.kind === 'then');
  if (action < 0) action = own.length;
  return only('given', background).concat(
    own.slice(0, action),
    only('when', background),
    own.slice(action),
    only('then', background),
  );
}

const ADVICE = 'Move it up, or add .asWritten() to keep the order.';

/** Describes the first given that is written after a when, if it runs before that when. */
function moveIn(written: readonly BuiltStep[], sort: () => readonly BuiltStep[]): string | undefined {
  const firstWhen = written.findIndex(({ kind }) => kind === 'when');
  const when = written[firstWhen];
  const given = written.find(({ kind }, index) => kind === 'given' && index > firstWhen);
  if (!when || !given) return undefined;

  const running = sort();
  if (running.indexOf(given) > running.indexOf(when)) return undefined;
  return `"${sentenceOf(given)}" is written after "${sentenceOf(when)}", but runs before it. ${ADVICE}`;
}

/** Warns wherever sorting moves a given ahead of a when, which changes what a scenario tests. */
export function warnOfMovedGivens(story: BuiltStory): void {
  const sorted = story.scenarios.filter((scenario) => !(scenario.asWritten ?? story.asWritten));
  if (sorted.length === 0) return;

  const inBackground = moveIn(story.steps, () => runningOrder(story.steps, []));
  if (inBackground) warnAt(story.location, inBackground);

  // The rows of an outline share one place, as do the scenarios that a loop makes.
  const warned = new Set<string>();
  for (const { steps, location } of sorted) {
    const move = moveIn(steps, () => runningOrder([], steps));
    if (!move) continue;

    const place = JSON.stringify(location);
    if (!warned.has(place)) warnAt(location, move);
    warned.add(place);
  }
}
