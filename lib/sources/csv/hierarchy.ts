import type { Ticket } from '../tickets.ts';
import type { Columns } from './columns.ts';
import { EPIC_TYPE, SUBTASK_TYPE } from './dialects.ts';
import type { SheetRow } from './sheet.ts';

type Standing = Pick<Ticket, 'level' | 'parent'>;

/** A spreadsheet may have written an issue id with thousands separators, an exponent or a decimal point. */
function digitsOf(id?: string): string | undefined {
  const bare = id?.normalize('NFKC');
  if (bare && /^\d\.\d+E\+\d+$/i.test(bare)) return String(Number(bare));
  return bare?.replace(/(?<=\d)[.,]00?$/, '').replace(/(?<=\d)[\s,.'](?=\d{3})/g, '');
}

function levelInAnyLanguage(type = ''): Ticket['level'] {
  if (EPIC_TYPE.test(type)) return 'epic';
  return SUBTASK_TYPE.test(type) ? 'subtask' : 'story';
}

function standingsByColumns(rows: readonly SheetRow[], columns: Columns): Standing[] {
  const byNumber = new Map(rows.map((row) => [digitsOf(columns.one(row, 'number')), columns.one(row, 'id')]));
  const groups = new Map(rows.map((row) => [columns.one(row, 'id'), columns.one(row, 'group')]));
  const hasEpics = columns.has('epic') || columns.has('epicTitle');

  return rows.map((row) => {
    const epic = columns.one(row, 'epic');
    const title = columns.one(row, 'epicTitle');
    const group = columns.one(row, 'group') ?? groups.get(columns.one(row, 'partOf'));
    const id = hasEpics ? ((epic && byNumber.get(digitsOf(epic))) ?? epic ?? title) : group;
    return { level: levelInAnyLanguage(columns.one(row, 'type')?.normalize()), parent: id ? { id, title } : undefined };
  });
}

/** In the export of a tree, a row's parent is the nearest row above it whose title has a lower number. */
function parentsByIndent(rows: readonly SheetRow[], columns: Columns): Ticket['parent'][] {
  const above: { id: string; depth: number }[] = [];
  return rows.map((row) => {
    const depth = columns.rankOf(row, 'title');
    if (depth < 0) return undefined;
    while (above.length > 0 && above.at(-1)!.depth >= depth) above.pop();
    const parent = above.at(-1);
    above.push({ id: columns.one(row, 'id')!, depth });
    return parent && { id: parent.id };
  });
}

/** Azure DevOps has features between epics and stories. Either may have criteria, and is then a story as well. */
function azureStandings(rows: readonly SheetRow[], columns: Columns): Standing[] {
  const indented = parentsByIndent(rows, columns);
  const parents = standingsByColumns(rows, columns).map(({ parent }, at) => parent ?? indented[at]);
  const parentIds = new Set(parents.map((parent) => parent?.id));

  return rows.map((row, at) => {
    const type = columns.one(row, 'type')?.replace(/\s/g, ' ') ?? '';
    const parent = parents[at];
    if (/^(task|test (case|plan|suite)|shared steps)$/i.test(type)) return { level: 'subtask', parent };
    const holdsStories = EPIC_TYPE.test(type) || (/^feature$/i.test(type) && parentIds.has(columns.one(row, 'id')));
    return { level: holdsStories && !columns.one(row, 'criteria') ? 'epic' : 'story', parent };
  });
}

/** For each row, whether it is an epic, a story or a sub-task, and what it belongs to. */
export function standingsOf(rows: readonly SheetRow[], columns: Columns): Standing[] {
  return columns.tracker === 'azure' ? azureStandings(rows, columns) : standingsByColumns(rows, columns);
}
