import assert from 'node:assert/strict';
import { run, story } from 'corejet';
import type { HttpClient } from 'corejet/fixtures';
import { api } from './layers.ts';

const orderTea = (client: HttpClient) => client.fetch('/orders?product=tea', { method: 'POST' });

// Each scenario starts with the two packets of the fixture, whichever ran before it.
run(
  story('ORDER-1', 'As a customer, I can order what is in stock')
    .layer(api)
    .scenario('One order')
    .when('I order tea', async ({ client }) => ({ reply: await orderTea(client) }))
    .then('1 packet is left', async ({ reply }) => assert.deepEqual(await reply.json(), { stock: 1 }))

    .scenario('More orders than stock')
    .when('3 customers order tea at once', async ({ client }) => ({
      replies: await Promise.all([orderTea(client), orderTea(client), orderTea(client)]),
    }))
    .then('one is refused', ({ replies }) => {
      assert.deepEqual(replies.map(({ status }) => status).sort(), [201, 201, 409]);
    }),
);
