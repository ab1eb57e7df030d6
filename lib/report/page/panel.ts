import { timeInWords } from '../../base/words.ts';
import type { ReportData, StoryReport, TestReport } from '../report-data.ts';
import { choose, chosen, watch } from './address.ts';
import { badge, type Child, fill, make, moment } from './element.ts';
import { evidence } from './evidence.ts';
import { filterLink, storyLink, ticketLink } from './links.ts';
import { entryRow, storyFacts } from './list.ts';
import { titleAfterId } from './names.ts';

const MOST_ROWS = 300;

const heading = (...children: Child[]) => make('h2', { id: 'panel-heading' }, children);

function ofEntry(story: StoryReport, entry: TestReport): Child {
  const { name, status, duration, tags = [], reason, defect, flaky, proof, file = story.files[0], line } = entry;
  const notes = [
    reason && `${status === 'mismatch' ? 'Mismatch' : 'Pending'}: ${reason}`,
    defect && `Known defect: ${defect}`,
    flaky && 'Flaky: it failed, and then passed on a retry.',
    status === 'superfluous' && 'The catalogue does not ask for this test, so it counts for nothing.',
    proof?.reason && `Not proven: ${proof.reason}.`,
    ...(entry.notes ?? []),
  ];
  return [
    make('p', 'muted', ticketLink(story), ' ', storyLink(story, titleAfterId(story) || 'All its scenarios')),
    heading(name),
    make(
      'p',
      'facts muted',
      badge(status),
      proof && badge(proof.verdict),
      duration !== undefined && make('span', {}, timeInWords(duration)),
      entry.earlier && make('span', {}, `From an earlier round, ${moment(entry.earlier)}`),
      line !== undefined && make('code', {}, `${file}:${line}`),
      tags.map((tag) => filterLink({ tag, story: '', scenario: '' }, '', `@${tag}`)),
    ),
    notes.map((note) => note && make('p', `notice ${status}`, note)),
    evidence(entry),
  ];
}

function ofStory(story: StoryReport): Child {
  const { id, entries } = story;
  return [
    heading(ticketLink(story), ' ', titleAfterId(story)),
    storyFacts(story),
    make(
      'ul',
      'rows',
      (entries.length > 0 ? entries.slice(0, MOST_ROWS) : [undefined]).map((entry) => entryRow(story, entry)),
    ),
    entries.length > MOST_ROWS && filterLink({ q: id, story: '' }, '', 'See all in the list'),
  ];
}

/** The story or scenario that the address names, over the page. */
export function panel({ epics }: ReportData): HTMLElement {
  const leave = () => chosen('story') && choose({ story: '', scenario: '' }, true);
  const dialog: HTMLDialogElement = make('dialog', {
    'aria-labelledby': 'panel-heading',
    close: () => !dialog.open && leave(),
    click: (event) => event.target === dialog && leave(),
  });
  watch(['story', 'scenario'], () => {
    const storyId = chosen('story');
    const scenario = chosen('scenario');
    if (!storyId) return dialog.close();
    // A suite may have the name of a story.
    const namesakes = epics.flatMap(({ stories }) => stories).filter(({ id }) => id === storyId);
    const entryIn = ({ entries }: StoryReport) => entries.find(({ name }) => name === scenario);
    const story = namesakes.find(entryIn) ?? namesakes[0];
    const entry = story && entryIn(story);
    const missing =
      (!story || (scenario && !entry)) &&
      make('p', 'notice pending', `This run has no "${story ? scenario : storyId}".`);
    const close = make('button', { type: 'button', class: 'close', click: leave }, 'Close');
    fill(
      dialog,
      make('div', {}, close, entry ? ofEntry(story, entry) : story ? ofStory(story) : heading('Not found'), missing),
    );
    if (!dialog.open) dialog.showModal();
    close.focus();
  });
  return dialog;
}
