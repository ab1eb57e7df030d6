import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { PGlite } from '@electric-sql/pglite';
import { layer } from 'corejet';
import { register } from './app/accounts.ts';
import { createTables } from './app/database.ts';
import { shopOn } from './app/site.ts';

const database = layer('database').setUp(async (_, { defer }) => {
  const db = await PGlite.create();
  defer(() => db.close());
  await createTables(db);
  return { db };
});

const seeded = layer('seeded', [database])
  .testSetUp(async ({ db }) => {
    await register(db, 'ada', 'secret');
    await db.query("insert into products values ('Green tea', 4, 10), ('Black tea', 3, 10), ('Théière', 25, 1)");
  })
  .testTearDown(({ db }) => db.query('truncate customers, products restart identity cascade'));

export const shop = layer('shop', [seeded])
  .setUp(async ({ db }, { defer }) => {
    const server = createServer(shopOn(db)).listen(0, '127.0.0.1');
    defer(() => server.close().closeAllConnections());
    await once(server, 'listening');
    return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
  })
  .testSetUp(({ url }) => {
    let cookie = '';
    const visit = async (path: string, init?: RequestInit) => {
      const reply = await fetch(url + path, { ...init, headers: { cookie } });
      cookie = reply.headers.get('set-cookie') ?? cookie;
      return reply;
    };
    return { client: { fetch: visit } };
  });
