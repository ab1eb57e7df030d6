import { join } from 'node:path';
import { paintFor } from '../report/paint.ts';
import { rerunCommand, shellWord } from '../report/rerun.ts';
import { isFailure, type TestResult } from '../report/results.ts';
import { clock } from '../runner/journal.ts';
import { Ledger } from '../runner/ledger.ts';
import { readSettings, type Settings } from '../runner/settings.ts';
import { execute } from '../runner/workers/execute.ts';
import { schedule } from '../runner/workers/schedule.ts';
import { type Selection, select, wantsPlainTests } from '../runner/workers/selection.ts';
import { survey } from '../runner/workers/survey.ts';
import { print, type Values, warn } from './command.ts';
import { scheduleOptions } from './flags.ts';
import { Progress } from './progress.ts';
import type { RUN_FLAGS } from './run.ts';
import { reportProblems, storyFiles } from './stories.ts';

type Flags = Values<typeof RUN_FLAGS>;

async function selectionOf({ story, name, layer, tags, failed }: Flags, { out }: Settings): Promise<Selection> {
  const last = failed && (await import('../runner/read-results.ts')).readResults(join(out, 'results.json'));
  return { story, name, layer, tags, failed: last?.tests.filter(isFailure) };
}

/** The flags without which a test would not run again as it did. */
function carriedOver({ use = [], timeout }: Flags): string {
  return use.map((name) => ` --use ${shellWord(name)}`).join('') + (timeout ? ` --timeout ${timeout}` : '');
}

/** One run, from finding the files to writing the reports. Gives the exit status. */
export async function runOnce(operands: readonly string[], flags: Flags, signal: AbortSignal): Promise<number> {
  const ledger = new Ledger(clock());
  const settings = readSettings(flags);
  const { root, timeout, layerTimeout, use } = settings;
  const { files, isAll } = await storyFiles(operands, settings);
  const selection = await selectionOf(flags, settings);
  const options = { ...(await scheduleOptions(flags)), seed: flags.shuffle };
  const coverage = flags.coverage && new (await import('./coverage.ts')).Coverage();
  const paint = paintFor(process.stdout);
  const progress = new Progress(paint, Boolean(flags.verbose));
  const rules = {
    timeout,
    layerTimeout,
    use,
    repeat: flags.repeat,
    retries: flags.retries,
    failFast: flags['fail-fast'],
  };
  const plain = wantsPlainTests(selection) && (options.shard?.index ?? 1) === 1;
  const surveying = survey({ files, rules, env: coverage?.env, audiences: [progress] }, ledger, plain, signal);
  try {
    // Loaded while the first worker starts.
    const { catalogueFor, conclude, hasFailed, styleFor } = await import('../runner/conclude.ts');
    const catalogue = await catalogueFor(settings, warn);
    const found = await surveying;
    let chosen: ReturnType<typeof select>;
    try {
      chosen = select(found.rows, selection);
    } catch (error) {
      // The test that was asked for may be in a file that did not load.
      reportProblems(ledger);
      throw error;
    }
    if (chosen[0]?.declared.only) warn('Running only what is marked with .only().');
    const plan = schedule(chosen, found, root, options);
    progress.total = plan.lanes.flat().length;
    const isSelective = !isAll || chosen.length < found.rows.length;
    const findings = await execute(found, plan, { root, ledger, signal, isSelective });
    progress.stop();
    const isLeaking = flags['fail-on-leak'] && findings.leaks.length > 0;
    const errors = [
      ...findings.errors,
      ...(isLeaking ? [{ message: 'There are leaks, and --fail-on-leak is set.' }] : []),
    ];
    await coverage?.report(settings, files);
    const style = styleFor(settings, paint);
    const rerun = (test: TestResult) =>
      rerunCommand(test, style.path(test.source ?? test.file)) + (test.kind === 'node' ? '' : carriedOver(flags));
    const results = conclude(
      { ...findings, errors, seed: flags.shuffle },
      catalogue,
      settings,
      { ...style, rerun },
      print,
    );
    return signal.aborted ? signal.reason : Number(hasFailed(results, flags.strict));
  } finally {
    progress.stop();
    coverage?.discard();
    void surveying.then(({ first }) => first?.kill('was no longer needed'));
  }
}
