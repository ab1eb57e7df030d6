import assert from 'node:assert/strict';
import { basename } from 'node:path';
import { describe, it } from 'node:test';
import { project } from '../project.ts';

const IMPORTS = `import { spawn } from 'node:child_process'; import { once } from 'node:events'; import http from 'node:http'; import net from 'node:net';
  const listening = async (server) => { await once(server.listen(0, '127.0.0.1'), 'listening'); return server; };
  const connected = async (server) => { const socket = net.connect(server.address().port, '127.0.0.1'); await once(socket, 'connect'); return socket; };`;

describe('leaks', { concurrency: 2 }, () => {
  it('are named with their culprits, never hang the run, and fail it only when asked', async () => {
    const p = project({
      'a.story.ts': `${IMPORTS} const outside = (await listening(net.createServer())).unref();
        run(suite('S').test('clean', ok).test('env', () => { process.env.TOKEN = 'hunter2'; }).test('cwd', () => process.chdir('..'))
          .test('global', () => { globalThis.cache = 1; }).test('listener', () => process.on('exit', ok)).test('timer', () => setInterval(ok, 5000))
          .test('server', () => listening(net.createServer())).test('socket', () => connected(outside))
          .test('child', () => spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)'])).test('clean again', ok)
          .test('on a layer', () => setTimeout(ok, 90_000)).layer(layer('sloppy').setUp(() => { process.env.MODE = 'x'; setInterval(ok, 7000); })));`,
    });
    const { status, output } = await p.corejet(['run', '--workers=1']);
    const found = p
      .results()
      .leaks.map(({ culprit, things }) => `${culprit}: ${things.join('; ')}`.replace(/port \d+/, 'port N'));
    assert.deepEqual(found, [
      '"S › env": a change to the environment variable TOKEN',
      '"S › cwd": a change to the working directory',
      '"S › global": a change to the global cache',
      `"S › listener": a change to the process's listeners for "exit"`,
      '"S › timer": an interval of 5000 ms',
      '"S › server": a server on port N',
      '"S › socket": a socket to port N',
      `"S › child": the child process ${basename(process.execPath)}`,
      'The layer "sloppy": a change to the environment variable MODE; an interval of 7000 ms',
      '"S › on a layer": a timer of 90000 ms',
    ]);
    assert.deepEqual(
      [status, /TOKEN/.test(output), /hunter2/.test(output + p.read('corejet-report/results.json'))],
      [0, true, false],
    );
    assert.equal((await p.corejet(['run', '--name', 'global', '--fail-on-leak'])).status, 1);
  });

  it("do not include what a live layer holds, keep-alive connections, mocks or Node's lazy globals", async () => {
    const p = project({
      'a.story.ts': `${IMPORTS} const outside = (await listening(http.createServer((_, response) => response.end('hi')))).unref();
        const url = 'http://127.0.0.1:' + outside.address().port;
        const pool = layer('pool').setUp(async (_, { defer }) => {
          const [sockets, server, timer] = [[], await listening(net.createServer()), setInterval(ok, 10)]; process.env.POOL = 'x';
          defer(() => { for (const socket of sockets) socket.end(); server.close(); clearInterval(timer); delete process.env.POOL; });
          return { borrow: async () => sockets.push(await connected(server)) };
        });
        run(suite('S').test('fetch', async () => { await fetch(url); await (await fetch(url)).text(); })
          .test('agent', () => new Promise((done) => http.get(url, (reply) => reply.resume().on('end', done))))
          .test('lazy', () => [crypto, performance, new Blob([]), new FormData(), structuredClone(1), process.stdout.isTTY])
          .test('closed', async () => { (await listening(net.createServer())).close(); spawn(process.execPath).kill(); setInterval(ok, 9).unref(); })
          .test('mocked', (_, { test }) => { test.mock.timers.enable(); setTimeout(ok, 9000); globalThis.soon = 1; test.after(() => delete globalThis.soon); })
          .test('borrows', ({ borrow }) => borrow()).layer(pool).test('next', ok).layer(pool));`,
    });
    const { status, output } = await p.corejet(['run', '--workers=1', '--fail-on-leak', '--fail-on-warning']);
    assert.equal(status, 0, output);
  });
});

describe('work that the run gives up waiting for', () => {
  it('is a warning at the test that started it', async () => {
    const p = project({
      'a.story.ts': `import http from 'node:http'; import { once } from 'node:events';
        const silent = http.createServer(ok).listen(0, '127.0.0.1');
        await once(silent, 'listening');
        run(story('S')
          .scenario('rows').examples([{ n: 1 }, { n: 2 }])
            .then('it is refused', () => { assert.rejects(sleep(90_000)); })
          .scenario('a request')
            .then('it is answered', () => { fetch('http://127.0.0.1:' + silent.address().port); })
          .scenario('work that starts more')
            .then('it goes on', () => { sleep(50).then(() => sleep(80_000)); })
          .scenario('work that ends in time')
            .then('it ends', () => { sleep(50); })
          .scenario('failed already').timeout(20)
            .then('it hangs', () => sleep(90_000)));`,
    });
    await p.corejet(['run', '--workers=1']);
    const warnings = p.results().warnings.toSorted((one, other) => one.line - other.line);
    assert.deepEqual(
      warnings.map(({ line, message }) => [line, /gave up waiting for (.*?) that/.exec(message)[1]]),
      [
        [6, 'a timer of 90000 ms'],
        [8, 'a connection'],
        [10, 'a timer of 80000 ms'],
      ],
    );
  });
});
