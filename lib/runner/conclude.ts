import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../base/input-error.ts';
import { readFile } from '../base/input-files.ts';
import { portable } from '../base/paths.ts';
import type { Paint } from '../base/terminal.ts';
import { labelled, withoutControlCodes } from '../base/words.ts';
import type { Catalogue, Story } from '../catalogue/model.ts';
import { actionText } from '../report/terminal/action-text.ts';
import type { TextStyle } from '../report/terminal/requirement-text.ts';
import { type SummaryStyle, summaryText } from '../report/terminal/summary.ts';
import { writeRun } from '../report/write.ts';
import { failedTests, mayHoldFailures, notRunAgain, ranEverything } from '../results/failed.ts';
import { passedBeforeIn } from '../results/history.ts';
import { type Before, judge, judgeWithFindings } from '../results/judge.ts';
import { LOCK_FILE, type Lock } from '../results/lock/format.ts';
import { changesSince, type MergeBase } from '../results/lock/since.ts';
import { LARGEST_RESULTS } from '../results/parse.ts';
import { distinctErrors, FAILED_BY_WARNINGS, type Results, type RunRecord, type TestName } from '../results/results.ts';
import { type VerdictRules, verdictOn } from '../results/verdict.ts';
import { lockOf } from '../settings/lock-file.ts';
import { readResults } from '../settings/read-results.ts';
import { isStoryFile, type Settings } from '../settings/settings.ts';
import { saveTimings, timingsOf } from '../settings/timings.ts';
import { cataloguesOf } from './catalogues.ts';
import { lastResultsIn } from './previous-report.ts';

/** The catalogue that the settings name. If they name none, it is what the loaded story files gave `requirements()`. */
export function catalogueFor(settings: Settings, progress?: (message: string) => void): Promise<Catalogue | undefined> {
  return cataloguesOf(settings, progress).ofRun();
}

export const styleFor = ({ root }: Settings, paint: Paint): TextStyle => ({
  paint,
  path: (stored) => portable(resolve(root, stored)),
});

/** The results keep where each scenario is written, as a path that holds on any machine. */
function withStoredPlaces(catalogue: Catalogue, root: string): Catalogue {
  const placed = (story: Story): Story => {
    if (!story.place) return story;
    const file = portable(story.place.file, root);
    const scenarios = story.scenarios.map((scenario) => {
      const place = scenario.place ?? story.place!;
      return {
        ...scenario,
        file: place.file === story.place!.file ? file : portable(place.file, root),
        line: place.line,
      };
    });
    return { ...story, scenarios };
  };
  return { ...catalogue, epics: catalogue.epics.map((epic) => ({ ...epic, stories: epic.stories.map(placed) })) };
}

/** `corejet run` loads only story files, and `node --test` only those that it is given. */
const mayBeUnloadedIn =
  ({ root }: Settings) =>
  (file: string) =>
    !isStoryFile(file) && existsSync(resolve(root, file));

/** What the project knows of earlier runs. */
function beforeIn(settings: Settings, { loadedOnly }: VerdictRules): Before {
  const lock = lockOf(settings);
  if (!lock) return { passedBefore: passedBeforeIn(settings.history) };
  return { lock, loadedOnly, mayBeUnloaded: mayBeUnloadedIn(settings) };
}

/** The last results, judged again by this lock, since the project's may have changed after them. */
export function lastResults(settings: Settings, lock: Lock | undefined) {
  const path = join(settings.out, 'results.json');
  if (!existsSync(path))
    throw new InputError('There are no results yet. Run "corejet run" first.', { source: portable(path) });

  const { lock: _lock, since: _since, summary: _summary, catalogue, ...run } = readResults(path);
  const tests = run.tests.map((test) => (test.replaced ? { ...test, replaced: undefined } : test));
  return judgeWithFindings({ ...run, tests }, catalogue, { lock, mayBeUnloaded: mayBeUnloadedIn(settings) });
}

/** Matches a run to the catalogue. What the settings forbid becomes an error, so that the reports show it too. */
export function resultsOf(
  run: RunRecord,
  catalogue: Catalogue | undefined,
  settings: Settings,
  rules: VerdictRules = {},
  before = beforeIn(settings, rules),
): Results {
  const results = judge(run, catalogue && withStoredPlaces(catalogue, settings.root), before);
  const { only, warnings = [] } = results;

  const errors = [...results.errors];
  // A forgotten .only() would leave all else in the lock unjudged.
  const gate = rules.strict ? '--strict' : process.env.CI && before.lock?.length && `In CI, ${LOCK_FILE}`;
  if (gate && only) errors.push({ id: 'only', message: `${only.file}:${only.line}: ${gate} allows no .only().` });
  if (settings.failOnWarning && warnings.length > 0) errors.push(FAILED_BY_WARNINGS);

  // A merged shard may have those errors already.
  return { ...results, errors: distinctErrors(errors) };
}

/** The failures in the results that this run will replace, if there are any that can be read. */
export function storedFailures(out: string): TestName[] {
  try {
    const path = lastResultsIn(out);
    const mayHaveAny = readFile(path, (bytes) => mayHoldFailures(bytes.toString('latin1')), LARGEST_RESULTS);
    return mayHaveAny ? failedTests(readResults(path)) : [];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** Keeps each failure for `--failed` until its test has run again. */
function withEarlierFailures(run: RunRecord, out: string): RunRecord {
  const earlier = ranEverything(run) ? [] : [...(run.failedEarlier ?? []), ...storedFailures(out)];
  const left = notRunAgain(earlier, run);
  return { ...run, failedEarlier: left.length > 0 ? left : undefined };
}

interface Conclusion extends VerdictRules {
  /** A later round of `--watch`, which would flood the history and skew the timings. */
  readonly isRepeat?: boolean;
  /** What `--since` compares with. */
  readonly mergeBase?: MergeBase;
}

/** Matches a run to the catalogue and writes the reports. The summary is printed first, in case that fails. */
export function conclude(
  run: RunRecord,
  catalogue: Catalogue | undefined,
  settings: Settings,
  style: SummaryStyle,
  print: (text: string) => void,
  rules: Conclusion = {},
): Results {
  if (!rules.isRepeat) saveTimings(settings.root, timingsOf(run));
  const judged = resultsOf(withEarlierFailures(run, settings.out), catalogue, settings, rules);
  const { mergeBase } = rules;
  const results = mergeBase ? { ...judged, since: changesSince(mergeBase, lockOf(settings), judged) } : judged;

  const printLine = (label: string, text: string) => print(`${labelled(label, text)}\n`);
  const { faults } = verdictOn(results, rules);
  print(summaryText(results, { ...style, out: settings.out, faults }));
  if (!catalogue && results.summary.stories > 0)
    printLine('Catalogue', "none is set, so the code's own stories stand in");

  const ofWriting = writeRun(results, settings, !rules.isRepeat);
  for (const warning of ofWriting) printLine('Warning', withoutControlCodes(warning));
  printLine('Report', portable(join(settings.out, 'index.html')));
  print(actionText(results, faults, style.paint));
  if (ofWriting.length === 0 || !settings.failOnWarning) return results;

  printLine('Error', FAILED_BY_WARNINGS.message);
  return { ...results, errors: [...results.errors, FAILED_BY_WARNINGS] };
}
