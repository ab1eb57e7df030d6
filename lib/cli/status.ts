import { jsonWithoutCommands, paintFor, print, warn } from '../base/terminal.ts';
import { withoutControlCodes } from '../base/words.ts';
import { progressOf, storiesOf } from '../catalogue/progress.ts';
import { overviewText, storiesText } from '../report/terminal/status-text.ts';
import { storiesNamed } from '../results/scope.ts';
import { type ScenarioStatus, statusesOf } from '../results/status.ts';
import { lastResults, styleFor } from '../runner/conclude.ts';
import { staleness } from '../runner/staleness.ts';
import { lockOf } from '../settings/lock-file.ts';
import { readSettings } from '../settings/settings.ts';
import { command } from './command.ts';
import { OUT } from './flags.ts';

function jsonOf({ story, name, status, file, line, why, need, byName }: ScenarioStatus) {
  const always = { story, name, status, file: file ?? null, line: line ?? null, why: why ?? null };
  return { ...always, ...(need === 'lapse' && { lapse: true }), ...(byName && { byName }) };
}

export default command({
  operands: '[stories or epics]',
  about:
    'Says what to do next, from the last results: lapses, failures, mismatches, closed stories that are not done, and\n' +
    'what is open. With a story, it shows each scenario. It runs nothing, and writes nothing.',
  example: 'corejet status SHOP-3',
  flags: { json: { help: 'Print every scenario as JSON, the most urgent first' }, ...OUT },
  async run(operands, flags) {
    const settings = readSettings(flags);
    const { results, findings } = lastResults(settings, lockOf(settings));
    const stale = await staleness(results, settings);

    const all = statusesOf(results, findings);
    const known = all.map(({ story }) => story);
    const ids = new Set(operands.flatMap((word) => storiesNamed(word, results.catalogue, known)));
    const isChosen = (id: string) => operands.length === 0 || ids.has(id);
    const stories = storiesOf(results.catalogue).filter(({ id }) => isChosen(id));
    const statuses = all.filter(({ story }) => isChosen(story));

    if (flags.json) {
      if (stale) warn(stale);
      const lapses = statuses.filter(({ need }) => need === 'lapse').length;
      const summary = { ...progressOf(stories), lapses, partial: results.partial, stale: stale !== undefined };
      print(jsonWithoutCommands(`${JSON.stringify({ summary, scenarios: statuses.map(jsonOf) }, null, 2)}\n`));
      return 0;
    }

    const style = styleFor(settings, paintFor(process.stdout));
    const notes = stale ? [style.paint('yellow', stale)] : [];
    const text =
      operands.length === 0
        ? overviewText(results, statuses, notes, style)
        : [...notes, storiesText([...ids], stories, statuses, style)].join('\n');
    print(withoutControlCodes(`${text}\n`));
    return 0;
  },
});
