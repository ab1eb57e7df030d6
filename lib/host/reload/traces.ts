// What the body of a module, or the set-up of a layer, does that no import shows.
import { createHook } from 'node:async_hooks';
import { syncBuiltinESMExports } from 'node:module';
import { resolve } from 'node:path';
import { editable } from '../../base/editable.ts';
import { describeOpen, type Handle, isWatched } from '../leaks/handles.ts';
import { callerFiles } from './callers.ts';
import { modulesNamedIn } from './programs.ts';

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

function spyOn(owner: object, names: readonly string[], hear: (...given: unknown[]) => void): void {
  for (const name of names) {
    const spy = new Proxy(Reflect.get(owner, name), {
      apply(target, self, given) {
        hear(...given);
        return Reflect.apply(target, self, given);
      },
      construct(target, given, subclass) {
        hear(...given);
        return Reflect.construct(target, given, subclass);
      },
    });
    Reflect.set(owner, name, spy);
  }
}

/** Whether this call is made to load a module, which an import shows already. */
function isOfLoader(): boolean {
  const isLoader = (name: string) => /node_modules[\\/]tsx[\\/]|^node:internal\/modules\//.test(name);
  const nearest = callerFiles().find((name) => isLoader(name) || editable(name));
  return nearest !== undefined && isLoader(nearest);
}

/** A file that is read, or else a program that is started, with the modules that its command names. */
type Use = { readonly file: string } | { readonly named: readonly string[] };

/** From now on, what happens is added to the traces that `current` gives. `onUse` hears of each read and program. */
export function keepTraces(current: () => readonly Trace[], onUse: (use: Use) => void): void {
  const note = (add: (trace: Trace) => unknown) => {
    const traces = current();
    if (traces.length > 0 && !isOfLoader()) traces.forEach(add);
  };

  const read = (path: unknown) => {
    if (!(typeof path === 'string' || path instanceof URL)) return;
    const file = editable(path instanceof URL ? path.href : resolve(path));
    if (!file || isOfLoader()) return;
    for (const { reads } of current()) reads.add(file);
    onUse({ file });
  };
  const startedProgram = (...given: unknown[]) => {
    if (isOfLoader() || callerFiles().some((name) => BROWSER_DRIVER.test(name))) return;
    for (const trace of current()) trace.hasStartedProgram = true;
    onUse({ named: modulesNamedIn(given) });
  };

  const fs = process.getBuiltinModule('node:fs');
  spyOn(fs, [...READERS, ...READERS.map((name) => `${name}Sync`), 'createReadStream'], read);
  spyOn(fs.promises, READERS, read);
  // Only a miss counts, since a folder that exists would stand for every file in it.
  const { existsSync } = fs;
  spyOn(fs, ['existsSync'], (path) => existsSync(path as string) || read(path));
  spyOn(process, ['loadEnvFile'], (path = '.env') => read(path));

  const processes = process.getBuiltinModule('node:child_process');
  spyOn(processes, ['spawnSync', 'execSync', 'execFileSync'], startedProgram);
  spyOn(processes.ChildProcess.prototype, ['spawn'], startedProgram);
  spyOn(process.getBuiltinModule('node:worker_threads'), ['Worker'], startedProgram);
  syncBuiltinESMExports();

  createHook({
    init(_id, type, _trigger, handle: Handle) {
      if (type === 'PROMISE' || !isWatched(type)) return;
      if (type === 'PROCESSWRAP' || type === 'WORKER') startedProgram();
      note(({ handles }) => handles.push({ type, handle }));
    },
  }).enable();
}
