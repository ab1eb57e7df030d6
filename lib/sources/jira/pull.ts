import { type Catalogue, timeOf } from '../../catalogue/model.ts';
import { statusOf } from '../http.ts';
import { epicsOf, type Ticket, warningsOfEpics } from '../tickets.ts';
import type { JiraSettings } from '../tracker-settings.ts';
import { fail, type Issue, JiraClient, logIn, type Query, search } from './client.ts';
import { type FieldIds, fieldIds, textIn, ticketOf } from './ticket.ts';

const ALWAYS = ['summary', 'issuetype', 'status', 'resolution', 'priority', 'project', 'parent'];
const KEY = /^[A-Z][A-Z\d_]*-\d+$/i;

function jqlOf({ jql, filter }: JiraSettings): string {
  if ((jql === undefined) === (filter === undefined)) fail('Set one of "jira.jql" and "jira.filter".');
  return jql ?? `filter = ${/^\d+$/.test(String(filter)) ? filter : JSON.stringify(filter)}`;
}

async function issuesOf(client: JiraClient, jql: string, ids: FieldIds, progress: Query['progress']): Promise<Issue[]> {
  const fields = [...new Set([...ALWAYS, ...Object.values(ids).flat()])];
  const ask = () => search(client, { jql, fields, progress });

  const inEnglish = await ask().catch((error) => {
    if (statusOf(error) !== 400) throw error;
    return [];
  });
  if (inEnglish.length > 0) return inEnglish;

  // The query may name a field or a status as the user sees it.
  const issues = await client.inAccountLanguage(ask);
  if (issues.length === 0) fail(`No issue that this account may see matches: ${jql}`);
  return issues;
}

async function issuesByKey(client: JiraClient, keys: readonly string[]): Promise<Issue[]> {
  try {
    return await search(client, { jql: `key in (${keys.map((key) => `"${key}"`).join(', ')})`, fields: ['summary'] });
  } catch (error) {
    if ((statusOf(error) ?? 401) === 401) throw error;
    if (keys.length === 1) return [];

    // One key that it does not know makes Jira refuse them all.
    const half = Math.floor(keys.length / 2);
    return [...(await issuesByKey(client, keys.slice(0, half))), ...(await issuesByKey(client, keys.slice(half)))];
  }
}

/** "Epic Link" holds only a key. An epic that may not be seen keeps its key for a title. */
async function untitledEpics(client: JiraClient, tickets: readonly Ticket[]): Promise<Ticket[]> {
  const known = new Set(tickets.map(({ id }) => id));
  const untitled = tickets.flatMap(({ parent }) => (parent && !parent.title ? [parent.id] : []));
  const keys = [...new Set(untitled)].filter((key) => KEY.test(key) && !known.has(key));

  const epics: Ticket[] = [];
  for (let at = 0; at < keys.length; at += 50) {
    for (const { key, fields } of await issuesByKey(client, keys.slice(at, at + 50))) {
      if (!known.has(key)) epics.push({ id: key, title: textIn(fields, 'summary') ?? '', level: 'epic' });
    }
  }
  return epics;
}

export async function pullJira(
  settings: JiraSettings | undefined,
  progress: (message: string) => void,
): Promise<Catalogue> {
  if (!settings?.url) fail('Set "jira": { "url", "jql" } under "corejet" in package.json.');
  const jql = jqlOf(settings);
  const client = new JiraClient(settings, progress);
  const extractTime = timeOf(new Date());

  try {
    const { site, warnings } = await logIn(client);
    const ids = await fieldIds(client, settings.fields);
    const issues = await issuesOf(client, jql, ids, (count, total) =>
      progress(`Jira: ${count}${total ? ` of ${total}` : ''} issues read`),
    );

    const tickets = issues.map((issue) => ticketOf(issue, ids, site));
    const epics = epicsOf([...tickets, ...(await untitledEpics(client, tickets))]);
    const all = [...warnings, ...warningsOfEpics(tickets)];
    const project = [...new Set(issues.flatMap(({ fields }) => textIn(fields.project, 'name') ?? []))].join(', ');
    return { ...(project && { project }), extractTime, ...(all.length > 0 && { warnings: all }), epics };
  } finally {
    await client.close();
  }
}
