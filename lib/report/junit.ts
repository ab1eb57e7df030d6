import { stripVTControlCharacters } from 'node:util';
import { xmlAttribute, xmlText } from '../catalogue/xml/text.ts';
import { type Problem, titleOf } from '../results/results.ts';
import { attachmentLine, shownFileOf } from '../story/attachments.ts';
import { failureText, markedSteps } from '../story/failure.ts';
import { shortReasonOf } from './phrases.ts';
import { entriesOf, type ReportData, type StoryReport, type TestReport } from './report-data.ts';
import { type StepPair, sideText } from './word-diff.ts';

/** What a test case adds to the totals. */
interface Counted {
  readonly tally?: 'failures' | 'errors' | 'skipped';
  readonly time: number;
}

interface Suite {
  readonly name: string;
  readonly cases: readonly Counted[];
  xml(): string;
}

const plain = (text: string) =>
  text.includes('\x1b') || text.includes('\x9b') ? stripVTControlCharacters(text) : text;
const attribute = (name: string, text: string | undefined) => xmlAttribute(name, text && plain(text));
const seconds = (milliseconds: number) => ` time="${(milliseconds / 1000).toFixed(3)}"`;

const element = (name: string, attributes: string, text: string) =>
  `      <${name}${attributes}${text ? `>${xmlText(plain(text))}</${name}>` : '/>'}\n`;

const testCase = (attributes: string, body: string) =>
  `    <testcase${attributes}${body ? `>\n${body}    </testcase>` : '/>'}\n`;

/** A known defect is skipped, since it does not fail the run. */
function tallyOf(entry: TestReport): Counted['tally'] {
  const { status, defect, failures } = entry;
  const outcome = entry.outcome ?? (status === 'superfluous' ? undefined : status);
  if (status === 'mismatch') return 'failures';
  if (defect !== undefined || outcome === 'pending') return 'skipped';
  return outcome === 'fail' || (!outcome && failures) ? 'failures' : undefined;
}

function diffText(pairs: readonly StepPair[] = []): string {
  const lines = pairs
    .filter(({ same }) => !same)
    .flatMap(({ required, tested }) => [
      `catalogue  ${sideText(required, (text) => `[-${text}-]`) || '(no such step)'}`,
      `code       ${sideText(tested, (text) => `{+${text}+}`) || '(no such step)'}`,
    ]);
  return lines.join('\n');
}

const property = (name: string, value: string) => `        <property name="${name}"${attribute('value', value)}/>\n`;

const properties = (lines: string) => lines && `      <properties>\n${lines}      </properties>\n`;

/** Jenkins and GitLab find attached files by these marks in a test's output. */
function outputOf({ output = '', attachments }: TestReport, out: string): string {
  if (!attachments) return output;

  const marks = attachments.flatMap((attachment) => [
    attachmentLine(attachment, undefined),
    `[[ATTACHMENT|${shownFileOf(attachment, out)}]]`,
  ]);
  return [output, ...marks].filter(Boolean).join('\n');
}

function bodyOf(entry: TestReport, out: string): string {
  const { status, steps, stepDurations, failures = [] } = entry;
  const tally = tallyOf(entry);

  let body = '';
  if (tally) {
    const message = attribute('message', shortReasonOf(entry) ?? status);
    const marked = failures.length > 0 ? markedSteps(steps, stepDurations?.length ?? 0, failures).join('\n') : '';
    const text = [entry.reason, diffText(entry.pairs), marked, ...failures.map(failureText)]
      .filter(Boolean)
      .join('\n\n');
    const type = attribute('type', status === 'mismatch' ? status : 'fail');
    body += tally === 'skipped' ? element('skipped', message, '') : element('failure', message + type, text);
  }

  const output = outputOf(entry, out);
  if (output) body += element('system-out', '', output);

  // A flaky test and a known defect have errors, and no failure to hold them.
  const hasLooseErrors = tally !== 'failures' && failures.length > 0;
  if (hasLooseErrors) body += element('system-err', '', failures.map(failureText).join('\n\n'));

  return body;
}

