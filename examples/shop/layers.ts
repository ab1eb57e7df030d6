import { layer } from 'corejet';
import { httpClient, httpServer, sqlFixture, sqlFunctional } from 'corejet/fixtures';
import { register } from './app/accounts.ts';
import { openPool } from './app/database.ts';
import { shopOn } from './app/site.ts';
import { database } from './database.ts';

const connections = layer('pool', [database])
  .setUp(({ databaseUrl }) => ({ pool: openPool(databaseUrl) }))
  .tearDown(({ pool }) => pool.end());

const site = httpServer('site', [connections], ({ pool }) => shopOn(pool));

// Siblings: each seeds the same database, and takes its rows off again when it comes down.
const customers = sqlFixture('customers', [connections], async ({ pool }) => {
  await register(pool, 'ada', 'secret');
});

const products = sqlFixture('products', [database], async ({ db }) => {
  await db.query("insert into products values ('Green tea', 4, 10), ('Black tea', 3, 10), ('Théière', 25, 1)");
});

/** The shop commits through its own pool, and the data is restored after each test. */
export const shop = sqlFunctional('shop', [site, customers, products]);

export const overHttp = httpClient('client', [shop]);
