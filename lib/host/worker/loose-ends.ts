import { createHook, executionAsyncId } from 'node:async_hooks';

/** Following more pieces of work than this costs more than a node:test test does. */
const MOST = 500;

interface Timer {
  readonly _destroyed?: boolean;
}

/**
 * Follows the asynchronous work that one scope starts, to tell whether any of it can still run. Only promises and timers
 * are known to end; anything else, such as a socket or an `it()`, is taken to last.
 */
export class LooseEnds {
  readonly #known = new Set<number>();
  readonly #unresolved = new Set<number>();
  #timers: Timer[] = [];
  #hasStirred = false;
  #isLasting = false;

  readonly #hook = createHook({
    init: (id, type, trigger, resource) => {
      if (!this.#known.has(executionAsyncId()) && !this.#known.has(trigger)) return;
      this.#known.add(id);
      this.#hasStirred = true;

      if (type === 'PROMISE') this.#unresolved.add(id);
      else if (type === 'Timeout' || type === 'Immediate') this.#timers.push(resource);
      else this.#giveUp();
      if (this.#known.size > MOST) this.#giveUp();
    },
    promiseResolve: (id) => {
      this.#hasStirred = true;
      this.#unresolved.delete(id);
    },
  }).enable();

  /** Goes on to the scope with this id, once the ends of the last are tied. */
  follow(id: number): void {
    this.#known.clear();
    this.#known.add(id);
    this.#timers = [];
    this.#hasStirred = false;
  }

  /** Whether microtasks or unhandled rejections may be waiting, which a turn of the event loop brings out. */
  get needsTurn(): boolean {
    return this.#hasStirred;
  }

  /** Whether there is work that such a turn is not sure to end. */
  get mayLast(): boolean {
    return this.#isLasting || this.#timers.some((timer) => !timer._destroyed);
  }

  /** To be asked after that turn. */
  get areTied(): boolean {
    return !this.mayLast && this.#unresolved.size === 0;
  }

  stop(): void {
    this.#hook.disable();
  }

  #giveUp(): void {
    this.#isLasting = true;
    this.stop();
  }
}
