// What the terminal says of the lock: lapses, and what a branch did.
import { counted } from '../../base/words.ts';
import { type LockReport, type ScenarioChange, titleOf } from '../../results/results.ts';
import { indented } from '../../story/failure.ts';
import { statusNowOf } from '../phrases.ts';
import { acceptCommand } from '../rerun.ts';
import { changeDiff, sideText } from '../word-diff.ts';
import type { TextStyle } from './requirement-text.ts';

/** The old wording above the new, with the words that differ marked. Of a removed scenario, the old alone. */
function wordingLines(change: ScenarioChange, { paint }: TextStyle): string[] {
  const line = (label: string, text: string) => `  ${label.padEnd(5)}${indented(text, ' '.repeat(7)).trimStart()}`;

  return changeDiff(change).flatMap(({ same, required, tested }) => {
    if (same) return line('', paint('dim', sideText(required, String)));
    const old = sideText(required, (text) => paint('red', `[-${text}-]`));
    const fresh = sideText(tested, (text) => paint('green', `{+${text}+}`));
    return [old && line('was', old), fresh && line('now', fresh)].filter(Boolean);
  });
}

export function lapseBlock(lapse: ScenarioChange, style: TextStyle): string {
  const { paint } = style;
  return [
    `${paint('red', `✖ ${titleOf(lapse)}`)}: ${lapse.why}`,
    ...wordingLines(lapse, style),
    `  ${paint('dim', 'If that is meant:')} ${acceptCommand(lapse)}`,
  ].join('\n');
}

export function changeBlock(change: ScenarioChange, style: TextStyle): string {
  const heading = `${titleOf(change)} ${style.paint('dim', `(${statusNowOf(change)})`)}${change.why ? `: ${change.why}` : ''}`;
  return [heading, ...(change.after ? wordingLines(change, style) : [])].join('\n');
}

export const gainsText = (gains: number): string =>
  `${counted(gains, 'gain')} not recorded yet: run "npx corejet accept"`;

/** The lock's line of the totals, if there is anything to say. */
export function lockTally({ lapses, gains, notJudged }: LockReport, { paint }: TextStyle): string {
  const parts = [
    lapses.length > 0 && paint('red', counted(lapses.length, 'lapse')),
    notJudged > 0 && `${notJudged} not judged, since their tests were left out`,
    gains > 0 && gainsText(gains),
  ];
  return parts.filter(Boolean).join('; ');
}
