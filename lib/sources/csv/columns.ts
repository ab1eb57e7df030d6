import { comparable } from '../../story/wording.ts';
import type { SheetRow } from './sheet.ts';

/** The headers that each column may have in any sheet, the likeliest first. */
const HEADERS = {
  id: ['issue key', 'work item key', 'key', 'id', 'story id'],
  number: ['issue id', 'work item id'],
  title: ['summary', 'title', 'story title'],
  type: ['issue type', 'work type', 'type'],
  epic: ['parent key', 'epic link', 'epic', 'parent', 'parent id'],
  epicTitle: ['parent summary', 'epic link summary', 'epic title'],
  points: ['story points', 'story point estimate', 'points'],
  criteria: [
    'acceptance criteria',
    'criteria',
    'criterios de aceptación',
    'critérios de aceitação',
    'critérios de aceite',
    "critères d'acceptation",
    "critères d'acceptance",
    'akzeptanzkriterien',
    'abnahmekriterien',
  ],
  description: ['description'],
  status: ['status'],
  resolution: ['resolution'],
  priority: ['priority'],
  link: ['link', 'url'],
  project: ['project name', 'space name'],
  /** Points, unless it holds something else, such as "2 days". */
  estimate: [],
  /** What stands in for the epic in a sheet that has no column for that. */
  group: [],
  /** The story that this one is a part of. */
  partOf: [],
} satisfies Record<string, string[]>;

export type Column = keyof typeof HEADERS;

/** How one tracker, in one language, writes its export. */
export interface Dialect {
  readonly tracker?: 'jira' | 'linear' | 'azure';
  /** Any one of these headers identifies it. */
  readonly marks: readonly string[];
  /** Its headers, beside those of any sheet. */
  readonly headers: Partial<Record<Column, readonly string[]>>;
}

const jira = (headers: Dialect['headers'] & { id: string[] }): Dialect => ({
  tracker: 'jira',
  marks: headers.id,
  headers,
});

const PLAIN: Dialect = { marks: [], headers: { estimate: ['estimate'], group: ['project'] } };

// Jira leaves some headers in English, and its words differ between Cloud and Data Center.
const DIALECTS: readonly Dialect[] = [
  jira({ id: ['issue key', 'work item key'] }),
  jira({
    id: ['clave de incidencia', 'clave de la incidencia', 'clave de actividad', 'clave de la actividad'],
    number: ['id de la incidencia', 'id de incidencia', 'id de la actividad', 'id de actividad'],
    title: ['resumen'],
    type: ['tipo de incidencia', 'tipo de actividad'],
    epic: ['clave principal', 'enlace de épica', 'enlace a épica', 'enlace épico', 'principal', 'id principal'],
    epicTitle: ['resumen principal', 'resumen de enlace de épica', 'epic link resumen'],
    points: ['puntos de historia', 'estimación de puntos de historia'],
    description: ['descripción'],
    status: ['estado'],
    resolution: ['resolución'],
    priority: ['prioridad'],
    project: ['nombre del proyecto', 'nombre del espacio'],
  }),
  jira({
    id: ['chave da item', 'chave do item', 'chave da pendência', 'chave do problema', 'chave do ticket'],
    number: ['id da item', 'id do item', 'id da pendência', 'id do problema', 'id do ticket'],
    title: ['resumo'],
    type: ['tipo de item', 'tipo do item', 'tipo de pendência', 'tipo de problema', 'tipo do ticket', 'tipo de ticket'],
    epic: ['chave pai', 'link do épico', 'pai', 'id do pai'],
    epicTitle: ['resumo do pai', 'resumo pai', 'epic link resumo'],
    points: ['pontos de história', 'pontos da história', 'estimativa de pontos de história'],
    description: ['descrição'],
    status: ['situação', 'estado'],
    resolution: ['resolução'],
    priority: ['prioridade'],
    project: ['nome do projeto', 'nome do espaço'],
  }),
  jira({
    id: ['clé de ticket', 'clé du ticket', 'clé de demande', 'clé de la demande'],
    number: ['id de ticket', 'id du ticket', 'id de demande', 'id de la demande'],
    title: ['résumé'],
    type: ['type de ticket', 'type de demande'],
    epic: ['clé parent', 'clé du parent', "lien d'épopée", "lien d'epic", 'lien epic', 'id du parent', 'id parent'],
    epicTitle: ['résumé du parent', 'résumé parent', 'epic link résumé'],
    points: ["points d'histoire", "points d'effort", 'estimation des story points'],
    status: ['état', 'statut'],
    priority: ['priorité'],
    project: ['nom du projet', "nom de l'espace"],
  }),
  jira({
    id: ['vorgangsschlüssel'],
    number: ['vorgangs-id'],
    title: ['zusammenfassung'],
    type: ['vorgangstyp'],
    epic: [
      'übergeordneter schlüssel',
      'epic-verknüpfung',
      'epos-verknüpfung',
      'übergeordnet',
      'übergeordnetes element',
      'übergeordnete id',
    ],
    epicTitle: ['übergeordnete zusammenfassung', 'epic link zusammenfassung'],
    points: ['story-punkte', 'story point-schätzung'],
    description: ['beschreibung'],
    resolution: ['lösung'],
    priority: ['priorität'],
    project: ['projektname'],
  }),
  {
    tracker: 'azure',
    marks: ['work item type'],
    headers: {
      // The export of a tree has a column of titles for each depth.
      title: ['title 1', 'title 2', 'title 3', 'title 4', 'title 5', 'title 6'],
      type: ['work item type'],
      estimate: ['effort', 'size'],
      description: ['repro steps'],
      status: ['state'],
      project: ['team project'],
    },
  },
  {
    tracker: 'linear',
    marks: ['estimate', 'cycle number', 'parent issue', 'project milestone'],
    headers: { ...PLAIN.headers, partOf: ['parent issue'] },
  },
];

