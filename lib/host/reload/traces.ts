// What the body of a module, or the set-up of a layer, does that no import shows.
import { createHook } from 'node:async_hooks';
import { syncBuiltinESMExports } from 'node:module';
import { resolve } from 'node:path';
import { editable } from '../../base/editable.ts';
import { spyOn } from '../../base/spy.ts';
import { describeOpen, type Handle, isWatched } from '../leaks/handles.ts';
import { callerFiles } from './callers.ts';
import { followPrograms } from './programs.ts';

export class Trace {
  /** The files that it has read as data. */
  readonly reads = new Set<string>();
  /** Whether it has started a process or a thread, which may have read any file. */
  hasStartedProgram = false;
  readonly handles: { readonly type: string; readonly handle: Handle }[] = [];

  /** Something that it has opened and that can still call its code, in words. */
  get leftOpen(): string | undefined {
    const asIfHeld = (handle: Handle) => Object.create(handle, { hasRef: { value: () => true } });
    return this.handles
      .map(({ type, handle }) => describeOpen(type, type === 'Timeout' ? asIfHeld(handle) : handle))
      .find(Boolean);
  }

  get runningPrograms(): number {
    return this.handles.filter(({ type, handle }) => type === 'PROCESSWRAP' && describeOpen(type, handle)).length;
  }
}

/** What these start is a browser, which gets the project's code afresh for each page. */
const BROWSER_DRIVER = /node_modules[\\/](playwright-core|@puppeteer)[\\/]/;

const READERS = ['readFile', 'open', 'copyFile', 'cp'];

/** Whether this call is made to load a module, which an import shows already. */
function isOfLoader(callers = callerFiles()): boolean {
  const isLoader = (name: string) => /node_modules[\\/]tsx[\\/]|^node:internal\/modules\//.test(name);
  const nearest = callers.find((name) => isLoader(name) || editable(name));
  return nearest !== undefined && isLoader(nearest);
}

interface Listener {
  read(file: string): void;
  /** `named` are the modules in its command. Says whether the program may load the user's code. */
  usedProgram(named: readonly string[]): boolean;
}

/** From now on, what happens is added to the traces that `current` gives, and is told to `listener`. */
export function keepTraces(current: () => readonly Trace[], listener: Listener): void {
  const note = (add: (trace: Trace) => unknown) => {
    const traces = current();
    if (traces.length > 0 && !isOfLoader()) traces.forEach(add);
  };

  const read = (path: unknown) => {
    if (!(typeof path === 'string' || path instanceof URL)) return;
    const file = editable(path instanceof URL ? path.href : resolve(path));
    if (!file || isOfLoader()) return;
    for (const { reads } of current()) reads.add(file);
    listener.read(file);
  };
  const usedProgram = (named: readonly string[]) => {
    const callers = callerFiles();
    // The loader's esbuild may be the project's too, so its later orders are still followed.
    if (isOfLoader(callers)) return true;
    if (callers.some((name) => BROWSER_DRIVER.test(name))) return false;

    for (const trace of current()) trace.hasStartedProgram = true;
    return listener.usedProgram(named);
  };

  const fs = process.getBuiltinModule('node:fs');
  spyOn(fs, [...READERS, ...READERS.map((name) => `${name}Sync`), 'createReadStream'], { before: read });
  spyOn(fs.promises, READERS, { before: read });
  // Only a miss counts, since a folder that exists would stand for every file in it.
  const { existsSync } = fs;
  spyOn(fs, ['existsSync'], { before: (path: string) => existsSync(path) || read(path) });
  spyOn(process, ['loadEnvFile'], { before: (path = '.env') => read(path) });
  followPrograms(usedProgram);
  syncBuiltinESMExports();

  createHook({
    init(_id, type, _trigger, handle: Handle) {
      if (type === 'PROMISE' || !isWatched(type)) return;
      // A package that was loaded before the spies may have kept the real classes.
      if (type === 'PROCESSWRAP' || type === 'WORKER') usedProgram([]);
      note(({ handles }) => handles.push({ type, handle }));
    },
  }).enable();
}
