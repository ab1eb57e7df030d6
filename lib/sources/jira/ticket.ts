import { reading } from '../../base/input-error.ts';
import { suggestion } from '../../base/nearest.ts';
import { shaped } from '../../base/shape.ts';
import { isClosed } from '../../catalogue/progress.ts';
import { comparable } from '../../story/wording.ts';
import { levelOf, type Ticket } from '../tickets.ts';
import type { JiraSettings } from '../tracker-settings.ts';
import { fail, type Issue, type JiraClient } from './client.ts';
import { adfToText, wikiToText } from './markup.ts';

interface Field {
  readonly id: string;
  readonly name: string;
  readonly untranslatedName?: unknown;
  readonly schema?: { readonly custom?: unknown } | null;
}

/** The fields to read for each purpose, best first. Each team-managed project has its own, under the same name. */
export type FieldIds = Readonly<Record<'criteria' | 'description' | 'points' | 'epic' | 'epicName', readonly string[]>>;

async function fieldsOf(client: JiraClient): Promise<Field[]> {
  const json = await client.get('rest/api/2/field');
  return reading('Jira', () => shaped<Field[]>(json, [{ id: 'string', name: 'string' }], 'The fields'));
}

function idsNamed(fields: readonly Field[], wanted: string): string[] {
  const isWanted = (name: unknown) => typeof name === 'string' && comparable(name) === comparable(wanted);
  const matching = fields.filter(
    ({ id, name, untranslatedName }) => id === wanted || isWanted(name) || isWanted(untranslatedName),
  );
  return matching.map(({ id }) => id);
}

export async function fieldIds(client: JiraClient, wanted: JiraSettings['fields'] = {}): Promise<FieldIds> {
  const fields = await fieldsOf(client);
  const named = (name: string) => idsNamed(fields, name);

  /** Jira Software's own fields have a type each, which is the same in every language. */
  const ofType = (type: string) =>
    fields.filter(({ schema }) => schema?.custom === `com.pyxis.greenhopper.jira:${type}`).map(({ id }) => id);

  const chosen = async (role: keyof typeof wanted) => {
    const name = wanted[role];
    if (name === undefined) return undefined;
    if (named(name).length > 0) return named(name);

    const translated = await client.inAccountLanguage(() => fieldsOf(client));
    const ids = idsNamed(translated, name);
    if (ids.length > 0) return ids;

    const names = [...fields, ...translated].map((field) => field.name);
    return fail(`There is no field "${name}" for "jira.fields.${role}". ${suggestion(name, [...new Set(names)])}`);
  };

  const usualPoints = [...named('Story Points'), ...named('Story point estimate'), ...ofType('jsw-story-points')];
  const criteria = (await chosen('criteria')) ?? [...named('Acceptance Criteria'), 'description'];
  return {
    // A description holds more than criteria, also when the settings name it.
    criteria: criteria.filter((id) => id !== 'description'),
    description: criteria.filter((id) => id === 'description'),
    points: (await chosen('points')) ?? usualPoints,
    epic: (await chosen('epic')) ?? [...named('Epic Link'), ...ofType('gh-epic-link'), 'parent'],
    epicName: ofType('gh-epic-label'),
  };
}

export function textIn(value: unknown, key: string): string | undefined {
  const text = Object(value)[key];
  return typeof text === 'string' ? text : undefined;
}

function parentOf(value: unknown): Ticket['parent'] {
  const id =
    typeof value === 'string' ? value : (textIn(value, 'key') ?? textIn(value, 'value') ?? textIn(value, 'name'));
  return id?.trim() ? { id, title: textIn(Object(value).fields, 'summary') } : undefined;
}

function plainText(value: unknown): string {
  if (typeof value === 'string') return wikiToText(value);
  return Array.isArray(value) ? value.map(plainText).join('\n') : adfToText(value);
}

/** The name of a type may be translated or changed, so it counts last. */
function levelOfType(type: unknown, hasEpicName: boolean): Ticket['level'] {
  const { subtask, hierarchyLevel } = Object(type);
  if (subtask || hierarchyLevel < 0) return 'subtask';
  if (typeof hierarchyLevel === 'number') return hierarchyLevel > 0 ? 'epic' : 'story';

  // Data Center gives no level, but its epics have an "Epic Name". So may a story that once was an epic.
  const name = textIn(type, 'untranslatedName') ?? textIn(type, 'name') ?? '';
  const isPlainlyStory = /\b(story|task|bug)$/i.test(name);
  return hasEpicName && !isPlainlyStory ? 'epic' : levelOf(name);
}

/** A status may have any name. Its category says whether the work is done, so the two are made to agree. */
function stateOf(fields: Issue['fields']): Pick<Ticket, 'status' | 'resolution'> {
  const status = textIn(fields.status, 'name');
  const resolution = textIn(fields.resolution, 'name');
  const category = textIn(Object(fields.status).statusCategory, 'key');

  if (category === 'done') return { status, resolution: isClosed({ status, resolution }) ? resolution : 'Done' };

  // A reopened issue often keeps its resolution.
  const isOpen = category === 'new' || category === 'indeterminate';
  if (isOpen) return { status: isClosed({ status }) ? `${status} (not done)` : status };

  return { status, resolution };
}

export function ticketOf({ key, fields }: Issue, ids: FieldIds, site: URL): Ticket {
  const values = (role: keyof FieldIds) => ids[role].flatMap((id) => fields[id] ?? []);
  const firstText = (role: keyof FieldIds) =>
    ids[role].map((id) => plainText(fields[id])).find((text) => text.trim() !== '') ?? '';

  const level = levelOfType(fields.issuetype, values('epicName').some(Boolean));
  const parents = (level === 'subtask' ? [fields.parent] : values('epic')).flatMap((value) => parentOf(value) ?? []);
  const [points] = values('points');

  return {
    id: key,
    title: textIn(fields, 'summary') ?? '',
    level,
    parent: parents.find(({ title }) => title) ?? parents[0],
    points: textIn(points, 'value') ?? points,
    ...stateOf(fields),
    priority: textIn(fields.priority, 'name'),
    link: new URL(`browse/${encodeURIComponent(key)}`, site).href,
    criteria: () => firstText('criteria'),
    description: () => firstText('description'),
  };
}