/** What Jira puts around the name of a custom field, in lower case and without accents. */
const CUSTOM_FIELD =
  /^(?:custom field|campos? personalizados?|champs? personnalises?|benutzerdefinierte(?: felder|s feld)) ?\((.*)\)$/;

export const EPIC_TYPE = /^(epic|[eé]pic[ao]|[eé]pop[eé]e|epos)$/i;
export const SUBTASK_TYPE = /^(sub[- ]?(task|tarea|tarefa)|sous-t[aâ]che|unteraufgabe)$/i;
export const UNRESOLVED = /^(unresolved|sin resolver|não resolvid[oa](\(a\))?|non résolue?|nicht erledigt|ungelöst)$/i;

const keyOf = (header: string) =>
  comparable(header)
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .replace(CUSTOM_FIELD, '$1')
    .replace(/[^\p{L}\p{N}]/gu, '');

/** Finds what a row says by the headers of its sheet. */
export class Columns {
  readonly tracker: Dialect['tracker'];
  /** For each header that a column has, the places where it stands: Jira repeats a header for each value. */
  readonly #places = new Map<Column, number[][]>();

  /** `chosen` has the headers that the user's settings name. */
  constructor(headers: readonly string[], chosen: Partial<Record<Column, string>> = {}) {
    const places = new Map<string, number[]>();
    for (const [at, key] of headers.map(keyOf).entries()) {
      if (!places.has(key)) places.set(key, []);
      places.get(key)!.push(at);
    }
    const found = (names: readonly string[]) =>
      names.map((name) => places.get(keyOf(name))).filter((some) => some !== undefined);

    const dialect = DIALECTS.find(({ marks }) => found(marks).length > 0) ?? PLAIN;
    this.tracker = dialect.tracker;
    for (const column of Object.keys(HEADERS) as Column[]) {
      const own = found(chosen[column] ? [chosen[column]] : []);
      const translated = dialect.headers[column] ?? [];
      // A translated key comes before a plain "ID", as "Issue key" does.
      const usual = column === 'id' ? [...translated, ...HEADERS.id] : [...HEADERS[column], ...translated];
      this.#places.set(column, own.length > 0 ? own : found(usual));
    }
  }

  has(column: Column): boolean {
    return this.#places.get(column)!.length > 0;
  }

  /** Which of the column's headers is the first to have a value in this row, or -1. */
  rankOf({ cells }: SheetRow, column: Column): number {
    return this.#places.get(column)!.findIndex((places) => places.some((at) => cells[at]));
  }

  /** Whether a row is long enough to have the column's cells. */
  reaches({ cells }: SheetRow, column: Column): boolean {
    return this.#places.get(column)!.every((places) => places.every((at) => at < cells.length));
  }

  /** The different values under the first of the column's headers that has any. */
  all({ cells }: SheetRow, column: Column): string[] {
    // Jira and Linear put an apostrophe before what a spreadsheet would take for a formula.
    const escapesFormulas = this.tracker === 'jira' || this.tracker === 'linear';
    const cell = (at: number) => (escapesFormulas ? cells[at]?.replace(/^'(?=[=+@>-])/, '') : cells[at]) || [];
    const values = this.#places.get(column)!.map((places) => places.flatMap(cell));
    return [...new Set(values.find((some) => some.length > 0))];
  }

  one(row: SheetRow, column: Column): string | undefined {
    return this.all(row, column)[0];
  }
}
