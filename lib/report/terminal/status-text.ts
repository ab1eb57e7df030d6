// What `corejet status` prints: what to do next in the whole project, or all about some stories.
import { groupedBy } from '../../base/grouped.ts';
import type { Story } from '../../catalogue/model.ts';
import { isClosed, isRequired } from '../../catalogue/progress.ts';
import { isFailure, type Results, titleOf } from '../../results/results.ts';
import { blockedStories, type Need, type ScenarioStatus } from '../../results/status.ts';
import { indented } from '../../story/failure.ts';
import { type StepText, sentenceOf } from '../../story/step.ts';
import { progressText, statusNowOf } from '../phrases.ts';
import { acceptCommand } from '../rerun.ts';
import { gainsText } from './lock-text.ts';
import { locationText, type TextStyle } from './requirement-text.ts';

const MOST_LINES = 30;
const LONGEST_LINE = 200;

function oneLine(text: string): string {
  const line = [...text.replace(/\s+/g, ' ')];
  return line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE - 1).join('')}…` : line.join('');
}

const headingOf = ({ id, title }: Story) => (title && title !== id ? `${id}: ${title}` : id);

/** A line for each story: how far it is, and its first scenario that is not done. The nearly done come first. */
function storyLines(statuses: readonly ScenarioStatus[]): string[] {
  const stories = [...groupedBy(statuses, ({ requirement }) => requirement!.parent)].map(([story, own]) => {
    const all = story.scenarios.filter(isRequired).length;
    const passed = story.scenarios.filter(({ status }) => status === 'pass').length;
    return { share: passed / all, line: `${story.id} (${passed} of ${all} done) › ${own[0]!.name}: ${own[0]!.why}` };
  });
  return stories.sort((one, other) => other.share - one.share).map(({ line }) => line);
}

/** Failures that no required scenario shows: errors of the run, and tests that meet none. */
function otherFailureLines({ errors, tests }: Results, statuses: readonly ScenarioStatus[]): string[] {
  const titles = statuses.flatMap(({ test, requirement }) => [
    ...(test ? [titleOf(test)] : []),
    ...(requirement?.scenario.otherTests ?? []).map(({ title }) => title),
  ]);
  const shown = new Set(titles);
  const failed = tests.filter((test) => isFailure(test) && !shown.has(titleOf(test)));
  return [
    ...errors.map(({ message }) => message),
    ...failed.map((test) => `${titleOf(test)}: ${test.failures?.[0]?.message}`),
  ];
}

/** Every list gets a line or two, and the first ones get the rest of the room. */
function fitted(
  lists: readonly (readonly [heading: string, lines: string[]])[],
  room: number,
  { paint }: TextStyle,
): string[] {
  const filled = lists.filter(([, lines]) => lines.length > 0);
  const leastOf = (lines: readonly string[]) => Math.min(lines.length, 2);
  let spare = room - filled.reduce((sum, [, lines]) => sum + 1 + leastOf(lines), 0);

  return filled.flatMap(([heading, lines]) => {
    const count = Math.min(lines.length, leastOf(lines) + spare);
    spare -= count - leastOf(lines);
    const total = count < lines.length ? `${count} of ${lines.length}` : count;
    return [paint('bold', `${heading} (${total})`), ...lines.slice(0, count).map((line) => `  ${oneLine(line)}`)];
  });
}

/** `notes` are lines that go first. */
export function overviewText(
  results: Results,
  statuses: readonly ScenarioStatus[],
  notes: readonly string[],
  style: TextStyle,
): string {
  const those = (wanted: Need) => statuses.filter(({ need }) => need === wanted);
  const scenarioLines = (need: Need) => those(need).map((each) => `${titleOf(each)}: ${each.why}`);
  const blocked = (closed: boolean) =>
    blockedStories(results).flatMap(({ story, why }) => (isClosed(story) === closed ? `${story.id}: ${why}` : []));

  const gains = results.lock?.gains ?? 0;
  const top = [
    ...notes,
    ...(results.partial ? ['The last run was partial: what did not run counts as pending.'] : []),
    progressText(results.summary),
    ...(gains > 0 ? [gainsText(gains)] : []),
  ];
  const lists = fitted(
    [
      ['Lapses', scenarioLines('lapse')],
      ['Failures', [...scenarioLines('failure'), ...otherFailureLines(results, statuses)]],
      ['Mismatches', scenarioLines('mismatch')],
      ['Closed, but not done', [...storyLines(those('closed')), ...blocked(true)]],
      ['Open', [...storyLines(those('open')), ...blocked(false)]],
    ],
    MOST_LINES - top.length - 1,
    style,
  );
  const last = lists.length > 0 ? '"npx corejet status <story>" shows its scenarios.' : 'There is nothing to do.';
  return [...top, ...lists, last].join('\n');
}

function stepLines(step: StepText, at: number, steps: readonly StepText[]): string[] {
  const table = step.table?.map((row) => `  | ${row.join(' | ')} |`) ?? [];
  const docString = step.docString === undefined ? [] : [indented(`"""\n${step.docString}\n"""`, '  ')];
  return [sentenceOf(step, steps[at - 1]), ...table, ...docString];
}

const MARKS = { pass: '✔', fail: '✖', mismatch: '≠', pending: '○', superfluous: '+', removed: '✖' };

function scenarioBlock(each: ScenarioStatus, style: TextStyle): string {
  const { name, status, file, line, why, need, steps, test, requirement } = each;
  const place = file && line ? ` ${locationText({ file, line }, style)}` : '';
  const details = [
    ...steps.flatMap(stepLines),
    ...(test && test.file !== file ? [`Its test: ${locationText(test, style)}`] : []),
    ...(requirement?.scenario.otherTests ?? []).map((other) => `Met by "${other.title}" (${other.status})`),
    ...(why ? [`${need === 'lapse' ? 'A lapse' : 'Not done'}: ${why}`] : []),
    ...(need === 'lapse' ? [`If that is meant: ${acceptCommand(each)}`] : []),
  ];
  const heading = `${MARKS[status]} ${name} (${statusNowOf(each)})${place}`;
  return [heading, ...details.map((text) => indented(text, '    '))].join('\n');
}

/** Each scenario of the stories with these ids, in the order written. */
export function storiesText(
  ids: readonly string[],
  stories: readonly Story[],
  statuses: readonly ScenarioStatus[],
  style: TextStyle,
): string {
  const byStory = groupedBy(statuses, ({ story }) => story);
  const blocks = ids.map((id) => {
    const story = stories.find((each) => each.id === id);
    const position = ({ requirement }: ScenarioStatus) =>
      requirement ? story!.scenarios.indexOf(requirement.scenario) : -1;
    const own = (byStory.get(id) ?? []).sort((one, other) => position(one) - position(other));
    const facts = [story?.status, story?.link].filter(Boolean).join(', ');
    const lines = [
      story?.statement,
      story?.problem && `Its criteria cannot be read: ${story.problem}`,
      ...own.map((each) => scenarioBlock(each, style)),
      own.length === 0 && !story?.problem && 'It has no criteria.',
    ];
    const heading = style.paint('bold', story ? headingOf(story) : id) + (facts && ` (${facts})`);
    return `${heading}\n${indented(lines.filter(Boolean).join('\n'), '  ')}`;
  });
  return blocks.join('\n\n');
}
