import assert from 'node:assert/strict';
import { createHook } from 'node:async_hooks';
import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { watch } from 'node:fs';
import { createServer } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import { basename } from 'node:path';
import { describe, it, type TestContext } from 'node:test';
import { Worker } from 'node:worker_threads';
import { describeOpen, type Handle, isTimerOver, isWatched } from '../../lib/compat/handles.ts';
import { project } from '../project.ts';

/** Gives a function that describes what has been opened since this call, and is still open. */
function followHandles(test: TestContext): () => string[] {
  const opened: [string, Handle][] = [];
  const hook = createHook({ init: (_id, type, _trigger, handle) => isWatched(type) && opened.push([type, handle]) });
  hook.enable();
  test.after(() => hook.disable());
  return () => opened.flatMap(([type, handle]) => describeOpen(type, handle) ?? []);
}

async function listen(test: TestContext): Promise<number> {
  const server = createServer((_, response) => response.write('more to come'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  test.after(() => server.close().closeAllConnections());
  return (server.address() as AddressInfo).port;
}

describe("Node's handles", () => {
  it('show the delay of a timer and of an interval', (test) => {
    const open = followHandles(test);
    const timers = [setTimeout(() => {}, 5000), setInterval(() => {}, 7000)];
    test.after(() => timers.forEach(clearTimeout));
    assert.deepEqual(open(), ['a timer of 5000 ms', 'an interval of 7000 ms']);
  });

  it('show that a timer is over', () => {
    const timer = setTimeout(() => {}, 5000);
    assert.equal(isTimerOver(timer), false);
    clearTimeout(timer);
    assert.equal(isTimerOver(timer), true);
  });

  it('show the port of a server and of its client', async (test) => {
    const open = followHandles(test);
    const port = await listen(test);
    const socket = connect(port, '127.0.0.1');
    test.after(() => socket.destroy());
    await once(socket, 'connect');
    assert.deepEqual(open(), [`a server on port ${port}`, `a socket to port ${port}`]);
  });

  it('tell the sockets of fetch() from others', async (test) => {
    const port = await listen(test);
    const open = followHandles(test);
    await fetch(`http://127.0.0.1:${port}`);
    assert.deepEqual(open(), []);
  });

  it('show the program of a child process', (test) => {
    const open = followHandles(test);
    spawn(process.execPath, ['--version'], { stdio: 'ignore' });
    assert.deepEqual(open(), [`the child process ${basename(process.execPath)}`]);
  });

  it('show a UDP socket, a file watcher and a thread', (test) => {
    const { directory } = project();
    const open = followHandles(test);
    const closable = [createSocket('udp4'), watch(directory)];
    const thread = new Worker('', { eval: true, execArgv: [] });
    test.after(() => Promise.all([...closable.map((each) => each.close()), thread.terminate()]));
    assert.deepEqual(open(), ['a UDP socket', 'a file watcher', 'a worker thread']);
  });

  it('count as open when nothing can be read from them', () => {
    const described = ['Timeout', 'TCPSERVERWRAP', 'TCPWRAP', 'PROCESSWRAP'].map((type) => describeOpen(type, {}));
    assert.deepEqual(described, ['a timer', 'a server', 'a socket', 'a child process']);
  });
});
