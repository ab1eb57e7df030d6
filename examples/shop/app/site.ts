import type { IncomingMessage, RequestListener } from 'node:http';
import { text } from 'node:stream/consumers';
import { customerOf, logIn } from './accounts.ts';
import type { Database } from './database.ts';
import { addToBasket, checkOut, type Product, search, totalOf } from './sales.ts';

type Reply = [status: number, body: unknown, headers?: Record<string, string>];

const escaped = (words: string) => words.replace(/[<&]/g, (character) => `&#${character.charCodeAt(0)};`);

const page = (products: Product[]) => `<!doctype html><title>Tea shop</title>
  <body style="font: 18px sans-serif; margin: 2em"><h1>Tea shop</h1>
  <form><input name="q" aria-label="Search"> <button>Search</button></form>
  <ul>${products.map(({ name, price }) => `<li>${escaped(name)}: €${price}</li>`).join('')}</ul>`;

async function answer(db: Database, request: IncomingMessage): Promise<Reply> {
  const { pathname, searchParams } = new URL(request.url!, 'http://shop');
  const route = `${request.method} ${pathname}`;
  const form = Object.fromEntries(new URLSearchParams(await text(request)));
  const found = () => search(db, searchParams.get('q') ?? '');
  if (route === 'GET /') return [200, page(await found()), { 'content-type': 'text/html; charset=utf-8' }];
  if (route === 'GET /products') return [200, await found()];
  if (route === 'POST /login') {
    const session = await logIn(db, form.name ?? '', form.password ?? '');
    return session ? [200, {}, { 'set-cookie': `session=${session}; HttpOnly` }] : [401, {}];
  }
  const customer = await customerOf(db, /session=([\w-]+)/.exec(request.headers.cookie ?? '')?.[1]);
  if (!customer) return [401, {}];
  if (route === 'POST /basket') await addToBasket(db, customer, form.product ?? '', Number(form.quantity));
  if (pathname === '/basket') return [200, { total: await totalOf(db, customer) }];
  if (route !== 'POST /orders') return [404, {}];
  const order = await checkOut(db, customer);
  return order ? [201, { order }] : [409, { problem: 'out of stock' }];
}

export const shopOn =
  (db: Database): RequestListener =>
  async (request, response) => {
    const [status, body, headers] = await answer(db, request).catch((error): Reply => [500, String(error)]);
    response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
  };
