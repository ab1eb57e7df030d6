import { InputError } from '../base/input-error.ts';
import { print } from '../base/terminal.ts';
import { withoutControlCodes } from '../base/words.ts';
import { outlineOf, planAsMermaid, planAsText } from '../report/terminal/plan-text.ts';
import { loadStories, reportProblems, selectedSlots } from '../runner/story-files.ts';
import { schedule } from '../runner/workers/schedule.ts';
import { readSettings } from '../settings/settings.ts';
import { command } from './command.ts';
import { NODE_OPTION, SELECTING, SPLITTING, scheduleOptions } from './flags.ts';

export default command({
  operands: '[files, folders or globs]',
  about: 'Shows the layer graph, the order for each worker and the expected time. It runs no hook or step.',
  example: 'corejet plan --workers 4 --mermaid',
  flags: {
    ...SELECTING,
    ...SPLITTING,
    ...NODE_OPTION,
    mermaid: { help: 'Print the graph as a Mermaid flowchart' },
    json: { help: 'Print the plan as JSON' },
  },
  async run(operands, flags) {
    if (flags.mermaid && flags.json) throw new InputError('Give --mermaid or --json, not both.');
    const settings = readSettings(flags);
    const options = await scheduleOptions(flags);
    const stories = await loadStories(operands, settings);
    const { loaded, recorder } = stories;
    const status = reportProblems(recorder);
    const chosen = await selectedSlots(stories, flags, settings);
    const { lanes, costs } = schedule({ tests: chosen }, loaded, settings.root, options);
    const plan = outlineOf(lanes, costs);
    print(
      flags.json
        ? `${JSON.stringify(plan, null, 2)}\n`
        : withoutControlCodes(flags.mermaid ? planAsMermaid(plan) : planAsText(plan)),
    );
    return status;
  },
});
