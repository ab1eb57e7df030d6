import assert from 'node:assert/strict';
import { layer, run, suite } from 'corejet';

const store = layer('store')
  .setUp(() => ({ rows: new Set<string>() }))
  .tearDown(({ rows }) => rows.clear());

const seeded = (name: string) =>
  layer(name, [store]).setUp(({ rows }, { defer }) => {
    rows.add(name);
    defer(() => rows.delete(name));
  });

const shop = layer('shop', [seeded('users'), seeded('products')]);

run(
  suite('Shop')
    .layer(shop)
    .test('sees both seeds, in order', ({ rows }) => assert.deepEqual([...rows], ['users', 'products'])),
);
