import { InputError } from '../../base/input-error.ts';
import {
  baseOf,
  errorTextIn,
  HttpClient,
  isLoopback,
  type JsonResponse,
  retryAfter,
  type TrackerNames,
  timeUntil,
  tokenIn,
  type Wait,
} from '../http.ts';

const GITHUB: TrackerNames = {
  title: 'GitHub',
  setting: 'github',
  exampleUrl: 'https://github.example.com',
  variables: 'GITHUB_TOKEN',
};

const MOST_PAGES = 1000;

export function fail(reason: string): never {
  throw new InputError(reason, { source: GITHUB.title });
}

/** Where the API may be, most likely first. People give the address of the site as often as that of its API. */
export function apiAddresses(url = 'https://github.com'): URL[] {
  const base = baseOf(url, GITHUB);
  const host = base.hostname.replace(/^(www|api)\./, '');
  if (host === 'github.com' || host.endsWith('.ghe.com')) return [new URL(`https://api.${host}`)];
  if (base.pathname !== '/') return [base];

  const ofServer = new URL('api/v3/', base);
  const looksLikeApi = base.hostname.startsWith('api.') || isLoopback(base);
  return looksLikeApi ? [base, ofServer] : [ofServer, base];
}

function nextPage({ headers }: JsonResponse, url: URL): URL | undefined {
  for (const [, target = '', parameters = ''] of (headers.get('link') ?? '').matchAll(/<([^<>]*)>([^<]*)/g)) {
    if (!/\brel\s*=\s*"?next\b/i.test(parameters)) continue;
    return URL.canParse(target, url.href) ? new URL(target, url) : fail('Its link to the next page is no address.');
  }
  return undefined;
}

/** Makes GET requests to one GitHub, with a token if there is one. */
export class GitHubClient {
  readonly hasToken: boolean;
  readonly #http: HttpClient;
  /** Set when an answer has used up the rate limit. */
  #pendingWait?: Wait;

  constructor(base: URL, progress: (message: string) => void) {
    const token = tokenIn('GITHUB_TOKEN', GITHUB);
    this.hasToken = token !== '';

    const headers = {
      accept: 'application/vnd.github+json',
      'x-github-api-version': '2022-11-28',
      'user-agent': 'corejet',
      ...(this.hasToken && { authorization: `Bearer ${token}` }),
    };
    const advice = this.hasToken ? 'Has GITHUB_TOKEN expired, or is it for another site?' : 'Set GITHUB_TOKEN.';
    this.#http = new HttpClient(
      {
        ...GITHUB,
        base,
        secrets: [token],
        headers: () => headers,
        loginError: ({ status }) => (status === 401 ? `Authentication failed. ${advice}` : undefined),
        rateLimit: (answer, attempt) => this.#rateLimit(answer, attempt),
      },
      progress,
    );
  }

  async get(url: URL): Promise<JsonResponse> {
    if (this.#pendingWait) await this.#http.pause(this.#pendingWait);
    this.#pendingWait = undefined;

    const answer = await this.#http.get(url);
    this.#pendingWait = this.#primaryLimit(answer);
    return answer;
  }

  /** The JSON of each page of a list. */
  async *pages(first: URL): AsyncGenerator<unknown> {
    const seen = new Set<string>();
    for (let url: URL | undefined = first; url; ) {
      if (seen.has(url.href)) fail('It links to the same page twice, so the list would never end.');
      if (seen.size === MOST_PAGES) fail(`The list has more than ${MOST_PAGES} pages. Narrow it with "github.labels".`);
      seen.add(url.href);

      const answer = await this.get(url);
      yield answer.json;
      url = nextPage(answer, url);
    }
  }

  close(): Promise<void> {
    return this.#http.close();
  }

  /** The primary limit is on requests in an hour. */
  #primaryLimit(answer: JsonResponse): Wait | undefined {
    const reset = Number(answer.headers.get('x-ratelimit-reset'));
    if (answer.headers.get('x-ratelimit-remaining') !== '0' || !reset) return undefined;
    return this.#waitOf(timeUntil(reset * 1000, answer));
  }

  /** A secondary limit is on bursts. It may come with no header at all, and then means a minute or more. */
  #rateLimit(answer: JsonResponse, attempt: number): Wait | undefined {
    if (answer.status !== 403 && answer.status !== 429) return undefined;

    const asked = retryAfter(answer);
    if (asked !== undefined) return this.#waitOf(asked);

    const isLimit = answer.status === 429 || /rate limit|abuse detection/i.test(errorTextIn(answer));
    return this.#primaryLimit(answer) ?? (isLimit ? this.#waitOf(60_000 * attempt) : undefined);
  }

  #waitOf(milliseconds: number): Wait {
    return {
      milliseconds: Math.max(milliseconds, 1000),
      reason: 'Its rate limit is used up',
      advice: this.hasToken ? undefined : 'Set GITHUB_TOKEN for a higher limit, or try again later.',
    };
  }
}
