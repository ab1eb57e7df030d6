import { isPlainObject } from '../base/shape.ts';
import { isThenable } from '../base/time-limit.ts';
import type { Outcome } from '../story/result.ts';
import type { Test } from '../story/test.ts';
import { type SideEffect, SideEffectGuard } from './side-effects.ts';
import type { Try, TryHost } from './tries.ts';
import type { WatchedThen } from './watched-then.ts';

/** What the unchanged runs of one scenario have shown of its steps. */
export interface Observed {
  /** The keys of the context that came from its steps or its row. */
  readonly keys: Set<string>;
  /** The indexes of the steps that added any. */
  readonly providers: Set<number>;
  /** The guards that recorded each step's side effects, by its index. */
  readonly recorders: readonly SideEffectGuard[];
}

export interface Plan {
  /** By the index of their steps. */
  readonly watched: ReadonlyMap<number, WatchedThen>;
  readonly leftOut?: ReadonlySet<number>;
  /** The index of the first step that is left out or gets a false value, if something is made wrong. */
  readonly changedFrom?: number;
}

export const sideEffectsOf = ({ recorders }: Observed, index: number): readonly SideEffect[] =>
  recorders[index]!.effects;

/** Runs a scenario once more. `wasRefused` says that a watched then was kept from a side effect. */
export async function runTry(
  test: Test,
  host: TryHost,
  observed: Observed,
  { watched, leftOut, changedFrom = Infinity }: Plan,
): Promise<Outcome & { readonly wasRefused: boolean }> {
  const indexes = [...test.steps.keys()];
  const isUnchanged = changedFrom === Infinity;
  const guards = indexes.map((index) => {
    if (isUnchanged) return observed.recorders[index]!;
    return new SideEffectGuard(index < changedFrom ? undefined : sideEffectsOf(observed, index));
  });

  // Once the then has answered, only steps with side effects go on. They may be cleaning up after the earlier ones.
  const lastNeeded = isUnchanged ? Infinity : Math.max(...watched.keys());
  const running = indexes.filter(
    (index) => !leftOut?.has(index) && (index <= lastNeeded || sideEffectsOf(observed, index).length > 0),
  );

  const noting = (index: number) => (returned: unknown) => {
    if (!isPlainObject(returned)) return returned;
    for (const key of Object.keys(returned)) observed.keys.add(key);
    observed.providers.add(index);
    return returned;
  };
  const call: Try['call'] = (index, context, tools) => {
    const guard = guards[index]!;
    const then = watched.get(index);
    const returned = guard.run(() =>
      then ? then.call(context, tools, observed.keys, guard) : test.steps[index]!.closure!(context, tools),
    );
    return isThenable(returned) ? Promise.resolve(returned).then(noting(index)) : noting(index)(returned);
  };
  const callAndIgnoreFailure: Try['call'] = async (...given) => {
    try {
      return await call(...given);
    } catch {
      return undefined;
    }
  };

  const outcome = await host.run({
    lastStep: running.at(-1)!,
    isWhole: running.length === test.steps.length,
    call(index, context, tools) {
      if (!running.includes(index)) return undefined;
      return (index > lastNeeded ? callAndIgnoreFailure : call)(index, context, tools);
    },
    stray(error) {
      for (const then of watched.values()) then.stray(error);
    },
    adopt: (error) => [...watched.values()].some((then) => then.adopt(error)),
  });

  for (const then of watched.values()) then.stop();
  return { ...outcome, wasRefused: [...watched.keys()].some((index) => guards[index]!.hasRefused) };
}
