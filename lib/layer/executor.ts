import { mistake } from '../base/mistake.ts';
import { isPlainObject } from '../base/shape.ts';
import { isThenable, TimeLimit } from '../base/time-limit.ts';
import { noteMove, notePerTestHooks, storiesLoaded } from './activity.ts';
import { type Placement, Placements, visibleTo } from './chain.ts';
import {
  type HookName,
  type LayerDefinition,
  type LayerTools,
  overlaid,
  type Resources,
  type TestFacts,
  type TestTools,
} from './definition.ts';
import { asksToSkip, Scope, Skipped } from './scope.ts';

/** Why a test cannot run or did not finish cleanly: a hook threw `error`, or asked to skip. */
export interface HookProblem {
  readonly layer: string;
  readonly hook: HookName;
  readonly error?: unknown;
  readonly skipReason?: string;
}

export interface ExecutorOptions {
  /** The time limit of a hook whose layer sets none. */
  readonly timeout: number;
  readonly worker: number;
  /** Told when a hook starts; the function that it returns is told when the hook and its cleanups are over. */
  readonly onHook?: (layer: LayerDefinition, hook: HookName, limit: number) => (failed: boolean) => unknown;
  readonly tearDownFailed: (hookProblem: HookProblem) => void;
}

/** The test that per-test hooks run around. */
export interface RunningTest extends Pick<TestTools, 'attach' | 'failed'> {
  readonly facts: TestFacts;
  onHookProblem(hookProblem: HookProblem): void;
}

interface ActiveLayer {
  readonly layer: LayerDefinition;
  readonly scope: Scope;
  /** What the layer provided before this set-up added to it. */
  readonly before: Resources;
}

/** A chain that was set up before any test asked for it. */
interface WaitingChain {
  readonly up: ReadonlyMap<Placement<LayerDefinition>, ActiveLayer>;
  readonly provided: ReadonlyMap<LayerDefinition, Resources>;
  resume(): void;
}

/** How long an interrupted set-up may take to finish, so that what it has opened can still be torn down. */
const GRACE = 5000;

const skippedBy = ({ name }: LayerDefinition, hook: HookName, returned: string): HookProblem => ({
  layer: name,
  hook,
  skipReason: `${hook} of layer "${name}" returned "${returned}"`,
});

/** Brings layers up and down. Calls must not overlap. */
export class Executor {
  readonly #options: ExecutorOptions;
  readonly #placements = new Placements<LayerDefinition>();
  readonly #broken = new Map<LayerDefinition, HookProblem>();
  readonly #waiting = new Set<WaitingChain>();
  #up = new Map<Placement<LayerDefinition>, ActiveLayer>();
  #provided = new Map<LayerDefinition, Resources>();
  #ready?: readonly Placement<LayerDefinition>[];
  #settingUp?: TimeLimit;
  #interruption?: Error;

  constructor(options: ExecutorOptions) {
    this.#options = options;
  }

  /** Whether exactly the chain of `top` is up. */
  isAt(top: LayerDefinition | undefined): boolean {
    return top ? this.#ready === this.#placements.of(top) : this.#up.size === 0;
  }

