import { InputError } from '../base/input-error.ts';
import { paintFor, print } from '../base/terminal.ts';
import { counted, withoutControlCodes } from '../base/words.ts';
import { changeBlock, lapseBlock } from '../report/terminal/lock-text.ts';
import { atMost, section } from '../report/terminal/summary.ts';
import { accepted } from '../results/lock/accept.ts';
import type { Finding } from '../results/lock/compare.ts';
import { LOCK_FILE } from '../results/lock/format.ts';
import { changeOf } from '../results/lock/gate.ts';
import { titleOf } from '../results/results.ts';
import { lastResults, styleFor } from '../runner/conclude.ts';
import { staleness } from '../runner/staleness.ts';
import { lockOf, writeLock } from '../settings/lock-file.ts';
import { readSettings } from '../settings/settings.ts';
import { command } from './command.ts';
import { OUT } from './flags.ts';

const gainLine = ({ before, now, after }: Finding) =>
  `${before?.by ? '~' : '+'} ${titleOf(now!)}${after!.by === 'name' ? ' (by name)' : ''}`;

export default command({
  operands: '[stories or epics]',
  about:
    'Records in corejet.lock what passed in the last results. It drops or weakens an entry only for the stories that\n' +
    'are named.',
  example: 'corejet accept SHOP-3 --name "Without accents"',
  flags: {
    name: { value: 'text', many: true, help: 'Only the losses with this name, or else with this in their name' },
    ...OUT,
  },
  async run(stories, { name: names = [], out }) {
    if (names.length > 0 && stories.length === 0) throw new InputError('--name narrows a story. Name the story too.');
    const settings = readSettings({ out });
    const { results, findings } = lastResults(settings, lockOf(settings) ?? []);
    const { lock, gains, losses, left, notJudged } = accepted(findings, results.catalogue, { stories, names });
    const written = writeLock(settings.root, lock, results.catalogue);

    const style = styleFor(settings, paintFor(process.stdout));
    const brief = (heading: string, all: readonly Finding[], line: (finding: Finding) => string) =>
      section(style, heading, atMost(all.map(line)));
    const counts = [
      counted(gains.length, 'gain'),
      ...(stories.length > 0 ? [counted(losses.length, 'loss', 'losses')] : []),
    ];
    const done = counted(lock.filter(({ by }) => by).length, 'scenario');
    const parts = [
      brief('Recorded', gains, gainLine),
      section(
        style,
        'Accepted',
        losses.map((loss) => changeBlock(changeOf(loss), style)),
      ),
      brief('Left as they were', left, (loss) => lapseBlock(changeOf(loss), style)),
      brief('Left as they were, since the last run did not judge them', notJudged, ({ before }) => titleOf(before!)),
      await staleness(results, settings),
      [`Recorded ${counts.join(' and ')}. ${LOCK_FILE} holds ${done} as done.`, ...written].join('\n'),
    ];
    print(withoutControlCodes(`${parts.filter(Boolean).join('\n\n')}\n`));
    return 0;
  },
});
