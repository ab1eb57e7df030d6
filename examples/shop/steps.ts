import assert from 'node:assert/strict';
import { step } from 'corejet';
import type { HttpClient } from 'corejet/fixtures';

export const post = (client: HttpClient, path: string, form: Record<string, string> = {}) =>
  client.fetch(path, { method: 'POST', body: new URLSearchParams(form) });

export const adaIsLoggedIn = step('Ada is logged in', async ({ client }: { client: HttpClient }) => {
  assert.equal((await post(client, '/login', { name: 'ada', password: 'secret' })).status, 200);
});

export const basketHolds = step('her basket holds', async ({ client }: { client: HttpClient }, { records }) => {
  for (const line of records) assert.equal((await post(client, '/basket', line)).status, 200);
});
