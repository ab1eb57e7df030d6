import { InputError, reading } from '../../base/input-error.ts';
import { type Shape, shaped } from '../../base/shape.ts';
import { type Warning, warningAt } from '../../base/warnings.ts';
import { baseOf, errorTextIn, HttpClient, type JsonResponse, statusOf, type TrackerNames, tokenIn } from '../http.ts';
import type { JiraSettings } from '../tracker-settings.ts';

const JIRA: TrackerNames = {
  title: 'Jira',
  setting: 'jira',
  exampleUrl: 'https://example.atlassian.net',
  variables: 'JIRA_API_TOKEN and JIRA_EMAIL',
};

/** Without the second header, the account's own language wins. */
const IN_ENGLISH = { 'accept-language': 'en', 'x-force-accept-language': 'true' };

const LACKS_SCOPE = 'JIRA_API_TOKEN lacks a scope. It needs read:jira-work and read:jira-user.';
const GATEWAY_ADVICE =
  'A Cloud token with scopes works only through Atlassian\'s gateway: set "jira.url" to ' +
  'https://api.atlassian.com/ex/jira/<cloud id>. Your site shows its cloud id at /_edge/tenant_info.';

export function fail(reason: string): never {
  throw new InputError(reason, { source: JIRA.title });
}

/** Jira answers a token that it rejects as it would an anonymous user, often with 200, and says so only in a header. */
function isAnonymous({ status, headers }: JsonResponse): boolean {
  if (status === 401) return true;
  if (/AUTHENTICATED_FAILED|AUTHENTICATION_DENIED/i.test(headers.get('x-seraph-loginreason') ?? '')) return true;

  // A wrong path, a rate limit or an outage may be answered before the login is looked at.
  const hasSeenLogin = status < 404;
  return hasSeenLogin && headers.get('x-ausername')?.toLowerCase() === 'anonymous';
}

/** Makes GET requests to one Jira. */
export class JiraClient {
  readonly base: URL;
  /** Whether the address is Atlassian's gateway to the site, which has no pages for people. */
  readonly isGateway: boolean;
  /** Whether to log in with the email address too, as Cloud wants. */
  usesEmail: boolean;
  /** Undefined until the settings or the server have said. */
  isCloud?: boolean;
  readonly #http: HttpClient;
  #asksForEnglish = true;

  constructor({ url, timeout = 30_000, deployment }: JiraSettings, progress: (message: string) => void) {
    this.base = baseOf(url, JIRA);
    this.isGateway = this.base.pathname.startsWith('/ex/jira/');
    this.isCloud = deployment && deployment === 'cloud';

    const token = tokenIn('JIRA_API_TOKEN', JIRA);
    if (token === '') fail('Set JIRA_API_TOKEN, and for Jira Cloud also JIRA_EMAIL.');
    const email = process.env.JIRA_EMAIL?.trim();
    const basic = Buffer.from(`${email}:${token}`).toString('base64');
    this.usesEmail = Boolean(email) && deployment !== 'datacenter';

    const headers = () => ({
      authorization: this.usesEmail ? `Basic ${basic}` : `Bearer ${token}`,
      accept: 'application/json',
      ...(this.#asksForEnglish && IN_ENGLISH),
    });
    const loginError = (answer: JsonResponse) => this.#loginError(answer);
    this.#http = new HttpClient(
      { ...JIRA, base: this.base, secrets: [basic, token], timeout, headers, loginError },
      progress,
    );
  }

  async get(path: string, query: Record<string, string> = {}): Promise<unknown> {
    const url = new URL(path, this.base);
    url.search = new URLSearchParams(query).toString().replaceAll('+', '%20');
    return (await this.#http.get(url)).json;
  }

  /** For settings that name things as the user sees them in Jira. */
  async inAccountLanguage<Value>(ask: () => Promise<Value>): Promise<Value> {
    this.#asksForEnglish = false;
    try {
      return await ask();
    } finally {
      this.#asksForEnglish = true;
    }
  }

  close(): Promise<void> {
    return this.#http.close();
  }

  #loginError(answer: JsonResponse): string | undefined {
    if (answer.headers.has('x-authentication-denied-reason')) return 'The login was denied. Log in once in a browser.';
    if (answer.status === 401 && /scope does not match/i.test(errorTextIn(answer))) return LACKS_SCOPE;

    // Cloud takes a token that comes alone for an app's, and answers 403.
    const isLoginCheck = /\/(serverInfo|myself)$/.test(answer.path);
    const mayLackEmail = !this.usesEmail && this.isCloud !== false;
    if (answer.status === 403 && isLoginCheck && mayLackEmail) {
      const advice = 'Jira Cloud does so to a token that comes without JIRA_EMAIL, the address of its owner.';
      return `Authentication failed: ${answer.path} answered 403. ${advice}`;
    }

    return isAnonymous(answer) ? this.#loginAdvice() : undefined;
  }

  #loginAdvice(): string {
    const question = 'Authentication failed. Has JIRA_API_TOKEN expired';
    if (this.isCloud === false) return `${question}?`;

