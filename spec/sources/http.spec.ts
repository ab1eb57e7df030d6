import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { describe, it } from 'node:test';
import { project } from '../project.ts';
import * as github from './github-server.ts';
import * as jira from './jira/server.ts';

const PASSWORD = 'p@ss-word';

const keys = project();
const REQUEST =
  'req -x509 -newkey rsa:2048 -nodes -subj /CN=spec -addext subjectAltName=IP:127.0.0.1 -keyout key -out cert';
const hasKeys = spawnSync('openssl', REQUEST.split(' '), { cwd: keys.directory }).status === 0;

/** A proxy that wants a login, and opens tunnels to ports on loopback. With `isSilent`, it never answers. */
async function proxyServer(test, { isSilent = false } = {}) {
  const tunnels = [];
  const server = createServer().listen(0, '127.0.0.1');
  server.on('connect', ({ url, headers }, socket) => {
    tunnels.push({ url, headers });
    socket.on('error', () => {});
    test.after(() => socket.destroy());
    if (isSilent) return;
    if (headers['proxy-authorization'] !== `Basic ${btoa(`me:${PASSWORD}`)}`)
      return socket.end('HTTP/1.1 407 No\r\n\r\n');

    const target = connect(url.split(':')[1], '127.0.0.1', () => socket.write('HTTP/1.1 200 OK\r\n\r\n'));
    target.on('error', () => socket.destroy());
    socket.pipe(target).pipe(socket);
  });
  test.after(() => server.close());
  await once(server, 'listening');

  const host = `127.0.0.1:${server.address().port}`;
  return { host, url: `http://me:${encodeURIComponent(PASSWORD)}@${host}`, tunnels };
}

/** Starts both trackers, and gives a function that pulls from them with more variables set. */
async function trackers(test, { isSecure = true, timeout = undefined } = {}) {
  const tls = isSecure ? { key: keys.read('key'), cert: keys.read('cert') } : undefined;
  const { url: jiraUrl } = await jira.jiraServer(test, { issues: [jira.issue('A-1')], tls });
  const { url: gitHubUrl } = await github.gitHubServer(test, { issues: [github.issue(1)], tls });
  const p = project(
    {},
    { jira: { url: jiraUrl, jql: 'project = A', timeout }, github: { url: gitHubUrl, repository: 'acme/shop' } },
  );

  const usual = {
    ...{ https_proxy: undefined, no_proxy: undefined, NO_PROXY: undefined },
    ...{ JIRA_API_TOKEN: jira.TOKEN, GITHUB_TOKEN: github.TOKEN, NODE_EXTRA_CA_CERTS: keys.path('cert') },
  };
  const pull = (env) => p.corejet(['pull', 'jira', 'github'], { env: { ...usual, ...env } });
  return { pull, hosts: [jiraUrl, gitHubUrl].map((url) => new URL(url).host) };
}

describe('a proxy', { concurrency: 2, skip: !hasKeys && !process.env.CI && 'It needs openssl.' }, () => {
  it('carries the requests to both trackers, and sees no token', async (t) => {
    const proxy = await proxyServer(t);
    const { pull, hosts } = await trackers(t);
    const { status, stdout, output } = await pull({ HTTPS_PROXY: proxy.url });

    assert.equal(status, 0, output);
    assert.match(stdout, /id="A-1".*id="#1"/s);
    assert.deepEqual([...new Set(proxy.tunnels.map(({ url }) => url))], hosts);
    assert.ok(proxy.tunnels.every(({ headers }) => !('authorization' in headers)));
  });

  it('is passed by for a host in NO_PROXY, and for plain http', async (t) => {
    const proxy = await proxyServer(t);
    const secure = await (await trackers(t)).pull({ HTTPS_PROXY: proxy.url, NO_PROXY: '.example.test, 127.0.0.1' });
    const plain = await (await trackers(t, { isSecure: false })).pull({
      HTTPS_PROXY: proxy.url,
      HTTP_PROXY: proxy.url,
    });
    assert.deepEqual([secure.status, plain.status, proxy.tunnels], [0, 0, []]);
  });

  it('is named when it fails, without its password', async (t) => {
    const proxy = await proxyServer(t);
    const { pull } = await trackers(t);

    const refused = await pull({ https_proxy: `me:mistaken@${proxy.host}` });
    assert.match(refused.stderr, new RegExp(`cannot be reached: .*407.*HTTPS_PROXY is ${proxy.host}`));
    const garbled = await pull({ HTTPS_PROXY: 'http://me:mistaken@127.0.0.1:port' });
    assert.match(garbled.stderr, /HTTPS_PROXY: It must be an address/);
    assert.doesNotMatch(refused.output + garbled.output, /mistaken/);
  });

  it('that never answers does not keep the command alive', async (t) => {
    const proxy = await proxyServer(t, { isSilent: true });
    const { status, stderr } = await (await trackers(t, { timeout: 300 })).pull({ HTTPS_PROXY: proxy.url });
    assert.deepEqual([status, /timed out after 300 ms.*HTTPS_PROXY/.test(stderr)], [2, true]);
  });
});
