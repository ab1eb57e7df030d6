import { resolve } from 'node:path';
import { InputError } from '../base/input-error.ts';
import { jsonWithoutCommands, print, warn } from '../base/terminal.ts';
import { columns, timeInWords, withoutControlCodes } from '../base/words.ts';
import { HOOKS } from '../layer/definition.ts';
import type { HookCost } from '../layer/measure.ts';
import { loadStories, reportProblems, selectedSlots } from '../runner/story-files.ts';
import { benchReport, measureLayers } from '../runner/workers/bench-layers.ts';
import { type BenchReport, readBenchReport, timingsOfCosts } from '../settings/read-results.ts';
import { readSettings } from '../settings/settings.ts';
import { cachedTimings, saveTimings } from '../settings/timings.ts';
import { command } from './command.ts';
import { NODE_OPTION, SELECTING } from './flags.ts';
import { interruption } from './interruption.ts';

/** A difference of fewer milliseconds than this is never taken for a slowdown. */
const NOISE = 2;

function tableOf({ layers, planned, perFile }: BenchReport): string {
  const cell = (cost?: HookCost) =>
    cost ? `${cost.median.toFixed(1)} ±${cost.spread.toFixed(1)} (${cost.samples})` : '-';
  const rows = layers.map((it) => [it.name, ...HOOKS.map((hook) => cell(it[hook])), `${Math.round(it.share * 100)}%`]);
  return [
    'Median in ms ±spread (samples)',
    ...columns([['layer', ...HOOKS, 'share of a run'], ...rows]),
    '',
    `Setting up takes ${timeInWords(planned)} in the planned order, and ${timeInWords(perFile)} per file.\n`,
  ].join('\n');
}

function slowdowns(now: BenchReport, before: BenchReport, percent: number): string[] {
  return now.layers.flatMap((layer) =>
    HOOKS.flatMap((hook) => {
      const earlier = before.layers.find(({ name, problem, skipped }) => name === layer.name && !problem && !skipped);
      const [was, is] = [earlier?.[hook]?.median ?? 0, layer[hook]?.median ?? 0];
      if (!earlier || is - was <= Math.max(NOISE, (was * percent) / 100)) return [];
      return [`The ${hook} of layer "${layer.name}" has slowed from ${timeInWords(was)} to ${timeInWords(is)}.`];
    }),
  );
}

export default command({
  operands: '[files, folders or globs]',
  about:
    "Measures each layer's four hooks apart from its bases, and keeps the figures for the planner. It runs no scenario.",
  example: 'corejet bench --json > costs.json; corejet bench --compare costs.json',
  flags: {
    ...SELECTING,
    ...NODE_OPTION,
    json: { help: 'Print the measurements as JSON' },
    compare: { value: 'file', help: 'Exit with 1 if a hook is slower than in this earlier JSON' },
    threshold: {
      value: 'percent',
      number: (text) => (/^\d+(\.\d+)?%?$/.test(text) ? Number.parseFloat(text) : undefined),
      help: 'How many percent slower a hook may be (default: 25)',
    },
  },
  async run(operands, flags) {
    const signal = interruption();
    const settings = readSettings(flags);
    const before = flags.compare ? readBenchReport(resolve(flags.compare)) : undefined;
    const stories = await loadStories(operands, settings);
    const { loaded, recorder } = stories;
    if (reportProblems(recorder)) return 1;
    const chosen = await selectedSlots(stories, flags, settings);
    const slots = chosen.filter((slot) => !slot.info.pending);
    if (!slots.some((slot) => slot.layer))
      throw new InputError('There is nothing to measure: no test that would run has a layer.');
    const measured = await measureLayers(slots, loaded, recorder, signal);
    if (signal.aborted) return signal.reason;
    saveTimings(settings.root, timingsOfCosts(measured));
    const report = benchReport(measured, slots, cachedTimings(settings.root));
    print(
      flags.json ? jsonWithoutCommands(`${JSON.stringify(report, null, 2)}\n`) : withoutControlCodes(tableOf(report)),
    );
    for (const { name, problem, skipped } of measured) {
      if (problem) recorder.problem({ message: `The layer "${name}" could not be measured. ${problem}` });
      if (skipped) warn(`The layer "${name}" was skipped: ${skipped}`);
    }
    for (const message of before ? slowdowns(report, before, flags.threshold ?? 25) : []) recorder.problem({ message });
    return reportProblems(recorder);
  },
});
