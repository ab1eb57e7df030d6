import { REGISTER_URL } from '../../loader/built.ts';
import { Channel } from './channel.ts';
import { Worker } from './worker.ts';

const channel = new Channel();
const load = await channel.next();

// Imported first, because the loader of TypeScript slows every later import.
const modules = load.type === 'load' ? await Promise.all(load.features.map(({ url }) => import(url))) : [];
await import(REGISTER_URL);
// What a test forks inherits these: it should load TypeScript, and not report to our journal.
process.execArgv = ['--import', REGISTER_URL];
// Windows sends Ctrl-C to every process on the console, and it is for `corejet run` to answer.
if (process.platform === 'win32') process.on('SIGINT', () => {});

if (load.type === 'load') void new Worker(channel, load).work(modules.map(({ start }) => start));
