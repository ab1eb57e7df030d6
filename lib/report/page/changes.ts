// What a branch did to the requirements, and the line that shows one such change or one lapse.
import { listsOf, NO_CHANGE, sinceHeading, statusNowOf } from '../phrases.ts';
import type { ReportData, ShownChange } from '../report-data.ts';
import type { Piece } from '../word-diff.ts';
import { type Child, card, make, section } from './element.ts';
import { entryLink } from './navigation.ts';

function side(label: string, pieces: readonly Piece[], tag: 'del' | 'ins'): Child {
  const words = pieces.map(({ text, changed }) => (changed ? make(tag, {}, text) : text));
  return pieces.length > 0 && make('span', 'why whole', `${label}: `, words);
}

export function changeLine(change: ShownChange): Child {
  const { story, name, status, why, pairs } = change;
  const title = [make('span', 'id', story), ' ', name];
  return [
    status === 'removed' ? title : entryLink({ id: story }, { name }, title),
    make('span', 'why whole', [statusNowOf(change), why].filter(Boolean).join(': ')),
    pairs.map(({ required, tested }) => [side('was', required, 'del'), side('now', tested, 'ins')]),
  ];
}

/** Only for a run with `--since`. */
export function since(report: ReportData): HTMLElement | undefined {
  if (!report.since) return undefined;
  const cards = listsOf(report.since).map(({ heading, changes }) => card(heading, changes, changeLine));
  return section(
    'since',
    sinceHeading(report.since),
    cards.length > 0 ? make('div', 'cards', cards) : make('p', 'muted', NO_CHANGE),
    report.since.notes.map((note) => make('p', 'muted', note)),
  );
}