    const hint = this.usesEmail ? 'and is JIRA_EMAIL its owner?' : 'or is this Cloud, which also needs JIRA_EMAIL?';
    return this.isGateway ? `${question}, ${hint}` : `${question}, ${hint} ${GATEWAY_ADVICE}`;
  }
}

interface Login {
  /** Where people open tickets, with a closing slash. */
  readonly site: URL;
  readonly warnings: readonly Warning[];
}

async function serverInfo(client: JiraClient): Promise<Record<string, unknown>> {
  const ask = async () => Object(await client.get('rest/api/2/serverInfo'));
  try {
    return await ask();
  } catch (error) {
    const status = statusOf(error);
    if (!client.usesEmail || (status !== 401 && status !== 403)) throw error;

    // JIRA_EMAIL may be there for another Jira; Data Center takes the token alone.
    client.usesEmail = false;
    return ask().catch(() => Promise.reject(error));
  }
}

function siteAt(baseUrl: unknown): URL | undefined {
  const isAddress = typeof baseUrl === 'string' && /^https?:/i.test(baseUrl) && URL.canParse(baseUrl);
  return isAddress ? new URL(baseUrl.endsWith('/') ? baseUrl : `${baseUrl}/`) : undefined;
}

/** `myself` is the one resource that never answers an anonymous user. */
async function confirmLogin(client: JiraClient): Promise<Warning[]> {
  try {
    await client.get('rest/api/2/myself');
    return [];
  } catch (error) {
    // A narrow token, or a proxy that lets only some paths through, says nothing against the login.
    const { reason } = Object(error);
    if (reason !== LACKS_SCOPE && statusOf(error) !== 404) throw error;
    return [warningAt('Jira', undefined, `The login is not confirmed, so private issues may be missing. ${reason}`)];
  }
}

/** Finds out which kind of Jira this is, and makes sure that it knows the user. */
export async function logIn(client: JiraClient): Promise<Login> {
  const needsInfo = client.isCloud === undefined || client.isGateway;
  const { deploymentType, baseUrl }: Record<string, unknown> = needsInfo ? await serverInfo(client) : {};
  client.isCloud ??= deploymentType === 'Cloud';
  client.usesEmail &&= client.isCloud;

  return { site: siteAt(baseUrl) ?? client.base, warnings: await confirmLogin(client) };
}

export interface Issue {
  readonly key: string;
  readonly fields: Readonly<Record<string, unknown>>;
}

interface Page {
  readonly issues: readonly Issue[];
  readonly nextPageToken?: string | null;
  readonly isLast?: boolean;
  readonly total?: number;
}

const PAGE: Shape = { issues: [{ key: 'string', fields: {} }] };
const MOST_ISSUES = 100_000;

/** Pages that bring nothing new, though their tokens differ. */
const MOST_PAGES_WITHOUT_NEW_ISSUES = 20;

export interface Query {
  readonly jql: string;
  readonly fields: readonly string[];
  readonly progress?: (count: number, total?: number) => void;
}

/** All the issues that a query finds. A missing page is an error, since it would leave requirements out. */
export async function search(client: JiraClient, { jql, fields, progress }: Query): Promise<Issue[]> {
  const { isCloud } = client;
  const found = new Map<string, Issue>();
  const tokens = new Set<string>();
  let cursor: Record<string, string> = isCloud ? {} : { startAt: '0' };

  for (let idle = 0; idle < MOST_PAGES_WITHOUT_NEW_ISSUES; ) {
    const query = { jql, fields: fields.join(), maxResults: '100', ...cursor };
    const json = await client.get(isCloud ? 'rest/api/3/search/jql' : 'rest/api/2/search', query);
    const { issues, nextPageToken, isLast, total } = reading('Jira', () => shaped<Page>(json, PAGE, 'The answer'));

    const before = found.size;
    for (const issue of issues) found.set(issue.key, issue);
    idle = found.size > before ? 0 : idle + 1;
    if (Math.max(found.size, total ?? 0) > MOST_ISSUES)
      fail(`The query finds more than ${MOST_ISSUES} issues. Narrow it.`);
    progress?.(found.size, isCloud ? undefined : total);

    if (isCloud) {
      if (isLast === false && !nextPageToken) fail('It says that there are more issues, but gives no token for them.');
      if (isLast || !nextPageToken) return [...found.values()];
      if (tokens.has(nextPageToken)) fail('It gave the same page token twice, so the search would never end.');
      tokens.add(nextPageToken);
      cursor = { nextPageToken };
    } else {
      const startAt = Number(cursor.startAt) + issues.length;
      if (issues.length > 0 && startAt < (total ?? Infinity)) cursor = { startAt: String(startAt) };
      else if (found.size >= (total ?? 0)) return [...found.values()];
      else fail(`It gave ${found.size} of ${total} issues. They may have changed meanwhile; try again.`);
    }
  }
  return fail(
    `It gave ${MOST_PAGES_WITHOUT_NEW_ISSUES} pages in a row with no new issue, so the search would never end.`,
  );
}