  /** Makes exactly the chain of `top` be up, or says what prevents that. */
  async enter(top: LayerDefinition | undefined): Promise<HookProblem | undefined> {
    storiesLoaded();
    const chain = this.#placements.of(top);
    const known = chain.map(({ layer }) => this.#broken.get(layer)).find(Boolean) ?? this.#isolationConflict(chain);
    if (known) return known;
    for (const waiting of this.#waiting) {
      if (chain.some(({ layer }) => waiting.provided.has(layer))) this.#resume(waiting);
    }
    await this.#tearDownAllBut(chain);
    for (const placement of chain) {
      if (this.#up.has(placement)) continue;
      const active = await this.#setUp(placement.layer, 'setUp');
      if ('hook' in active) {
        this.#broken.set(placement.layer, active);
        return active;
      }
      this.#up.set(placement, active);
    }
    // A layer that stayed up may be in another position in this chain. Tear-downs and per-test hooks use its order.
    this.#up = new Map(chain.map((placement) => [placement, this.#up.get(placement)!]));
    this.#provided = new Map(chain.map(({ layer }) => [layer, this.#provided.get(layer)!]));
    this.#ready = chain;
    return undefined;
  }

  /**
   * Sets a chain up, and leaves it waiting until a test needs one of its layers. `suspend` is called when it is up, and
   * the function that it returns is called when the wait ends.
   */
  async setUpAhead(top: LayerDefinition, suspend: () => () => void): Promise<HookProblem | undefined> {
    const hookProblem = await this.enter(top);
    if (hookProblem) return hookProblem;

    this.#waiting.add({ up: this.#up, provided: this.#provided, resume: suspend() });
    this.#up = new Map();
    this.#provided = new Map();
    this.#ready = undefined;
    return undefined;
  }

  /** Runs `body` between the per-test hooks of `top`, which must have been entered. */
  async around(
    top: LayerDefinition,
    test: RunningTest,
    body: (resourcesOf: (layer: LayerDefinition) => Resources) => unknown,
  ): Promise<void> {
    const active: ActiveLayer[] = [];
    try {
      for (const { layer } of this.#placements.of(top)) {
        if (!layer.hooks.testSetUp && !layer.hooks.testTearDown) continue;
        const result = await this.#setUp(layer, 'testSetUp', test);
        if ('hook' in result) return test.onHookProblem(result);
        active.push(result);
      }
      await body((layer) => visibleTo(layer, this.#provided));
    } finally {
      for (const each of active.reverse()) {
        await this.#tearDown(each, 'testTearDown', test);
        this.#provided.set(each.layer, each.before);
      }
    }
  }

  /** Aborts the running set-up, and lets no other start. */
  interrupt(reason: Error): void {
    this.#interruption = reason;
    this.#settingUp?.stop(reason, GRACE);
  }

  /** Fails the running set-up from outside, as for an uncaught error. */
  abort(error: unknown): void {
    this.#settingUp?.stop(error);
  }

  /** Tears down whatever is up. */
  async close(): Promise<void> {
    await this.#tearDownAllBut([]);
    for (const waiting of this.#waiting) {
      this.#resume(waiting);
      await this.#tearDownAllBut([]);
    }
  }

  #resume(waiting: WaitingChain): void {
    this.#waiting.delete(waiting);
    this.#up = new Map([...waiting.up, ...this.#up]);
    this.#provided = new Map([...waiting.provided, ...this.#provided]);
    waiting.resume();
  }

  #isolationConflict(chain: readonly Placement<LayerDefinition>[]): HookProblem | undefined {
    const stuck = [...this.#up.keys()].find((placement) => placement.layer.isolated && !chain.includes(placement));
    if (!stuck) return undefined;
    const error = mistake(
      `The isolated layer "${stuck.layer.name}" is up and cannot be torn down to make way for this test. ` +
        'Under node --test a process has room for one isolated layer; "corejet run" gives each its own.',
    );
    const layer = chain.findLast((placement) => placement.layer.isolated) ?? chain.at(-1) ?? stuck;
    return { layer: layer.layer.name, hook: 'setUp', error };
  }

  async #tearDownAllBut(kept: readonly Placement<LayerDefinition>[]): Promise<void> {
    this.#ready = undefined;
    for (const [placement, active] of [...this.#up].reverse()) {
      if (kept.includes(placement)) continue;
      this.#up.delete(placement);
      await this.#tearDown(active, 'tearDown');
      this.#provided.delete(placement.layer);
    }
  }

  async #setUp(
    layer: LayerDefinition,
    hook: 'setUp' | 'testSetUp',
    test?: RunningTest,
  ): Promise<ActiveLayer | HookProblem> {
    if (this.#interruption) return { layer: layer.name, hook, skipReason: this.#interruption.message };
    const active = { layer, scope: new Scope(), before: this.#provided.get(layer) ?? {} };
    const closure = layer.hooks[hook];
    const { scope } = active;
    let hookProblem: HookProblem | undefined;
    let returned: unknown;
    if (test) notePerTestHooks(layer);
    else noteMove();

    if (closure) {
      const done = this.#options.onHook?.(layer, hook, this.#limitOf(layer));
      const limit = new TimeLimit(this.#limitOf(layer));
      this.#settingUp = limit;
      try {
        returned = closure(visibleTo(layer, this.#provided), this.#tools(scope, limit, test));
        if (isThenable(returned)) returned = await limit.wait(returned);
        // A set-up that finished in spite of an interruption is up, and must get its tear-down.
        if (!this.#interruption) limit.check();
      } catch (error) {
        if (!(error instanceof Skipped)) hookProblem = { layer: layer.name, hook, error };
      }
      this.#settingUp = undefined;
      if (scope.skipReason) hookProblem ??= { layer: layer.name, hook, skipReason: scope.skipReason };
      if (hookProblem) await scope.close(undefined, this.#limitOf(layer), this.#reporter(layer, test));
      await done?.(hookProblem !== undefined);
    }
    if (hookProblem) return hookProblem;
    if (asksToSkip(returned)) {
      // The set-up ran to its end, so its tear-down is due.
      await this.#tearDown(active, test ? 'testTearDown' : 'tearDown', test);
      return skippedBy(layer, hook, returned);
    }
    this.#provided.set(layer, isPlainObject(returned) ? overlaid(active.before, returned) : active.before);
    return active;
  }

  async #tearDown({ layer, scope }: ActiveLayer, hook: 'tearDown' | 'testTearDown', test?: RunningTest): Promise<void> {
    const closure = layer.hooks[hook];
    if (test) notePerTestHooks(layer);
    else noteMove();

    const hasWork = closure || scope.hasCleanups || (!test && layer.hooks.setUp);
    const done = hasWork ? this.#options.onHook?.(layer, hook, this.#limitOf(layer)) : undefined;
    const report = this.#reporter(layer, test);
    let failed = false;
    const returned = await scope.close(
      closure && ((limit) => closure(visibleTo(layer, this.#provided), this.#tools(scope, limit, test))),
      this.#limitOf(layer),
      (error) => {
        failed = true;
        report(error);
      },
    );
    if (asksToSkip(returned)) test?.onHookProblem(skippedBy(layer, hook, returned));
    await done?.(failed);
  }

  #reporter(layer: LayerDefinition, test: RunningTest | undefined): (error: unknown) => void {
    return (error) =>
      test
        ? test.onHookProblem({ layer: layer.name, hook: 'testTearDown', error })
        : this.#options.tearDownFailed({ layer: layer.name, hook: 'tearDown', error });
  }

  #tools(scope: Scope, limit: TimeLimit, test: RunningTest | undefined): LayerTools {
    const tools = scope.tools(limit, this.#options.worker);
    return test ? Object.assign(tools, test.facts, { attach: test.attach, failed: test.failed }) : tools;
  }

  #limitOf(layer: LayerDefinition): number {
    return layer.timeout ?? this.#options.timeout;
  }
}
