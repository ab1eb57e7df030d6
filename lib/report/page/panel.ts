// The dialog that shows one story or scenario, with its steps, failures and attachments.
import { timeInWords } from '../../base/words.ts';
import type { JudgedThen } from '../../results/proof.ts';
import type { Attachment } from '../../story/result.ts';
import { sentenceOf } from '../../story/step.ts';
import { proofReasonsOf } from '../phrases.ts';
import type { ReportData, ShownFailure, StoryReport, TestReport } from '../report-data.ts';
import type { Piece } from '../word-diff.ts';
import { badge, bytesOf, type Child, dateText, fill, make, scrolling, sign, table } from './element.ts';
import { entryRow, storyFacts } from './list.ts';
import { titleAfterId } from './names.ts';
import { choose, chosen, filterLink, storyLink, ticketLink, watch } from './navigation.ts';

const block = (...children: Child[]) => scrolling(make('pre', {}, children));

function failureBlock({ where, step, attempt, message, fields, stack, diff }: ShownFailure): HTMLElement {
  const line = (text: string) => make(text[0] === '+' ? 'ins' : text[0] === '-' ? 'del' : 'span', 'line', text);
  const place = [attempt && `attempt ${attempt}`, (attempt || step === undefined) && where].filter(Boolean).join(', ');
  return make(
    'div',
    'failure',
    place && make('p', {}, make('strong', {}, `In ${place}`)),
    block(message),
    diff && [make('p', 'muted', '- expected, + actual'), block(diff.map(line))],
    fields && block(fields),
    stack && make('div', 'muted', block(stack)),
  );
}

function proofBlock(then: JudgedThen): HTMLElement {
  return make(
    'div',
    `proof ${then.verdict}`,
    make('p', 'facts muted', badge(then.verdict), make('code', {}, `${then.file}:${then.line}`)),
    make(
      'ul',
      {},
      proofReasonsOf(then).map((line) => make('li', {}, line)),
    ),
  );
}

const savedAs = (name: string, mediaType: string) =>
  mediaType === 'application/zip' && !name.endsWith('.zip') ? `${name}.zip` : name;

/** Only images that cannot hold a script are drawn. SVG and HTML are shown as their text. */
function attachmentBlock({ name, mediaType, content, encoding, attempt }: Attachment): HTMLElement {
  const isBytes = encoding === 'base64' && content.length % 4 === 0 && !/[^\w+/=]|_|=[^=]/.test(content);
  let body: Child;
  if (!isBytes) body = block(content);
  else if (/^image\/(png|jpeg|gif|webp)$/.test(mediaType))
    body = make('img', { src: `data:${mediaType};base64,${content}`, alt: name });
  else if (/^text\/|json|xml/.test(mediaType)) body = block(new TextDecoder().decode(bytesOf(content)));
  else
    body = make(
      'a',
      { href: `data:application/octet-stream;base64,${content}`, download: savedAs(name, mediaType) },
      'Save it',
    );
  const note = attempt ? `${mediaType}, attempt ${attempt}` : mediaType;
  return make('figure', {}, make('figcaption', {}, name, ' ', make('span', 'muted', note)), body);
}

/** Whether a failure is of an attempt before the one whose steps are shown. */
const isEarlier = ({ attempt }: ShownFailure, { flaky, failures = [] }: Pick<TestReport, 'flaky' | 'failures'>) =>
  flaky || (attempt !== undefined && attempt !== failures[0]?.attempt);

function steps({
  steps: all,
  stepDurations = [],
  failures = [],
  attachments = [],
  flaky,
  status,
  proof,
}: TestReport): HTMLElement {
  const items = all.map((step, at) => {
    const own = failures.filter((failure) => failure.step === at && !isEarlier(failure, { flaky, failures }));
    const time = stepDurations[at] ?? undefined;
    const state = own.length > 0 ? 'fail' : time !== undefined || status === 'pass' ? 'pass' : 'pending';
    const [keyword, ...words] = sentenceOf(step, all[at - 1]).split(' ');
    return make(
      'li',
      {},
      make(
        'p',
        'step',
        sign(state),
        make('span', 'unseen', state === 'pending' ? 'not run: ' : `${state}: `),
        make('span', {}, make('strong', {}, keyword), ` ${words.join(' ')}`),
        time !== undefined && make('span', 'muted time', timeInWords(time)),
      ),
      step.table && table('data', step.table),
      step.docString !== undefined && block(step.docString),
      proof?.thens.filter((then) => then.step === at).map(proofBlock),
      own.map(failureBlock),
      attachments.filter((attachment) => attachment.step === at).map(attachmentBlock),
    );
  });
  return make('ol', 'steps', items);
}

function wording({ pairs }: TestReport): Child {
  const side = (pieces: readonly Piece[], tag: 'del' | 'ins') =>
    pieces.length > 0
      ? pieces.map(({ text, changed }) => (changed ? make(tag, {}, text) : text))
      : make('em', 'muted', 'no such step');
  const rows = pairs?.map(({ required, tested }) => [side(required, 'del'), side(tested, 'ins')]);
  return (
    rows && [make('h3', {}, 'The wording differs'), table('wording', [['In the tracker', 'In the code'], ...rows])]
  );
}

/** All that is known of how a scenario went. */
function detailsOf(entry: TestReport): Child {
  const { failures = [], attachments = [], output, pairs } = entry;
  const hasNoStep = ({ step }: { step?: number }) => entry.steps[step ?? -1] === undefined;
  const titled = (heading: string, items: Child[]) => items.length > 0 && [make('h3', {}, heading), items];
  return [
    wording(entry),
    entry.steps.length > 0 && [make('h3', {}, pairs ? 'Steps of the test' : 'Steps'), steps(entry)],
    titled('Failures', failures.filter((it) => hasNoStep(it) && !isEarlier(it, entry)).map(failureBlock)),
    titled('Before the retry', failures.filter((it) => isEarlier(it, entry)).map(failureBlock)),
    titled('Attachments', attachments.filter(hasNoStep).map(attachmentBlock)),
    titled('Output', output ? [block(output)] : []),
  ];
}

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
      entry.earlier && make('span', {}, `From an earlier round, ${dateText(entry.earlier)}`),
      line !== undefined && make('code', {}, `${file}:${line}`),
      tags.map((tag) => filterLink({ tag, story: '', scenario: '' }, '', `@${tag}`)),
    ),
    notes.map((note) => note && make('p', `notice ${status}`, note)),
    detailsOf(entry),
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
