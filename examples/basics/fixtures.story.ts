import assert from 'node:assert/strict';
import { run, story } from 'corejet';
import { freePort, httpClient, httpServer, service, setVariable } from 'corejet/fixtures';

const site = httpServer('site', [], () => (_, response) => response.end(process.env.GREETING));

const mail = service('mail', [], async () => {
  const port = await freePort();
  return {
    command: process.execPath,
    args: ['-e', `net.createServer().listen(${port}, '127.0.0.1')`],
    ready: { port },
  };
});

run(
  story('HELLO-1')
    .layer(httpClient('client', [site, mail]))
    .scenario('A greeting')
    .given('the greeting is "hi"', (_, tools) => setVariable(tools, 'GREETING', 'hi'))
    .when('I visit', async ({ client }) => ({ reply: await client.fetch('/') }))
    .then('I am greeted', async ({ reply }) => assert.equal(await reply.text(), 'hi')),
);
