import { setTimeout as sleep } from 'node:timers/promises';
import { LARGEST_INPUT } from '../../catalogue/decode.ts';
import { InputError } from '../../catalogue/input-error.ts';
import type { JiraSettings } from './settings.ts';

const ATTEMPTS = 5;
const LONGEST_WAIT = 60_000;
const MOST_REDIRECTS = 5;

/** An answer with a status that is not success. */
class Refusal extends InputError {
  readonly status: number;

  constructor(status: number, reason: string) {
    super(reason, { source: 'Jira' });
    this.status = status;
  }
}

/** The status of the answer that caused an error, if one did. */
export const statusOf = (error: unknown): number | undefined => Object(error).status;

export function fail(reason: string): never {
  throw new InputError(reason, { source: 'Jira' });
}

function baseOf(url: string): URL {
  if (!URL.canParse(url) || !/^https?:/i.test(url))
    fail('"jira.url" must be an address such as https://example.atlassian.net.');
  const base = new URL(url);
  if (base.username || base.password)
    fail('"jira.url" must hold no credentials. They go in JIRA_API_TOKEN and JIRA_EMAIL.');
  if (base.protocol === 'http:' && !/^(localhost|127(\.\d+){3}|\[::1\])$/.test(base.hostname)) {
    fail(`Credentials are not sent over plain http to ${base.host}. Use https in "jira.url".`);
  }
  return new URL(base.pathname.replace(/\/*$/, '/').replace(/^\/+/, '/'), base.origin);
}

function waitOf(header: string | null, attempt: number): number {
  const asked = /^\s*\d+(\.\d+)?\s*$/.test(header ?? '')
    ? Number(header) * 1000
    : Date.parse(header ?? '') - Date.now();
  return Number.isNaN(asked) ? 400 * 2 ** (attempt - 1) * (1 + Math.random() / 4) : Math.max(0, asked);
}

async function textOf({ body }: Response): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    size += chunk.length;
    if (size > LARGEST_INPUT) fail('An answer is larger than the limit of 64 MB.');
    chunks.push(chunk);
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}

function jsonOf(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Makes GET requests to one Jira, and keeps the credentials to it. */
export class JiraClient {
  readonly base: URL;
  /** Whether to log in with the email address too, as Cloud wants. */
  usesEmail: boolean;
  readonly #token = process.env.JIRA_API_TOKEN?.trim() ?? '';
  readonly #basic = Buffer.from(`${process.env.JIRA_EMAIL?.trim()}:${this.#token}`).toString('base64');
  readonly #timeout: number;
  readonly #progress: (message: string) => void;

  constructor({ url, timeout = 30_000, deployment }: JiraSettings, progress: (message: string) => void) {
    this.base = baseOf(url);
    if (this.#token === '') fail('Set JIRA_API_TOKEN, and for Jira Cloud also JIRA_EMAIL.');
    // fetch() would quote such a token in its error.
    if (!/^[!-~]+$/.test(this.#token)) fail('JIRA_API_TOKEN has a space or an unusual character in it. Copy it again.');
    this.usesEmail = Boolean(process.env.JIRA_EMAIL?.trim()) && deployment !== 'datacenter';
    this.#timeout = Math.min(Math.ceil(timeout), 2 ** 31 - 1);
    this.#progress = progress;
  }

  async get(path: string, query: Record<string, string> = {}): Promise<unknown> {
    const url = new URL(path, this.base);
    url.search = new URLSearchParams(query).toString().replaceAll('+', '%20');
    for (let attempt = 1; ; attempt++) {
      const { status, headers, text } = await this.#request(url, attempt < ATTEMPTS);
      const refused = /AUTHENTICATED_FAILED|AUTHENTICATION_DENIED/i.test(headers.get('x-seraph-loginreason') ?? '');
      if (refused || status === 401) throw new Refusal(401, this.#loginAdvice(headers));
      const json = jsonOf(text);
      if (status >= 200 && status < 300) {
        return (
          json ?? fail(`${url.pathname} did not answer with JSON. Is "jira.url" right, or is a login page in the way?`)
        );
      }
      const what = status === 0 ? `${url.pathname} broke off` : `${url.pathname} answered ${status}`;
      if (status !== 0 && status !== 429 && status < 500)
        throw new Refusal(status, `${what}. ${this.#complaints(json)}`.trim());
      const wait = waitOf(headers.get('retry-after'), attempt);
      if (attempt === ATTEMPTS) fail(`Gave up after ${ATTEMPTS} tries: ${what}.`);
      if (wait > LONGEST_WAIT) fail(`${what}, and asks for a wait of ${Math.ceil(wait / 1000)} s. Try again later.`);
      this.#progress(`Jira: ${what}; trying again in ${(wait / 1000).toFixed(1)} s`);
      await sleep(wait);
    }
  }

  /** Status 0 is a connection that broke off. */
  async #request(first: URL, mayRetry: boolean): Promise<{ status: number; headers: Headers; text: string }> {
    const signal = AbortSignal.timeout(this.#timeout);
    const authorization = this.usesEmail ? `Basic ${this.#basic}` : `Bearer ${this.#token}`;
    try {
      for (let url = first, hops = 0; hops <= MOST_REDIRECTS; hops++) {
        const response = await fetch(url, {
          headers: { authorization, accept: 'application/json' },
          redirect: 'manual',
          signal,
        });
        const { status, headers } = response;
        const [text, location] = [await textOf(response), headers.get('location')];
        if (status < 300 || status >= 400 || !location) return { status, headers, text };
        url = new URL(location, url);
        if (url.origin !== this.base.origin) {
          fail(`It redirects to ${this.#redacted(url.origin)}, where credentials do not follow. Is "jira.url" right?`);
        }
      }
      return fail(`${first.pathname} redirects more than ${MOST_REDIRECTS} times.`);
    } catch (error) {
      if (error instanceof InputError) throw error;
      if (signal.aborted)
        fail(`${first.pathname} timed out after ${this.#timeout} ms. Allow more with "jira.timeout".`);
      const { code, message } = Object((error as Error).cause ?? error) as NodeJS.ErrnoException;
      if (mayRetry && /^(ECONNRESET|UND_ERR_SOCKET)$/.test(code ?? ''))
        return { status: 0, headers: new Headers(), text: '' };
      return fail(`${this.base.origin} cannot be reached: ${this.#redacted(message || String(code))}`);
    }
  }

  #loginAdvice(headers: Headers): string {
    if (headers.has('x-authentication-denied-reason')) return 'The login was denied. Log in once in a browser.';
    const hint = this.usesEmail ? 'and is JIRA_EMAIL its owner?' : 'or is this Cloud, which also needs JIRA_EMAIL?';
    return `Authentication failed. Has JIRA_API_TOKEN expired, ${hint}`;
  }

  #complaints(json: unknown): string {
    const { errorMessages, errors } = Object(json);
    const texts = [errorMessages, Object.values(Object(errors))].flat().filter((text) => typeof text === 'string');
    return this.#redacted(texts.join(' ')).slice(0, 500);
  }

  /** A proxy's error may quote the request. */
  #redacted(text: string): string {
    return text.replaceAll(this.#basic, '***').replaceAll(this.#token, '***');
  }
}