function casesOf({ kind, id, files, entries }: StoryReport, out: string): string {
  // Xray links a test to the issues that this property names.
  const requirement = kind === 'suite' ? '' : property('requirements', id);
  const classname = attribute('classname', id);
  const usualFile = attribute('file', files[0]);

  const cases = entries.map((entry) => {
    const { name, file, line, earlier, duration = 0 } = entry;
    const place = (file === undefined ? usualFile : attribute('file', file)) + xmlAttribute('line', line || undefined);
    const body = properties(earlier ? requirement + property('earlier', earlier) : requirement) + bodyOf(entry, out);
    return testCase(classname + attribute('name', name) + place + seconds(duration), body);
  });
  return cases.join('');
}

function caseOfError({ message, stack }: Problem, index: number): string {
  const body = element(
    'error',
    attribute('message', message.split('\n')[0]),
    [message, stack].filter(Boolean).join('\n'),
  );
  return testCase(` classname="corejet" name="Error ${index + 1}"${seconds(0)}`, body);
}

/** The lapses that are no failure among the cases of their stories: those are skipped there, or are gone. */
function suiteOfLapses(report: ReportData): Suite {
  const failed = report.lapses.length > 0 ? entriesOf(report, (entry) => tallyOf(entry) === 'failures') : [];
  const shown = new Set(failed.map(({ story, entry }) => titleOf({ story: story.id, name: entry.name })));
  const lapses = report.lapses.filter((lapse) => !shown.has(titleOf(lapse)));

  const caseOf = (lapse: ReportData['lapses'][number]) => {
    const failure = element(
      'failure',
      `${attribute('message', lapse.why)} type="lapse"`,
      `If that is meant: ${lapse.command}`,
    );
    return testCase(` classname="corejet.lock"${attribute('name', titleOf(lapse))}${seconds(0)}`, failure);
  };
  return {
    name: 'Lapses',
    cases: lapses.map(() => ({ tally: 'failures', time: 0 })),
    xml: () => lapses.map(caseOf).join(''),
  };
}

function totals(cases: readonly Counted[], tallies: readonly string[]): string {
  const counts = tallies.map((name) => ` ${name}="${cases.filter(({ tally }) => tally === name).length}"`);
  return ` tests="${cases.length}"${counts.join('')}${seconds(cases.reduce((sum, { time }) => sum + time, 0))}`;
}

/**
 * JUnit XML for the folder `out`, in pieces, with a suite for each story. Mismatches are failures, and what is pending
 * is skipped.
 */
export function* junitOf(report: ReportData, out: string): Generator<string> {
  const { epics, errors } = report;
  const suites = epics
    .flatMap(({ stories }) => stories)
    .map(
      (story): Suite => ({
        name: story.title ? `${story.id}: ${story.title}` : story.id,
        cases: story.entries.map((entry) => ({ tally: tallyOf(entry), time: entry.duration ?? 0 })),
        xml: () => casesOf(story, out),
      }),
    )
    .concat(suiteOfLapses(report), {
      name: 'Errors of the run',
      cases: errors.map((): Counted => ({ tally: 'errors', time: 0 })),
      xml: () => errors.map(caseOfError).join(''),
    })
    .filter(({ cases }) => cases.length > 0);

  // Jenkins's schema has no "skipped" on the root.
  const all = totals(
    suites.flatMap(({ cases }) => cases),
    ['failures', 'errors'],
  );
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="corejet"${all}>\n`;
  for (const { name, cases, xml } of suites) {
    yield `  <testsuite${attribute('name', name)}${totals(cases, ['failures', 'errors', 'skipped'])}>\n`;
    yield `${xml()}  </testsuite>\n`;
  }
  yield '</testsuites>\n';
}
