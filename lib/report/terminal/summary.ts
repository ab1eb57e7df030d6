// What the terminal shows of a run: a line for each test, and the summary at the end.
import type { Paint } from '../../base/terminal.ts';
import { columns, labelled, timeInWords, withoutControlCodes } from '../../base/words.ts';
import { type JudgedScenario, storiesOf, VERDICTS } from '../../catalogue/progress.ts';
import { scenarioProofs } from '../../results/proof.ts';
import { isFailure, type Results, type Since, type TestResult, titleOf } from '../../results/results.ts';
import type { Fault } from '../../results/verdict.ts';
import { attachmentLine, shownFileOf } from '../../story/attachments.ts';
import { failureText, failureTexts, indented, markedSteps } from '../../story/failure.ts';
import type { Outcome } from '../../story/result.ts';
import { listsOf, metByNameText, NO_CHANGE, progressText, sinceHeading } from '../phrases.ts';
import { rerunCommand } from '../rerun.ts';
import { closurelessLines, snippetBlocks, waitingTests } from './definition-text.ts';
import { changeBlock, lapseBlock, lockTally } from './lock-text.ts';
import { heldBackLines, pendingLines, storyOnlyLines } from './pending-text.ts';
import { proofTally, unknownLines, unprovenBlocks } from './proof-text.ts';
import { mismatchBlocks, noCriteriaLines, superfluousLines, type TextStyle, warningLines } from './requirement-text.ts';

/** One line for a test that has ended. */
export function outcomeLine(title: string, outcome: Outcome, paint: Paint): string {
  const { status, reason, defect, flaky, duration = 0 } = outcome;
  const note =
    reason ?? (defect === undefined ? `${timeInWords(duration)}${flaky ? ', flaky' : ''}` : `known defect: ${defect}`);
  const mark = status === 'pass' ? paint('green', '✔') : isFailure(outcome) ? paint('red', '✖') : paint('yellow', '○');
  return withoutControlCodes(`${mark} ${title} ${paint('dim', `(${note})`)}\n`);
}

export interface SummaryStyle extends TextStyle {
  /** Gives the command that runs a test alone, in place of `corejet run`. */
  readonly rerun?: (test: TestResult) => string;
  /** How many warnings to list, where no report holds the rest. */
  readonly mostWarnings?: number;
  /** What fails the run. */
  readonly faults?: readonly Fault[];
  /** The folder of the report, if one is written. */
  readonly out?: string;
}

const MOST_LINES = 20;
const MOST_WARNINGS = 10;
const MOST_MISMATCHES = 10;
const MOST_UNKNOWN = 10;

/** For lines that no report holds. */
export const atMost = (lines: string[]): string[] =>
  lines.length > MOST_LINES ? [...lines.slice(0, MOST_LINES), `… and ${lines.length - MOST_LINES} more`] : lines;

const attachmentLines = ({ attachments = [] }: TestResult, out: string | undefined) =>
  attachments.map((attachment) => attachmentLine(attachment, out && shownFileOf(attachment, out)));

/** The first line of each error that came before the pass, and what was attached. */
function flakyBlock(test: TestResult, { out }: SummaryStyle): string {
  const [latest, ...others] = test.failures ?? [];
  const details = [...others.map((failure) => failureText(failure).split('\n')[0]), ...attachmentLines(test, out)];
  return [`~ ${titleOf(test)}: ${latest?.message.split('\n')[0]}`, ...details].join('\n  ');
}

function failureBlock(test: TestResult, { paint, path, rerun, out }: SummaryStyle): string {
  const failures = test.failures ?? [];
  const steps = markedSteps(test.steps, test.stepDurations?.length ?? 0, failures);
  const body = [
    steps.map((line) => paint(line.startsWith('✖') ? 'red' : 'dim', line)).join('\n'),
    ...failureTexts(failures),
    attachmentLines(test, out).join('\n'),
    test.output?.trim() && `Output:\n${indented(test.output.trimEnd(), '  ')}`,
    test.ticket && `${paint('dim', 'Its ticket:')} ${test.ticket}`,
    !test.imported &&
      `${paint('dim', 'Run it alone:')} ${rerun?.(test) ?? rerunCommand(test, path(test.source ?? test.file))}`,
  ];
  const place = `${path(test.file)}:${test.line}${test.earlier ? ' (earlier)' : ''}`;
  const heading = `${paint('red', `✖ ${titleOf(test)}`)} ${paint('dim', place)}`;
  return `${heading}\n${indented(body.filter(Boolean).join('\n\n'), '  ')}`;
}

function layerLines({ layers }: Results): string[] {
  if (layers.length === 0) return [];
  const rows = layers.map(({ name, setUps, setUp, tearDown, testSetUp, testTearDown }) => [
    name,
    String(setUps),
    ...[setUp, tearDown, testSetUp + testTearDown].map(timeInWords),
  ]);
  return columns([['', 'set-ups', 'setting up', 'tearing down', 'around tests'], ...rows]);
}

