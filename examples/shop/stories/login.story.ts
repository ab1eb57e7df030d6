import assert from 'node:assert/strict';
import { run, story } from 'corejet';
import { integration } from '../layers.ts';
import { post } from '../steps.ts';

run(
  story('SHOP-1', 'As a customer, I can log in')
    .layer(integration)
    .tag('security')
    .scenario('Right password')
    .when('Ada logs in', ({ client }) => post(client, '/login', { name: 'ada', password: 'secret' }))
    .then('she can see her basket', async ({ client }) => assert.equal((await client.fetch('/basket')).status, 200))

    .scenario('Wrong password')
    .when('Ada logs in with a wrong password', async ({ client }) => ({
      reply: await post(client, '/login', { name: 'ada', password: 'guess' }),
    }))
    .then('she is turned away', ({ reply }) => assert.equal(reply.status, 401))

    .scenario('Locked account')
    .given('Ada has failed to log in 3 times', async ({ client }) => {
      for (const password of ['one', 'two', 'three']) await post(client, '/login', { name: 'ada', password });
    })
    .when('she logs in with the right password', async ({ client }) => ({
      reply: await post(client, '/login', { name: 'ada', password: 'secret' }),
    }))
    .then('she is turned away', ({ reply }) => assert.equal(reply.status, 401)),

  story('SHOP-2', 'As a customer, I can reset my password')
    .scenario('By email')
    .when('Ada asks for a new password')
    .then('she gets a link that works once'),
);
