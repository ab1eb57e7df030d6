import type { Paint } from '../../base/terminal.ts';
import { harmless, timeInWords } from '../../base/words.ts';
import { isFailure } from '../../results/results.ts';
import type { Outcome } from '../../story/result.ts';

/** One line for a test that has ended. */
export function outcomeLine(title: string, outcome: Outcome, paint: Paint): string {
  const { status, reason, defect, flaky, duration = 0 } = outcome;
  const note =
    reason ?? (defect === undefined ? `${timeInWords(duration)}${flaky ? ', flaky' : ''}` : `known defect: ${defect}`);
  const mark = status === 'pass' ? paint('green', '✔') : isFailure(outcome) ? paint('red', '✖') : paint('yellow', '○');
  return harmless(`${mark} ${title} ${paint('dim', `(${note})`)}\n`);
}
