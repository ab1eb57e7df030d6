import { layer } from 'corejet';
import { httpClient, httpServer, postgres, sqlFixture, sqlFunctional } from 'corejet/fixtures';
import pg from 'pg';
import { apiOn } from './app.ts';
import { migrate } from './migrate.ts';

const database = postgres('database', [], {
  server: process.env.TEST_POSTGRES,
  files: ['schema.sql', 'migrate.ts'],
  migrate,
});

const connections = layer('pool', [database])
  .setUp(({ databaseUrl }) => ({ pool: new pg.Pool({ connectionString: databaseUrl }) }))
  .tearDown(({ pool }) => pool.end());

const server = httpServer('server', [connections], ({ pool }) => apiOn(pool));

const products = sqlFixture('products', [database], async ({ db }) => {
  await db.query("insert into products values ('tea', 2)");
});

export const api = httpClient('api', [sqlFunctional('restored', [server, products])]);
