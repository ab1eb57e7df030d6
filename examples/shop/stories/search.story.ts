import assert from 'node:assert/strict';
import { run, story } from 'corejet';
import type { Product } from '../app/sales.ts';
import { integration } from '../layers.ts';

const namesIn = async (reply: Response) => ((await reply.json()) as Product[]).map(({ name }) => name);

run(
  story('SHOP-3', 'As a visitor, I can search for products')
    .layer(integration)
    .scenario('Searching for <words>')
    .examples([
      { words: 'green', count: 1 },
      { words: 'TEA', count: 2 },
      { words: 'coffee', count: 0 },
    ])
    .when('I search for "<words>"', async ({ client, words }) => ({
      reply: await client.fetch(`/products?q=${words}`),
    }))
    .then('I find <count> of the products', async ({ reply, count }) =>
      assert.equal((await namesIn(reply)).length, count),
    )

    .scenario('Without accents')
    .failing('SHOP-31: the search minds accents')
    .when('I search for "theiere"', async ({ client }) => ({ reply: await client.fetch('/products?q=theiere') }))
    .then('I find "Théière"', async ({ reply }) => assert.deepEqual(await namesIn(reply), ['Théière'])),
);
