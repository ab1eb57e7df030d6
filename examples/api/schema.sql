create table products (
  name text primary key,
  stock integer not null check (stock >= 0)
);
