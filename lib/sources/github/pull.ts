import { reading } from '../../base/input-error.ts';
import { type Shape, shaped } from '../../base/shape.ts';
import { type Catalogue, type Epic, type Story, timeOf } from '../../catalogue/model.ts';
import { statusOf } from '../http.ts';
import { epicsOf, levelOf, type Ticket } from '../tickets.ts';
import type { GitHubSettings } from '../tracker-settings.ts';
import { apiAddresses, fail, GitHubClient } from './client.ts';

export interface Issue {
  readonly number: number;
  readonly title: string;
  readonly body?: string | null;
  readonly state?: string;
  readonly state_reason?: string | null;
  readonly html_url?: string;
  readonly repository_url?: string;
  readonly parent_issue_url?: string | null;
  readonly milestone?: { readonly title?: string } | null;
  readonly type?: { readonly name?: string } | null;
  readonly pull_request?: unknown;
}

export interface Listing {
  /** The address at which the API was found. */
  readonly api: URL;
  /** Without pull requests, which GitHub lists as issues too. */
  readonly issues: readonly Issue[];
}

const PAGE: Shape = [{ number: 'number', title: 'string' }];

function listAddress(api: URL, { repository, labels = [] }: GitHubSettings): URL {
  const url = new URL(`repos/${repository}/issues`, api);
  // Oldest first, so that an issue opened meanwhile shifts no page.
  url.search = 'state=all&sort=created&direction=asc&per_page=100';
  if (labels.length > 0) url.search += `&labels=${encodeURIComponent([labels].flat().join())}`;
  return url;
}

/** Every issue with the labels, open or closed. A missing page is an error, since it would leave requirements out. */
async function listIssues(
  client: GitHubClient,
  addresses: readonly URL[],
  settings: GitHubSettings,
  progress: (count: number) => void,
): Promise<Listing> {
  for (const api of addresses) {
    const found = new Map<number, Issue>();
    let hasAnswered = false;
    try {
      for await (const json of client.pages(listAddress(api, settings))) {
        hasAnswered = true;
        const page = reading('GitHub', () => shaped<Issue[]>(json, PAGE, 'The issues'));
        for (const issue of page) if (!issue.pull_request) found.set(issue.number, issue);
        progress(found.size);
      }
      return { api, issues: [...found.values()] };
    } catch (error) {
      if (hasAnswered || statusOf(error) !== 404) throw error;
    }
  }

  // GitHub does not tell a private repository from one that is not there.
  const advice = client.hasToken ? 'GITHUB_TOKEN must be allowed to read its issues' : 'set GITHUB_TOKEN';
  return fail(`The repository ${settings.repository} was not found (404). If it is private, ${advice}.`);
}

type Parent = NonNullable<Ticket['parent']>;

const REPOSITORY_URL = /\/repos\/([\w.-]+\/[\w.-]+)$/;
const ISSUE_URL = /\/repos\/([\w.-]+\/[\w.-]+)\/issues\/(\d+)$/;

/** A parent that may not be seen, or was deleted, has no title. */
async function titleAt(client: GitHubClient, url: URL): Promise<string | undefined> {
  try {
    const { title } = Object((await client.get(url)).json);
    return typeof title === 'string' ? title : undefined;
  } catch (error) {
    if ([403, 404, 410].includes(statusOf(error) ?? 0)) return undefined;
    throw error;
  }
}

/** The parent of each of `children` that has one. It may lack the labels, or be in another repository. */
async function parentsOf(
  client: GitHubClient,
  { api, issues }: Listing,
  children: readonly Issue[],
  repository: string,
): Promise<Map<Issue, Parent>> {
  const titles = new Map<string, string | undefined>(issues.map(({ number, title }) => [`#${number}`, title]));
  const parents = new Map<Issue, Parent>();

  for (const child of children) {
    const [, home, number] = ISSUE_URL.exec(child.parent_issue_url ?? '') ?? [];
    if (!home) continue;

    // The settings may still have the name from before the repository was renamed.
    const own = REPOSITORY_URL.exec(child.repository_url ?? '')?.[1] ?? repository;
    const id = home.toLowerCase() === own.toLowerCase() ? `#${number}` : `${home}#${number}`;

    if (!titles.has(id)) titles.set(id, await titleAt(client, new URL(`repos/${home}/issues/${number}`, api)));
    parents.set(child, { id, title: titles.get(id) });
  }
  return parents;
}

const REPOSITORY = /^[\w-]+\/(?!\.\.?$)[\w.-]+$/;

const idOf = ({ number }: Issue) => `#${number}`;

/** GitHub shows "duplicate" as a kind of "not planned". */
const isNotPlanned = ({ state, state_reason }: Issue) =>
  state === 'closed' && (state_reason === 'not_planned' || state_reason === 'duplicate');

const milestoneOf = ({ milestone }: Issue) =>
  milestone?.title ? { id: milestone.title, title: milestone.title } : undefined;

const isBlank = ({ scenarios, problem, warnings = [] }: Story) =>
  scenarios.length === 0 && problem === undefined && warnings.length === 0;

function ticketOf(issue: Issue, parent: Ticket['parent']): Ticket {
  return {
    id: idOf(issue),
    title: issue.title,
    level: 'story',
    parent,
    status: issue.state === 'closed' ? 'Closed' : 'Open',
    link: issue.html_url,
    description: () => issue.body ?? '',
  };
}

/** An issue that is an epic is a story too only if it has criteria of its own, which would otherwise be lost. */
function epicsOfIssues(issues: readonly Issue[], parents: ReadonlyMap<Issue, Ticket['parent']>): Epic[] {
  const epicIds = new Set(Array.from(parents.values(), (parent) => parent?.id));
  for (const issue of issues) if (levelOf(issue.type?.name) === 'epic') epicIds.add(idOf(issue));

  const tickets = issues.map((issue) => {
    const itself = epicIds.has(idOf(issue)) ? { id: idOf(issue), title: issue.title } : undefined;
    return ticketOf(issue, parents.get(issue) ?? itself ?? milestoneOf(issue));
  });

  const isStory = (story: Story) => !epicIds.has(story.id) || !isBlank(story);
  return epicsOf(tickets)
    .map((epic) => ({ ...epic, stories: epic.stories.filter(isStory) }))
    .filter(({ stories }) => stories.length > 0);
}

export async function pullGitHub(
  settings: GitHubSettings | undefined,
  progress: (message: string) => void,
): Promise<Catalogue> {
  if (!settings?.repository) fail('Set "github": { "repository": "owner/name" } under "corejet" in package.json.');
  const { repository, labels = [] } = settings;
  if (!REPOSITORY.test(repository)) fail('"github.repository" must be "owner/name", as in "nodejs/node".');

  const addresses = apiAddresses(settings.url);
  const client = new GitHubClient(addresses[0]!, progress);
  const extractTime = timeOf(new Date());

  try {
    const listing = await listIssues(client, addresses, settings, (count) => progress(`GitHub: ${count} issues read`));
    const issues = listing.issues.filter((issue) => !isNotPlanned(issue));
    const epics = epicsOfIssues(issues, await parentsOf(client, listing, issues, repository));

    if (epics.length === 0) {
      const labelled = labels.length > 0 ? ` with all of these labels: ${[labels].flat().join(', ')}` : '';
      fail(`${repository} has no open or completed issue${labelled}.`);
    }
    return { project: repository, extractTime, epics };
  } finally {
    await client.close();
  }
}
