import { Bench } from 'tinybench';
import { now } from '../base/time-limit.ts';
import { definitionOf, type Layer } from './builder.ts';
import { chainOf } from './chain.ts';
import { DEFAULT_HOOK_TIMEOUT, type HookName, type LayerDefinition } from './definition.ts';
import { Executor, type ExecutorOptions, type HookProblem } from './executor.ts';

/** What one hook takes, in milliseconds. A tear-down includes what its set-up deferred. */
export interface HookCost {
  readonly median: number;
  /** The median distance of a sample from the median. */
  readonly spread: number;
  readonly samples: number;
}

/** What a layer costs apart from its bases. A hook that it does not have is left out. */
export interface LayerCost extends Readonly<Partial<Record<HookName, HookCost>>> {
  readonly name: string;
  /** Why it could not be measured. */
  readonly problem?: string;
  /** The reason that a hook gave to `skip()`. */
  readonly skipped?: string;
}

/** The milliseconds to spend on each pair of hooks. */
const BUDGET = 1000;

function samplesFor(cycle: number): number {
  return cycle > 5 * BUDGET ? 1 : Math.min(50, Math.max(3, Math.floor(BUDGET / cycle)));
}

const rounded = (milliseconds: number) => Math.round(milliseconds * 1000) / 1000;

class HookTimer {
  readonly #executor: Executor;
  readonly #samples = new Map<HookName, number[]>();
  readonly #hookProblems: HookProblem[] = [];
  #subject?: LayerDefinition;

  constructor({ timeout, onHook }: Pick<ExecutorOptions, 'timeout' | 'onHook'>) {
    this.#executor = new Executor({
      timeout,
      worker: 0,
      tearDownFailed: this.#note,
      onHook: (layer, hook, limit) => {
        const done = onHook?.(layer, hook, limit);
        const began = now();
        return (failed) => {
          const took = now() - began;
          if (layer === this.#subject && !this.#samples.get(hook)?.push(took)) this.#samples.set(hook, [took]);
          return done?.(failed);
        };
      },
    });
  }

  async measure(layer: LayerDefinition): Promise<LayerCost> {
    const executor = this.#executor;
    const bases = { name: layer.name, bases: layer.bases, hooks: {}, requires: [] };
    const facts = { story: 'corejet bench', name: layer.name, tags: [], timeout: DEFAULT_HOOK_TIMEOUT };
    const test = { facts, attach() {}, failed: false, onHookProblem: this.#note };
    const { testSetUp, testTearDown } = layer.hooks;
    let perTest: Partial<LayerCost> | undefined = testSetUp || testTearDown ? undefined : {};
    this.#subject = layer;
    this.#samples.clear();
    return this.#guarded(layer, async () => {
      this.#note(await executor.enter(bases));
      this.#check();
      const shared = await this.#sample(['setUp', 'tearDown'], layer.isolated, async () => {
        this.#note(await executor.enter(layer));
        this.#check();
        // In the first round, while the layer is up anyway.
        perTest ??= await this.#sample(['testSetUp', 'testTearDown'], false, () =>
          executor.around(layer, test, () => {}),
        );
        await (layer.isolated ? executor.close() : executor.enter(bases));
      });
      return { ...shared, ...perTest };
    });
  }

  close(last: LayerDefinition): Promise<LayerCost> {
    return this.#guarded(last, () => this.#executor.close().then(() => this.#check() ?? {}));
  }

  readonly #note = (hookProblem: HookProblem | undefined): void => {
    if (hookProblem) this.#hookProblems.push(hookProblem);
  };

  #check(): undefined {
    if (this.#hookProblems.length > 0) throw new Error('A hook has failed or skipped.');
  }

  async #guarded({ name }: LayerDefinition, work: () => Promise<Partial<LayerCost>>): Promise<LayerCost> {
    try {
      return { name, ...(await work()) };
    } catch (thrown) {
      const [hookProblem] = this.#hookProblems.splice(0);
      if (!hookProblem) throw thrown;
      const { layer, hook, error, skipReason } = hookProblem;
      return skipReason ? { name, skipped: skipReason } : { name, problem: `In ${hook} of layer "${layer}": ${error}` };
    }
  }

  /** One cycle gives a sample of both hooks, so that a slow set-up is not repeated for the sake of its tear-down. */
  async #sample(hooks: HookName[], once: boolean | undefined, cycle: () => Promise<unknown>) {
    const began = now();
    await cycle();
    this.#check();
    const measured = hooks.filter((hook) => this.#samples.has(hook));
    const own = measured.reduce((sum, hook) => sum + this.#samples.get(hook)![0]!, 0);
    const iterations = once ? 1 : samplesFor(hooks[0] === 'setUp' ? own : now() - began);
    const bench = new Bench({ iterations, time: 0, warmup: false, throws: true });
    for (const hook of measured) {
      const sample = async () => {
        if (this.#samples.get(hook)!.length === 0) await cycle();
        this.#check();
        return { overriddenDuration: this.#samples.get(hook)!.shift() ?? 0 };
      };
      bench.add(hook, sample, { async: true });
    }
    const costs: Partial<Record<string, HookCost>> = {};
    for (const { name, result } of await bench.run()) {
      if (result.state !== 'completed') continue;
      const { p50, mad, samplesCount } = result.latency;
      costs[name] = { median: rounded(p50), spread: rounded(mad), samples: samplesCount };
    }
    return costs;
  }
}

/** Measures the hooks of each layer in turn, with its bases up. An isolated layer comes up only once. */
export async function* measure(
  layers: readonly LayerDefinition[],
  options: Pick<ExecutorOptions, 'timeout' | 'onHook'>,
): AsyncGenerator<LayerCost> {
  const timer = new HookTimer(options);
  for (const layer of layers) {
    let cost: LayerCost | undefined;
    let goesOn = false;
    try {
      cost = await timer.measure(layer);
      yield layer === layers.at(-1) ? { ...(await timer.close(layer)), ...cost } : cost;
      goesOn = true;
    } finally {
      if (!goesOn) await timer.close(layer);
    }
  }
}

/**
 * Measures the four hooks of these layers and of their bases, each apart from what it stands on. Times are in
 * milliseconds.
 *
 * ```ts
 * > import { layer } from 'corejet'
 * > const [cost] = await benchLayers(layer('cache').setUp(() => ({ cache: new Map() })))
 * > Object.keys(cost.setUp)
 * [ 'median', 'spread', 'samples' ]
 * ```
 */
export async function benchLayers(...layers: readonly Layer[]): Promise<LayerCost[]> {
  const all = new Set(layers.flatMap((layer) => [...chainOf(definitionOf(() => 'benchLayers()', layer))]));
  const costs: LayerCost[] = [];
  for await (const cost of measure([...all], { timeout: DEFAULT_HOOK_TIMEOUT })) costs.push(cost);
  return costs;
}
