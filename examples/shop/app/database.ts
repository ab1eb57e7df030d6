/** As much of a Postgres connection as the shop needs. PGlite and node-postgres both have it. */
export interface Database {
  query<Row>(sql: string, values?: unknown[]): Promise<{ rows: Row[] }>;
}

const TABLES = [
  'customers (name text primary key, password text not null, failures int not null default 0)',
  'sessions (id text primary key, customer text not null references customers)',
  'products (name text primary key, price int not null, stock int not null check (stock >= 0))',
  'basket (customer text references customers, product text references products, quantity int not null)',
  'orders (id serial primary key, customer text not null references customers, total int not null)',
];

export async function createTables(db: Database): Promise<void> {
  for (const table of TABLES) await db.query(`create table ${table}`);
}
