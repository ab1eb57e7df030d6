import { processWide } from './process-wide.ts';

/** A helper's call that has not finished. */
export interface PendingCall {
  /** Made at the call, so that its stack shows the line. */
  readonly error: Error;
  promise?: Promise<unknown>;
  /** Nobody waits for it any more. */
  abandoned?: boolean;
}

interface Watch {
  /** Gives the `tools.test` of the test that is under way. */
  readonly test: () => unknown;
  calls?: Set<PendingCall>;
}

const current = processWide<{ watch?: Watch }>('awaited', {});

/** Gives up on a call. It stays pending however it ends, and that end is no further error. */
export function abandon(call: PendingCall): void {
  call.abandoned = true;
  call.promise?.catch(() => {});
}

/** Watches the helpers of one test. The function that it returns ends that, and gives an error for each pending call. */
export function watchCalls(test: () => unknown): () => Error[] {
  const watch: Watch = { test };
  current.watch = watch;

  return () => {
    if (current.watch === watch) current.watch = undefined;
    const calls = [...(watch.calls ?? [])];
    calls.forEach(abandon);
    return calls.map(({ error }) => error);
  };
}

/** Whether these tools are a whole layer's or an earlier test's, whose work the running test need not wait for. */
function belongElsewhere(tools: object, watch: Watch): boolean {
  if ('test' in tools) return tools.test !== watch.test();
  return 'worker' in tools && !('attach' in tools);
}

/** Does the work of the helper `name`, and has the running test fail if it ends first. */
export function mustBeAwaited<Value>(
  name: string,
  tools: object,
  work: (call: PendingCall) => Promise<Value>,
): Promise<Value> {
  const call: PendingCall = { error: new Error(`The test ended while ${name} was pending. Is an await missing?`) };
  const { watch } = current;
  if (!watch || belongElsewhere(tools, watch)) return work(call);

  const started = work(call);
  watch.calls ??= new Set();
  watch.calls.add(call);

  // The caller gets the derived promise, so a rejection that nobody handles is still reported.
  const promise = started.finally(() => {
    if (!call.abandoned) watch.calls?.delete(call);
  });
  call.promise = promise;
  return promise;
}
