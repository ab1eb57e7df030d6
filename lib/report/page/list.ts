import { timeInWords } from '../../base/words.ts';
import { VERDICTS } from '../../catalogue/progress.ts';
import { PROOF_VERDICTS } from '../../results/proof.ts';
import { shortProofReasonOf, shortReasonOf } from '../phrases.ts';
import { entriesOf, type ReportData, type StoryReport, type TestReport } from '../report-data.ts';
import { badge, fill, make, many, numberText, section } from './element.ts';
import { epicNames, titleAfterId } from './names.ts';
import { choose, chosen, entryLink, NO_FILTERS, ticketLink, watch } from './navigation.ts';

const PAGE = 100;
const MOST_PRINTED = 3000;
const FILTERS = ['q', 'status', 'epic', 'tag', 'priority'] as const;

/** A story without scenarios is a row with no entry. */
interface Row {
  readonly story: StoryReport;
  readonly entry?: TestReport;
}

const searchTexts = new WeakMap<object, string>();

function searchText({ story, entry }: Row): string {
  const known = searchTexts.get(entry ?? story);
  if (known) return known;
  const words = [story.id, story.title, entry?.name, entry?.tags, entry?.steps.map(({ text }) => text)];
  const text = words.flat().join(' ').normalize().toLowerCase();
  searchTexts.set(entry ?? story, text);
  return text;
}

function matching({ epics }: ReportData): Row[] {
  const [query, status, epic, tag, priority] = FILTERS.map(chosen);
  const words = query!.normalize().toLowerCase().match(/\S+/g) ?? [];
  const fits = (row: Row) =>
    (!status || row.entry?.status === status || row.entry?.proof?.verdict === status) &&
    (!tag || row.entry?.tags?.includes(tag)) &&
    words.every((word) => searchText(row).includes(word));
  return epics
    .filter(({ id }) => !epic || id === epic)
    .flatMap(({ stories }) => stories.filter((story) => !priority || story.priority === priority))
    .flatMap((story): Row[] =>
      story.entries.length > 0 ? story.entries.map((entry) => ({ story, entry })) : [{ story }],
    )
    .filter(fits);
}

export function storyFacts({ kind, points, status, priority, files, complete, problem }: StoryReport): HTMLElement {
  const facts = [kind === 'requirement' && many(points ?? 1, 'point'), status, priority && `${priority} priority`];
  return make(
    'p',
    'facts muted',
    complete && badge('pass', 'complete'),
    facts.map((fact) => fact && make('span', {}, fact)),
    files.slice(0, 3).map((file) => make('code', {}, file)),
    problem && badge('fail', problem),
  );
}

export function entryRow(story: StoryReport, entry: TestReport | undefined): HTMLElement {
  if (!entry) return make('li', 'muted bare', 'No scenarios');
  const reason = entry.flaky ? 'flaky: it passed on a retry' : shortReasonOf(entry);
  const proofNote =
    entry.proof &&
    entry.proof.verdict !== 'proven' &&
    make('span', 'why', badge(entry.proof.verdict), ' ', shortProofReasonOf(entry));
  const took = entry.duration === undefined ? '' : timeInWords(entry.duration);
  const time = entry.earlier ? 'earlier' : took;
  const name = make('span', 'name', entry.name, reason && make('span', 'why', reason), proofNote);
  return make('li', {}, entryLink(story, entry, badge(entry.status), name, make('span', 'muted time', time)));
}

function filters(report: ReportData): HTMLElement {
  const distinct = (values: readonly string[]) => [...new Set(values)].sort().map((value) => [value, value]);
  const options = {
    status: [...VERDICTS, ...(report.proofSummary ? PROOF_VERDICTS : [])].map((status) => [status, status]),
    epic: epicNames(report).map((name, at) => [report.epics[at]!.id, name]),
    tag: distinct(entriesOf(report).flatMap(({ entry }) => entry.tags ?? [])),
    priority: distinct(report.epics.flatMap(({ stories }) => stories.flatMap(({ priority }) => priority ?? []))),
  };
  const fields = FILTERS.map((key) => {
    const input = (): void => choose({ [key]: control.value });
    const control =
      key === 'q'
        ? make('input', { id: key, type: 'search', placeholder: 'Story, scenario or step', input })
        : make(
            'select',
            { id: key, input },
            [['', 'All'], ...options[key]].map(([value, text]) => make('option', { value }, text)),
          );
    watch([key], () => Object.assign(control, { value: chosen(key) }));
    const label = make('label', { for: key }, key === 'q' ? 'Search' : key[0]!.toUpperCase() + key.slice(1));
    return (key === 'q' || options[key].length > 0) && make('div', {}, label, control);
  });
  return make('div', { class: 'filters', role: 'search' }, fields);
}

/** Plain tests are counted apart, as in the overview. */
function tallyOf(rows: readonly Row[]): string {
  const own = rows.filter(({ story }) => story.kind !== 'suite');
  const scenarios = many(own.filter(({ entry }) => entry).length, 'scenario');
  const stories = many(new Set(own.map(({ story }) => story)).size, 'story', 'stories');
  const parts = [
    own.length > 0 && `${scenarios} in ${stories}`,
    own.length < rows.length && many(rows.length - own.length, 'other test'),
  ];
  return parts.filter(Boolean).join(', and ') || 'Nothing matches.';
}

/** Every story and scenario, a page at a time. */
export function list(report: ReportData): HTMLElement {
  const body = make('div', {});
  const tally = make('p', { class: 'muted tally', role: 'status' });
  const more = make('button', {
    type: 'button',
    class: 'more',
    click: () => extend(PAGE)?.querySelector('a')?.focus(),
  });
  let [rows, shown] = [[] as Row[], 0];

  function extend(count: number): HTMLElement | undefined {
    const added = rows.slice(shown, shown + count).map(({ story, entry }) => {
      if (rows[shown++ - 1]?.story !== story) {
        body.append(
          make(
            'article',
            'card',
            make('h3', {}, ticketLink(story), ' ', titleAfterId(story)),
            storyFacts(story),
            make('ul', 'rows'),
          ),
        );
      }
      return body.lastChild!.lastChild!.appendChild(entryRow(story, entry));
    });
    more.textContent = `Show more (${numberText(rows.length - shown)} left)`;
    more.hidden = shown === rows.length;
    return added[0];
  }

  watch(FILTERS, () => {
    [rows, shown] = [matching(report), 0];
    const clear =
      FILTERS.some(chosen) && make('button', { type: 'button', click: () => choose(NO_FILTERS) }, 'Clear filters');
    fill(tally, tallyOf(rows), ' ', clear);
    fill(body);
    extend(PAGE);
  });
  addEventListener('beforeprint', () => extend(Math.max(0, MOST_PRINTED - shown)));
  return section('list', 'Stories', filters(report), tally, body, more);
}