function totals(results: Results, style: TextStyle): string {
  const { paint } = style;
  const { summary, tests, errors, warnings = [], partial, shard, seed, duration } = results;
  const colours = { pass: 'green', fail: 'red', mismatch: 'magenta', pending: 'yellow', superfluous: 'dim' } as const;
  const defects = tests.filter(({ defect }) => defect !== undefined).length;
  const tally = (count: (verdict: (typeof VERDICTS)[number]) => number) =>
    VERDICTS.filter(count)
      .map((verdict) => paint(colours[verdict], `${count(verdict)} ${verdict}`))
      .join(', ');
  const others = tests.filter(({ kind }) => kind === 'test' || kind === 'node');
  const earlier = tests.filter((test) => test.earlier).length;
  const { stories } = summary;
  const rows = {
    Scenarios: tally((verdict) => summary.scenarios[verdict]),
    [stories > 0 ? 'Other tests' : 'Tests']: tally(
      (verdict) => others.filter(({ status }) => status === verdict).length,
    ),
    Earlier: earlier > 0 && `${earlier} of these did not run again`,
    'By name': metByNameText(results.catalogue),
    'Known defects': defects > 0 && `${defects} of the failures`,
    Warnings: warnings.length > 0 && paint('yellow', String(warnings.length)),
    Errors: errors.length > 0 && paint('red', String(errors.length)),
    Progress: stories > 0 && progressText(summary),
    Lock: results.lock && lockTally(results.lock, style),
    Proof: results.proving && proofTally(results, style),
    Partial: partial && (shard ? `shard ${shard.index} of ${shard.count}` : 'what did not run counts as pending'),
    Stopped: results.interrupted && paint('red', 'by a signal, so this is no pass'),
    Order: seed !== undefined && `shuffled; repeat it with --shuffle=${seed}`,
    Time: timeInWords(duration),
  };
  return Object.entries(rows)
    .flatMap(([label, text]) => (text ? [labelled(label, text)] : []))
    .join('\n');
}

/** A heading with its items, or nothing if there are none. Of `count` items, only the given ones are shown. */
export function section(style: TextStyle, heading: string, items: readonly string[], count = items.length): string {
  if (count === 0) return '';
  const all = count > items.length ? [...items, `… and ${count - items.length} more, in the report`] : items;
  const gap = items.some((item) => item.split('\n').length > 2) ? '\n\n' : '\n';
  return `${style.paint('bold', heading)}\n${indented(all.join(gap), '  ')}`;
}

function sinceText(since: Since, style: TextStyle): string {
  const lists = listsOf(since).map(({ heading, changes }) => {
    const blocks = changes.slice(0, MOST_LINES).map((change) => changeBlock(change, style));
    return section(style, heading, blocks, changes.length);
  });
  return section(style, sinceHeading(since), [...(lists.length > 0 ? lists : [NO_CHANGE]), ...since.notes]);
}

/** What is printed at the end of a run. After the lapses, the things to act on come last, to stay on the screen. */
export function summaryText(results: Results, style: SummaryStyle): string {
  const { tests, errors, leaks, summary } = results;
  const brief = (heading: string, lines: string[]) => section(style, heading, lines.slice(0, MOST_LINES), lines.length);
  const listed = (pick: (test: TestResult) => unknown, line: (test: TestResult) => string) =>
    tests.filter(pick).map(line);
  const warnings = warningLines(results);
  const mismatches = mismatchBlocks(results, style, style.out ? MOST_MISMATCHES : Infinity);
  const ofLock = storiesOf(results.catalogue).flatMap(({ scenarios }) =>
    scenarios.filter(({ status, byLock }: JudgedScenario) => byLock && status === 'mismatch'),
  );
  const proofs = results.proving ? scenarioProofs(results) : [];
  const unknown = unknownLines(proofs, style);
  const lapses = results.lock?.lapses ?? [];
  const lapseBlocks = lapses.slice(0, MOST_LINES).map((lapse) => lapseBlock(lapse, style));
  const parts = [
    section(style, 'Lapses: these were done', lapseBlocks, lapses.length),
    results.since && sinceText(results.since, style),
    section(style, 'Layers', layerLines(results)),
    section(style, 'Pending', pendingLines(results, style.faults ?? [])),
    section(style, 'Undefined steps: add these to a library', snippetBlocks(results)),
    brief('Definitions without a closure', closurelessLines(waitingTests(results), style)),
    brief('Other tests passed, but an unwritten corejet test keeps these pending', heldBackLines(results, style)),
    section(style, 'Tests that name a story, but none of its scenarios', atMost(storyOnlyLines(results))),
    brief(
      'Known defects',
      listed(
        (test) => test.defect,
        (test) => `✖ ${titleOf(test)}: ${test.defect}`,
      ),
    ),
    brief(
      'Flaky',
      listed(
        (test) => test.flaky,
        (test) => flakyBlock(test, style),
      ),
    ),
    section(style, 'Superfluous', superfluousLines(results, style, MOST_LINES), summary.scenarios.superfluous),
    brief('No criteria', noCriteriaLines(results)),
    brief(
      'Leaks',
      leaks.map(({ culprit, things }) => `! ${culprit} left behind: ${things.join('; ')}`),
    ),
    section(style, 'Warnings', warnings.slice(0, style.mostWarnings ?? MOST_WARNINGS), warnings.length),
    section(style, `Unknown: ${unknown.length} could not be tried`, unknown.slice(0, MOST_UNKNOWN), unknown.length),
    section(style, 'Unproven: mend each, or mark it with .unprovable(reason)', unprovenBlocks(proofs, style)),
    section(style, 'Mismatches', mismatches, summary.scenarios.mismatch - ofLock.length),
    section(
      style,
      'Failures',
      listed(isFailure, (test) => failureBlock(test, style)),
    ),
    section(
      style,
      'Errors',
      errors.map(({ message, stack }) => [style.paint('red', `✖ ${message}`), stack].filter(Boolean).join('\n')),
    ),
    totals(results, style),
  ];
  return withoutControlCodes(`\n${parts.filter(Boolean).join('\n\n')}\n`);
}
