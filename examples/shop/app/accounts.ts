import { randomUUID, scryptSync } from 'node:crypto';
import type { Database } from './database.ts';

const MOST_FAILURES = 3;

const hashed = (name: string, password: string) => scryptSync(password, name, 32, { N: 1024 }).toString('hex');

export async function register(db: Database, name: string, password: string): Promise<void> {
  await db.query('insert into customers values ($1, $2)', [name, hashed(name, password)]);
}

/** Gives the id of a new session, unless the password is wrong or the account is locked. */
export async function logIn(db: Database, name: string, password: string): Promise<string | undefined> {
  const { rows } = await db.query<{ failures: number }>(
    `update customers set failures = case when password = $2 then 0 else failures + 1 end
     where name = $1 and failures < $3 returning failures`,
    [name, hashed(name, password), MOST_FAILURES],
  );
  if (rows[0]?.failures !== 0) return undefined;
  const id = randomUUID();
  await db.query('insert into sessions values ($1, $2)', [id, name]);
  return id;
}

export async function customerOf(db: Database, session = ''): Promise<string | undefined> {
  const { rows } = await db.query<{ customer: string }>('select customer from sessions where id = $1', [session]);
  return rows[0]?.customer;
}
