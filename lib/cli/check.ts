import { paintFor, print, warn } from '../base/terminal.ts';
import { counted, withoutControlCodes } from '../base/words.ts';
import { ambiguousBlocks, closurelessLines, undefinedLines, unusedLines } from '../report/terminal/definition-text.ts';
import { lapseBlock } from '../report/terminal/lock-text.ts';
import {
  mismatchBlocks,
  noCriteriaLines,
  superfluousLines,
  warningLines,
} from '../report/terminal/requirement-text.ts';
import { section } from '../report/terminal/summary.ts';
import { verdictOn } from '../results/verdict.ts';
import { catalogueFor, resultsOf, styleFor } from '../runner/conclude.ts';
import { namesOnly, readImports, withImports } from '../runner/junit-imports.ts';
import { resultMaker } from '../runner/recorder.ts';
import { loadStories, reportProblems } from '../runner/story-files.ts';
import { readSettings } from '../settings/settings.ts';
import { command } from './command.ts';
import { CATALOGUE, FAIL_ON_WARNING, IMPORT_JUNIT, NODE_OPTION, STRICT } from './flags.ts';

export default command({
  operands: '[files, folders or globs]',
  about:
    'Lists the scenarios that have lapsed, mismatch, are unwritten or are superfluous, and undefined, ambiguous and\nunused steps. ' +
    'It runs no hook or step, and writes nothing.',
  example: 'corejet check --catalogue requirements.xml --strict',
  flags: { ...CATALOGUE, ...IMPORT_JUNIT, ...STRICT, ...FAIL_ON_WARNING, ...NODE_OPTION },
  async run(operands, flags) {
    const settings = readSettings(flags);
    const [{ loaded, recorder, isAll }, ofSettings] = await Promise.all([
      loadStories(operands, settings),
      catalogueFor(settings, warn),
    ]);
    const catalogue = ofSettings ?? (await catalogueFor(settings));
    if (!catalogue) warn('No catalogue is set, so the code is compared only with itself.');
    const run = recorder.record(loaded.slots.map(resultMaker(settings.root)), !isAll);
    const imports = namesOnly(await readImports(settings));
    const results = resultsOf(withImports(run, imports), catalogue, settings, { loadedOnly: true });

    // What --strict would fail by is listed without it too.
    const unwritten = verdictOn(results, { strict: true, loadedOnly: true })
      .faults.filter(({ kind }) => kind === 'untested' || kind === 'unwritten')
      .map(({ subject, scenario }) => `○ ${subject}: ${scenario!.reason}`);
    const style = styleFor(settings, paintFor(process.stdout));
    const superfluous = superfluousLines(results, style, Infinity);
    const warnings = warningLines(results);
    const mismatches = mismatchBlocks(results, style);
    const tests = results.tests.filter(({ kind }) => kind === 'scenario').length;
    const unused = results.usageIsPartial ? 'Definitions that these files do not use' : 'Unused definitions';
    const lapses = results.lock?.lapses.map((lapse) => lapseBlock(lapse, style)) ?? [];
    const parts = [
      section(style, 'Lapses', lapses),
      section(style, 'Unwritten', unwritten),
      section(style, 'Undefined steps', undefinedLines(results, style)),
      section(style, 'Definitions without a closure', closurelessLines(results.tests, style)),
      section(style, unused, unusedLines(results, style)),
      section(style, 'Superfluous', superfluous),
      section(style, 'No criteria', noCriteriaLines(results)),
      section(style, 'Warnings', warnings),
      section(style, 'Ambiguous steps', ambiguousBlocks(results, style)),
      section(style, 'Mismatches', mismatches),
      `${counted(tests, 'scenario')} in code: ${mismatches.length} mismatched, ${superfluous.length} superfluous. ` +
        `${unwritten.length} unwritten.${lapses.length > 0 ? ` ${counted(lapses.length, 'lapse')}.` : ''}`,
    ];
    print(withoutControlCodes(`${parts.filter(Boolean).join('\n\n')}\n`));

    reportProblems({ problems: results.errors });
    const { status, faults } = verdictOn(results, { strict: flags.strict, loadedOnly: true });
    if (faults.some(({ kind }) => kind === 'nothing')) warn('Under --strict, no scenario and no test was found.');
    return status;
  },
});
