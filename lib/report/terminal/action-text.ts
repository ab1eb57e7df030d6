// The last line of a run, which says what there is to do.
import type { Paint } from '../../base/terminal.ts';
import { counted, labelled } from '../../base/words.ts';
import { undefinedIn } from '../../catalogue/difference.ts';
import { hasNoTest, storiesOf } from '../../catalogue/progress.ts';
import type { Results } from '../../results/results.ts';
import type { Fault } from '../../results/verdict.ts';
import { waitingTests } from './definition-text.ts';
import { MOST_PENDING } from './pending-text.ts';

type Kind = Fault['kind'];

/** The names of one such fault and of several. */
type Names = Partial<Record<Kind, readonly [string, string]>>;

const ALWAYS: Names = {
  lapse: ['lapse', 'lapses'],
  error: ['error', 'errors'],
  failure: ['failure', 'failures'],
  mismatch: ['mismatch', 'mismatches'],
  unproven: ['unproven scenario', 'unproven scenarios'],
};

const UNDER_STRICT: Names = {
  pending: ['pending', 'pending'],
  defect: ['known defect', 'known defects'],
  superfluous: ['superfluous test', 'superfluous tests'],
  unreadable: ['unreadable story', 'unreadable stories'],
};

/** A pending scenario is a fault of its requirement, and again of its test. It is counted once. */
function countOf(wanted: string, faults: readonly Fault[]): number {
  if (wanted !== 'pending') return faults.filter(({ kind }) => kind === wanted).length;
  const isPending = ({ kind }: Fault) => kind === 'pending' || kind === 'untested' || kind === 'unwritten';
  return new Set(faults.filter(isPending).map(({ subject }) => subject)).size;
}

function tally(names: Names, faults: readonly Fault[]): string {
  return Object.entries(names)
    .map(([kind, [one, many]]) => ({ count: countOf(kind, faults), one, many }))
    .filter(({ count }) => count > 0)
    .map(({ count, one, many }) => counted(count, one, many))
    .join(', ');
}

/** The command that helps most with a long list of pending scenarios. */
function adviceOn(results: Results): string | undefined {
  if (results.partial) return undefined;

  const lacking = waitingTests(results).filter((test) => undefinedIn(test).length > 0).length;
  if (lacking > MOST_PENDING)
    return `${lacking} scenarios have undefined steps. "corejet generate --steps" writes them.`;

  const untested = storiesOf(results.catalogue).flatMap(({ scenarios }) => scenarios.filter(hasNoTest)).length;
  return untested > MOST_PENDING
    ? `${untested} scenarios have no test. "corejet generate" writes their stories.`
    : undefined;
}

/** Says why the run fails, or else what to write next. It is empty if there is neither. */
export function actionText(results: Results, faults: readonly Fault[], paint: Paint): string {
  const foundNothing = faults.some(({ kind }) => kind === 'nothing');
  const strict = foundNothing ? 'no scenario and no test was found' : tally(UNDER_STRICT, faults);
  const causes = [tally(ALWAYS, faults), strict && `under --strict, ${strict}`].filter(Boolean).join('; ');
  if (causes) return `${labelled('Needs action', paint('red', causes))}\n`;

  const advice = adviceOn(results);
  return advice ? `${labelled('Next', advice)}\n` : '';
}
