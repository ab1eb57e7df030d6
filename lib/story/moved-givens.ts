import { warnAt } from '../base/warnings.ts';
import type { BuiltStep, BuiltStory } from './definition.ts';
import { runningOrder } from './order.ts';
import { sentenceOf } from './step.ts';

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
