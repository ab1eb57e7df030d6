import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { callerOf } from '../base/location.ts';
import { announceDeadline, limitWaits, now } from '../base/time-limit.ts';
import type { Resources } from '../layer/definition.ts';
import type { BuiltStep, Tools } from '../story/definition.ts';
import type { SideEffectGuard } from './side-effects.ts';
import { shown } from './values.ts';
import { Watcher, type WatchOptions } from './watcher.ts';

// A then that reads a file or fetches a page looks past its context. What it gets can be falsified all the same.

const READERS: readonly [owner: object, names: readonly string[]][] = [
  [fs, ['readFileSync', 'readdirSync', 'existsSync', 'statSync']],
  [fs.promises, ['readFile', 'readdir', 'stat']],
  [globalThis, ['fetch']],
];

let listening: { readonly files: readonly string[]; readonly watcher: Watcher } | undefined;

/** Done once, so that a test's own mocks go on top and come off cleanly. */
export function tapOutsideReads(): void {
  for (const [owner, names] of READERS) {
    for (const name of names) {
      const apply = (reader: (...given: unknown[]) => unknown, self: unknown, given: unknown[]): unknown => {
        const isOfThen = listening?.watcher.isOn && listening.files.includes(callerOf(apply).file);
        return isOfThen ? listening!.watcher.call(name, reader, given) : Reflect.apply(reader, self, given);
      };
      const reader = Reflect.get(owner, name);
      if (reader) Reflect.set(owner, name, new Proxy(reader, { apply }));
    }
  }
  syncBuiltinESMExports();
}

/** Shows `watcher` the reads that are written in `files`. Those of the code under test stay true. */
function watchOutsideReads(files: readonly string[], watcher: Watcher): void {
  listening = { files, watcher };
}

const DATA: PropertyKey[] = ['table', 'records', 'docString'];

interface ThenOptions extends WatchOptions {
  /** The files that its closure may be written in. */
  readonly files: readonly string[];
  /** How long it may wait for a locator or a condition. */
  readonly patience?: number;
  readonly lacksWhens?: boolean;
}

/** One call of a then, under a watcher. */
export class WatchedThen {
  readonly watcher: Watcher;
  /** The code of the cleanups that it deferred. */
  readonly deferred: string[] = [];
  readonly parameters: unknown[] = [];
  hasStarted = false;
  /** It is missing if the then was not reached, or ran out of time. */
  ending?: { readonly passed: boolean; readonly error?: unknown; readonly duration: number };
  /** An uncaught error of unknown origin, which it was failed with. */
  adopted?: { readonly error: unknown };
  readonly #step: BuiltStep;
  readonly #options: ThenOptions;
  #fail?: (error: unknown) => void;

  constructor(step: BuiltStep, options: ThenOptions) {
    this.#step = step;
    this.#options = options;
    this.watcher = new Watcher(options);
  }

  /** Gives what the then returned, and keeps what it threw. */
  async call(context: Resources, tools: Tools, ofSteps: ReadonlySet<string>, guard: SideEffectGuard): Promise<unknown> {
    const { watcher } = this;
    const { files, patience } = this.#options;
    const closure = this.#step.origin?.closureWith(this.#parameter) ?? this.#step.closure!;
    const started = now();

    this.hasStarted = true;
    watchOutsideReads(files, watcher);
    tools.signal.addEventListener('abort', () => this.stop());
    if (patience !== undefined && patience < tools.timeout) {
      limitWaits(patience);
      announceDeadline(started + patience, patience);
    }

    try {
      const returned = await new Promise((resolve, reject) => {
        this.#fail = reject;
        Promise.resolve(closure(watcher.context(context, ofSteps), this.#tools(tools, guard))).then(resolve, reject);
      });
      this.#end(started, true);
      // A false value must not reach later steps or the tear-downs.
      return watcher.applied ? undefined : watcher.real(returned);
    } catch (error) {
      this.#end(started, false, error);
      return undefined;
    }
  }

  /** An assertion in a callback throws where the then cannot catch it. */
  stray(error: unknown): void {
    this.#fail?.(error);
  }

  /** A callback that a layer's socket calls belongs to no try. Its error may still come from what was made wrong. */
  adopt(error: unknown): boolean {
    const isMisled = this.watcher.applied !== undefined || this.#options.lacksWhens;
    if (!this.hasStarted || !this.watcher.isOn || !isMisled || this.adopted) return false;

    this.adopted = { error };
    this.stray(error);
    return true;
  }

  /** From now on, its proxies give only true values. */
  stop(): void {
    if (this.watcher.isOn) limitWaits(Infinity);
    this.watcher.isOn = false;
  }

  #end(started: number, passed: boolean, error?: unknown): void {
    if (this.watcher.isOn) this.ending = { passed, error, duration: now() - started };
    this.stop();
  }

  readonly #parameter = (value: unknown, index: number): unknown => {
    this.parameters.push(value);
    const label = `the parameter ${shown(value)}`;
    return this.watcher.give({ key: `parameter ${index}`, label, name: '', isInput: true }, value);
  };

  #tools(tools: Tools, guard: SideEffectGuard): Tools {
    const { watcher } = this;
    const own: Partial<Tools> = {
      attach: () => {},
      defer: (cleanup) => {
        this.deferred.push(String(cleanup));
        tools.defer(() => guard.run(cleanup));
      },
    };

    return new Proxy(tools, {
      get: (_, name) => {
        const value = Reflect.get(Object.hasOwn(own, name) ? own : tools, name);
        if (typeof name === 'symbol' || !DATA.includes(name)) return value;
        return watcher.give({ key: `tools ${name}`, label: name, name, isInput: true }, value);
      },
    });
  }
}
