import { asClosure, asText } from '../base/mistake.ts';
import { isThenable, TimeLimit } from '../base/time-limit.ts';
import type { LayerTools } from './definition.ts';

/** What `tools.skip()` throws. */
export class Skipped extends Error {}

/** cucumber-js skips a scenario whose step or hook returns one of these words, and a ported one must not pass. */
export const asksToSkip = (returned: unknown): returned is string => returned === 'pending' || returned === 'skipped';

/** The life of one set-up: what it deferred, and whether it asked to skip. */
export class Scope {
  /** Kept apart from the thrown `Skipped`, which the user's own `catch` may swallow. */
  skipReason?: string;
  #cleanups: (() => unknown)[] | undefined = [];

  readonly defer = (cleanup: () => unknown): void => {
    const checked = asClosure<() => unknown>(() => 'defer()', cleanup);
    // A closure that outlived its time limit may still open something; nobody would close it later.
    if (this.#cleanups) this.#cleanups.push(checked);
    else void checked();
  };

  readonly skip = (reason: string): never => {
    this.skipReason ??= asText(() => 'skip()', 'a reason', reason);
    throw new Skipped(this.skipReason);
  };

  get hasCleanups(): boolean {
    return Boolean(this.#cleanups?.length);
  }

  tools(limit: TimeLimit, worker: number): LayerTools {
    return {
      get signal() {
        return limit.signal;
      },
      worker,
      defer: this.defer,
      skip: this.skip,
    };
  }

  /**
   * Runs `tearDown` and then the cleanups, each with a time limit of its own. No failure stops the rest. Gives what
   * `tearDown` returned.
   */
  async close(
    tearDown: ((limit: TimeLimit) => unknown) | undefined,
    milliseconds: number,
    failed: (error: unknown, deferred: boolean) => void,
  ): Promise<unknown> {
    const attempt = async (work: (limit: TimeLimit) => unknown, deferred: boolean) => {
      try {
        const limit = new TimeLimit(milliseconds);
        let returned = work(limit);
        if (isThenable(returned)) returned = await limit.wait(returned);
        limit.check();
        return returned;
      } catch (error) {
        failed(error, deferred);
        return undefined;
      }
    };
    const returned = tearDown && (await attempt(tearDown, false));
    while (this.#cleanups?.length) {
      const cleanup = this.#cleanups.pop()!;
      await attempt(() => cleanup(), true);
    }
    this.seal();
    return returned;
  }

  seal(): void {
    this.#cleanups = undefined;
  }
}
