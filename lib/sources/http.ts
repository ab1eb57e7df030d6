// Asks a tracker for JSON: its address and token, the proxy, redirects and retries.
import { setTimeout as sleep } from 'node:timers/promises';
import { LARGEST_INPUT } from '../base/decode.ts';
import { InputError } from '../base/input-error.ts';

/** What messages say of a tracker. */
export interface TrackerNames {
  readonly title: string;
  /** The key of its settings. */
  readonly setting: string;
  readonly exampleUrl: string;
  /** The environment variables that its credentials come from. */
  readonly variables: string;
}

export const isLoopback = ({ hostname }: URL): boolean => /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);

/** The address of a tracker, with a closing slash. It is refused unless credentials may be sent there. */
export function baseOf(url: string, { title, setting, exampleUrl, variables }: TrackerNames): URL {
  const fault = (reason: string) => new InputError(reason, { source: title });

  if (!URL.canParse(url) || !/^https?:/i.test(url)) {
    throw fault(`"${setting}.url" must be an address such as ${exampleUrl}.`);
  }
  const base = new URL(url);
  if (base.username || base.password) {
    throw fault(`"${setting}.url" must hold no credentials. They go in ${variables}.`);
  }
  if (base.protocol === 'http:' && !isLoopback(base)) {
    throw fault(`Credentials are not sent over plain http to ${base.host}. Use https in "${setting}.url".`);
  }

  return new URL(base.pathname.replace(/\/*$/, '/').replace(/^\/+/, '/'), base.origin);
}

/** The token in an environment variable, or an empty text. */
export function tokenIn(variable: string, { title }: TrackerNames): string {
  const token = process.env[variable]?.trim() ?? '';
  // fetch() would quote such a token in its error.
  if (/[^!-~]/.test(token)) {
    throw new InputError(`${variable} has a space or an unusual character in it. Copy it again.`, { source: title });
  }
  return token;
}

/** The way to a tracker: direct, or through a proxy. */
export interface Route {
  /** The proxy's host, without its login. */
  readonly proxy?: string;
  /** Makes one GET request, and follows no redirect. */
  get(url: URL, headers: Record<string, string>, signal: AbortSignal): Promise<Response>;
  close(): Promise<void>;
}

const DIRECT: Route = {
  get: (url, headers, signal) => fetch(url, { headers, signal, redirect: 'manual' }),
  close: async () => {},
};

/** Plain http is for loopback alone, so it takes no proxy, which could read the credentials. */
async function routeTo(base: URL): Promise<Route> {
  const written = (process.env.https_proxy || process.env.HTTPS_PROXY)?.trim();
  if (!written || base.protocol !== 'https:') return DIRECT;

  // Node's own fetch() knows of no proxy. The agent reads NO_PROXY by itself.
  const undici = await import('undici');
  try {
    const proxy = new URL(written.includes('://') ? written : `http://${written}`);
    const dispatcher = new undici.EnvHttpProxyAgent({ httpsProxy: proxy.href, httpProxy: '' });
    return {
      proxy: proxy.host,
      get: (url, headers, signal) =>
        undici.fetch(url, { headers, signal, redirect: 'manual', dispatcher }) as Promise<unknown> as Promise<Response>,
      close: () => dispatcher.destroy(),
    };
  } catch {
    // The cause would quote the address, with its password.
    throw new InputError('It must be an address such as http://proxy.example.com:3128.', { source: 'HTTPS_PROXY' });
  }
}

export interface JsonResponse {
  /** The path that was asked for, before any redirect. */
  readonly path: string;
  /** 0 is a connection that broke off. */
  readonly status: number;
  readonly headers: Headers;
  /** Undefined if the body is not JSON. */
  readonly json?: unknown;
}

/** An error status that a retry would not change. */
class HttpError extends InputError {
  readonly status: number;

  constructor(source: string, status: number, reason: string) {
    super(reason, { source });
    this.status = status;
  }
}

/** The status of the answer that caused an error, if one did. */
export const statusOf = (error: unknown): number | undefined => Object(error).status;

async function jsonOf({ body }: Response, source: string): Promise<unknown> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    size += chunk.length;
    if (size > LARGEST_INPUT) throw new InputError('An answer is larger than the limit of 64 MB.', { source });
    chunks.push(chunk);
  }

  try {
    return JSON.parse(new TextDecoder().decode(Buffer.concat(chunks)));
  } catch {
    return undefined;
  }
}

/** What the body of an error says, in any of the places where Jira and GitHub put it. */
export function errorTextIn({ json }: JsonResponse): string {
  const { message, error, errorMessages, errors } = Object(json);
  const texts = [message, error, errorMessages, Object.values(Object(errors))].flat();
  return texts.filter((text) => typeof text === 'string').join(' ');
}

/** The milliseconds until a moment, by the server's clock, since ours may be wrong. */
export function timeUntil(moment: number, { headers }: JsonResponse): number {
  return moment - (Date.parse(headers.get('date') ?? '') || Date.now());
}

/** The milliseconds that `Retry-After` asks for, as a number of seconds or as a date. */
export function retryAfter(answer: JsonResponse): number | undefined {
  const header = answer.headers.get('retry-after')?.trim() ?? '';
  const wait = /^\d+(\.\d+)?$/.test(header) ? Number(header) * 1000 : timeUntil(Date.parse(header), answer);
  return Number.isNaN(wait) ? undefined : wait;
}

const ATTEMPTS = 5;
const MOST_REDIRECTS = 5;
const LONGEST_WAIT = 60_000;

/** Jira Data Center asks for a wait of 0, and then refuses again. */
const SHORTEST_ASKED_WAIT = 1000;

export interface Wait {
  readonly milliseconds: number;
  readonly reason: string;
  /** What the user can do if it is too long. */
  readonly advice?: string;
}

/** What differs from one tracker to the next. */
export interface Service extends TrackerNames {
  /** Requests go to its origin, and to no other. */
  readonly base: URL;
  /** Texts that no message may show. */
  readonly secrets: readonly string[];
  /** The user's time limit for one request, if the tracker has that setting. */
  readonly timeout?: number;
  headers(): Record<string, string>;
  /** What to tell the user, if the answer shows that the login failed. */
  loginError(answer: JsonResponse): string | undefined;
  /** The wait, if the answer is a rate limit of the tracker's own kind. */
  rateLimit?(answer: JsonResponse, attempt: number): Wait | undefined;
}

const outcomeOf = ({ path, status }: JsonResponse) =>
  status === 0 ? `${path} broke off` : `${path} answered ${status}`;

/** The wait before another try, if the error may be temporary. */
function waitAfter(answer: JsonResponse, attempt: number): Wait | undefined {
  const isTemporary = answer.status === 0 || answer.status === 429 || answer.status >= 500;
  if (!isTemporary) return undefined;

  const asked = retryAfter(answer);
  const backOff = 400 * 2 ** (attempt - 1) * (1 + Math.random() / 4);
  const milliseconds = asked === undefined ? backOff : Math.max(asked, backOff, SHORTEST_ASKED_WAIT);
  return { milliseconds, reason: outcomeOf(answer) };
}

/** fetch() wraps what went wrong, at times twice. */
function rootCause(error: unknown): Partial<NodeJS.ErrnoException> {
  const { cause } = Object(error);
  return cause instanceof Error ? rootCause(cause) : Object(error);
}

/** Asks one tracker for JSON, tries again when that may help, and sends the credentials to no other origin. */
export class HttpClient {
  readonly #service: Service;
  readonly #progress: (message: string) => void;
  #route?: Route;

  constructor(service: Service, progress: (message: string) => void) {
    this.#service = service;
    this.#progress = progress;
  }

  /** A successful answer with JSON in it. */
  async get(url: URL): Promise<JsonResponse> {
    const service = this.#service;
    for (let attempt = 1; ; attempt++) {
      const answer = await this.#request(url, attempt < ATTEMPTS);

      const loginError = service.loginError(answer);
      if (loginError) throw new HttpError(service.title, 401, loginError);

      if (answer.status >= 200 && answer.status < 300) {
        if (answer.json !== undefined) return answer;
        this.#fail(
          `${answer.path} did not answer with JSON. Is "${service.setting}.url" right, or is a login page in the way?`,
        );
      }

      const wait = service.rateLimit?.(answer, attempt) ?? waitAfter(answer, attempt);
      if (!wait) {
        const complaint = this.#redacted(errorTextIn(answer)).slice(0, 500);
        throw new HttpError(service.title, answer.status, `${this.#redacted(outcomeOf(answer))}. ${complaint}`.trim());
      }
      if (attempt === ATTEMPTS) this.#fail(`Gave up after ${ATTEMPTS} tries: ${wait.reason}.`);
      await this.pause(wait);
    }
  }

  /** Waits, unless that would take too long. */
  async pause({ milliseconds, reason, advice = 'Try again later.' }: Wait): Promise<void> {
    const seconds = milliseconds / 1000;
    if (milliseconds > LONGEST_WAIT) this.#fail(`${reason}, and asks for a wait of ${Math.ceil(seconds)} s. ${advice}`);

    this.#progress(this.#redacted(`${this.#service.title}: ${reason}; trying again in ${seconds.toFixed(1)} s`));
    await sleep(milliseconds);
  }

  async close(): Promise<void> {
    await this.#route?.close();
  }

  async #request(url: URL, mayRetry: boolean): Promise<JsonResponse> {
    const { base, setting, timeout } = this.#service;
    this.#route ??= await routeTo(base);
    const limit = Math.min(Math.ceil(timeout ?? 30_000), 2 ** 31 - 1);
    const signal = AbortSignal.timeout(limit);

    try {
      return await this.#follow(url, this.#route, signal);
    } catch (error) {
      if (error instanceof InputError) throw error;

      const { code, message } = rootCause(error);
      const brokeOff = !signal.aborted && (code === 'ECONNRESET' || code === 'UND_ERR_SOCKET');
      if (brokeOff && mayRetry) return { path: url.pathname, status: 0, headers: new Headers() };

      const { proxy } = this.#route;
      const proxyNote = proxy ? ` (HTTPS_PROXY is ${proxy}, for every host that NO_PROXY does not name.)` : '';
      if (!signal.aborted) return this.#fail(`${base.origin} cannot be reached: ${message || code}${proxyNote}`);

      const advice = timeout === undefined ? 'Try again later.' : `Allow more with "${setting}.timeout".`;
      return this.#fail(`${url.pathname} timed out after ${limit} ms. ${advice}${proxyNote}`);
    }
  }

  /** Every address passes here, whether a redirect or an earlier answer gave it. */
  async #follow(first: URL, route: Route, signal: AbortSignal): Promise<JsonResponse> {
    const service = this.#service;
    let url = first;
    for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
      if (url.origin !== service.base.origin) {
        const how = hops === 0 ? 'links' : 'redirects';
        this.#fail(`It ${how} to ${url.origin}, where credentials do not follow. Is "${service.setting}.url" right?`);
      }

      const response = await route.get(url, service.headers(), signal);
      const { status, headers } = response;
      const json = await jsonOf(response, service.title);

      const location = headers.get('location');
      if (status < 300 || status >= 400 || !location) return { path: first.pathname, status, headers, json };
      url = new URL(location, url);
    }
    return this.#fail(`${first.pathname} redirects more than ${MOST_REDIRECTS} times.`);
  }

  #fail(reason: string): never {
    throw new InputError(this.#redacted(reason), { source: this.#service.title });
  }

  /** A proxy's error may quote the request. */
  #redacted(text: string): string {
    return this.#service.secrets.filter(Boolean).reduce((shown, secret) => shown.replaceAll(secret, '***'), text);
  }
}
