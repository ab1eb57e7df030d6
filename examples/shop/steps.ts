import assert from 'node:assert/strict';
import { step } from 'corejet';

interface Client {
  fetch(path: string, init?: RequestInit): Promise<Response>;
}

export const post = (client: Client, path: string, form: Record<string, string> = {}) =>
  client.fetch(path, { method: 'POST', body: new URLSearchParams(form) });

export const adaIsLoggedIn = step('Ada is logged in', async ({ client }: { client: Client }) => {
  assert.equal((await post(client, '/login', { name: 'ada', password: 'secret' })).status, 200);
});

export const basketHolds = step('her basket holds', async ({ client }: { client: Client }, { records }) => {
  for (const line of records) assert.equal((await post(client, '/basket', line)).status, 200);
});
