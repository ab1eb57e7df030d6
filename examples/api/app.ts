import type { RequestListener } from 'node:http';
import type { Pool } from 'pg';

const TAKE_ONE = 'update products set stock = stock - 1 where name = $1 and stock > 0 returning stock';

/** `POST /orders?product=tea` takes one from the stock, and answers with what is left. */
export const apiOn =
  (pool: Pool): RequestListener =>
  async (request, response) => {
    const { pathname, searchParams } = new URL(request.url!, 'http://api');
    if (request.method !== 'POST' || pathname !== '/orders') return response.writeHead(404).end();

    try {
      const { rows } = await pool.query(TAKE_ONE, [searchParams.get('product')]);
      if (rows.length === 0) return response.writeHead(409).end();
      response.writeHead(201, { 'content-type': 'application/json' }).end(JSON.stringify(rows[0]));
    } catch (error) {
      console.error(error);
      response.writeHead(500).end();
    }
  };
