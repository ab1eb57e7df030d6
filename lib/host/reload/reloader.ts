import { createHook } from 'node:async_hooks';
import { fstatSync } from 'node:fs';
import { portable } from '../../base/paths.ts';
import { isDiskFaked } from '../../base/real.ts';
import { timeOuts } from '../../base/time-limit.ts';
import { clock, type Journal } from '../../journal/journal.ts';
import { JOURNAL_DESCRIPTOR } from '../../journal/messages.ts';
import { chainOf } from '../../layer/chain.ts';
import { isFree, type LayerDefinition } from '../../layer/definition.ts';
import { isSelfContained } from '../../layer/self-contained.ts';
import { forgetSources } from '../../story/source-calls.ts';
import type { Test } from '../../story/test.ts';
import type { Host } from '../story-loader.ts';
import type { TestDriver } from '../test-driver.ts';
import type { Given } from '../worker/stories.ts';
import { Environment } from './environment.ts';
import { Evaluations } from './evaluations.ts';
import { KeptLayers } from './kept-layers.ts';
import { KeptStories } from './kept-stories.ts';
import { KeptWarnings } from './kept-warnings.ts';
import { LeftRunning } from './left-running.ts';
import { LoadCheck } from './load-check.ts';
import { Modules } from './modules.ts';
import { stampOf } from './protocol.ts';
import { type Known, Staleness } from './staleness.ts';
import { keepTraces } from './traces.ts';

/** Node never lets go of a module. A worker may grow by the size of its first round and this many bytes. */
const MOST_GROWTH = 100_000_000;

const isolatedIn = ({ layer }: Test) => [...(layer ? chainOf(layer) : [])].filter(({ isolated }) => isolated);

/** Lets a worker outlive a round of `--watch`, and knows when it must not. */
export class Reloader {
  /** Why this process is not fit for another round. It completes "because …". */
  whyRetired?: string;
  readonly warnings = new KeptWarnings();
  readonly #journal: Journal;
  readonly #driver: TestDriver;
  readonly #stories: KeptStories;
  readonly #leftRunning: LeftRunning;
  readonly #environment = new Environment();
  readonly #modules = new Modules();
  readonly #evaluations = new Evaluations(this.#modules);
  readonly #layers = new KeptLayers(() => this.#evaluations.underWay);
  readonly #storyFiles = new Set<string>();
  readonly #preloaded = new Set<string>();
  readonly #known: Known = {
    modules: this.#modules,
    evaluations: this.#evaluations,
    layers: this.#layers,
    storyFiles: this.#storyFiles,
    preloaded: this.#preloaded,
  };
  readonly #check = new LoadCheck(this.#known);
  #isLoading = true;
  /** Whether the layer that is being set up starts only programs that load none of the user's code. */
  #isSelfContained = false;
  #isolated?: readonly LayerDefinition[];
  #firstSize?: number;

  constructor(host: Host, journal: Journal, driver: TestDriver, linger: number) {
    this.#journal = journal;
    this.#driver = driver;
    this.#stories = new KeptStories(host);
    this.#leftRunning = new LeftRunning(linger, () => driver.owner !== undefined);
  }

  retire(why: string): void {
    if (this.whyRetired) return;
    this.whyRetired = why;
    this.#journal.write({ type: 'retire', why });
  }

  /** Starts to follow what this process loads and does, and then calls `preload`. */
  async start(preload: () => Promise<void>): Promise<void> {
    await this.#modules.follow();
    this.#modules.onOldRequire = (file) => this.retire(`${portable(file)} is loaded with require()`);
    const currentTraces = () => {
      const traces = this.#evaluations.underWay.flatMap((file) => this.#evaluations.traces.get(file) ?? []);
      return this.#layers.settingUp ? [...traces, this.#layers.settingUp] : traces;
    };
    keepTraces(currentTraces, {
      read: (file) => this.#journal.write({ type: 'use', file, modules: this.#evaluations.underWay }),
      usedProgram: (named) => {
        if (this.#isSelfContained) return false;
        this.#journal.write({ type: 'use', named, at: clock(), modules: this.#evaluations.underWay });
        return true;
      },
    });
    createHook({
      init: (_id, type) => {
        if (type === 'Test' && this.#isLoading) this.retire('there are plain node:test tests or hooks');
      },
    }).enable();

    this.warnings.keepByFile();
    await preload();
    for (const file of this.#modules.all.keys()) this.#preloaded.add(file);
    this.#isLoading = false;
  }

  /** Called as each story file starts or ends loading. */
  loading(): void {
    this.#evaluations.settle();
  }

  /** Follows a layer's set-up, until the function that it returns is called. */
  settingUp(layer: LayerDefinition): () => void {
    const stop = this.#layers.trace(layer);
    this.warnings.keepWith(layer);
    this.#isSelfContained = isSelfContained(layer);
    return () => {
      this.#isSelfContained = false;
      stop();
      this.warnings.stopKeeping();
    };
  }

  /** What these story files give to `run()`. Only those that were dropped are imported. */
  async read(files: readonly string[]): Promise<Given> {
    for (const file of files) this.#storyFiles.add(file);
    this.#isLoading = true;
    this.warnings.keepByFile();
    const given = await this.#environment.withoutLayers(() => this.#stories.read(files));
    this.warnings.stopKeeping();
    this.#isLoading = false;

    const { discoverer } = this.#stories;
    if (discoverer) this.retire(`${portable(discoverer)} calls discover()`);
    return given;
  }

  /** Calls `list`, which makes tests of what these files gave, and checks what loading them has done. */
  listing<Listed>(files: readonly string[], list: () => Listed): Listed {
    this.warnings.keepByFile((file) => !this.#storyFiles.has(file));
    const listed = list();
    this.warnings.stopKeeping();

    const outsiders = [...this.#modules.all].filter(([file, { outsider }]) => outsider && !this.#storyFiles.has(file));
    const inUse = this.#modules.beneath([...files, ...this.#preloaded, ...outsiders.map(([file]) => file)]);
    this.warnings.repeat(this.#driver.layersUp, (file) => this.#modules.all.has(file) && !inUse.has(file));

    const doubt = this.#check.doubt(inUse);
    if (doubt) this.retire(doubt);
    this.#journal.write({ type: 'tainted', modules: this.#check.tainted(inUse) });
    this.#check.settle();
    return listed;
  }

  /** Drops all that these changes make stale, and tears its layers down. `files` are the story files from now on. */
  async forget(reported: readonly string[], files: readonly string[]): Promise<void> {
    const { all } = this.#modules;
    this.#modules.noteRequireCache();
    for (const file of files) this.#storyFiles.add(file);
    const unreported = [...all].filter(([file, { stamp }]) => stampOf(file) !== stamp).map(([file]) => file);
    const changed = [...new Set([...reported, ...unreported])];

    const stale = new Staleness(this.#known, this.#driver.layersUp);
    stale.addChanges(changed);
    const { needed } = stale;
    for (const [file, { isEvaluated, isCommonJs }] of all) {
      if (!isEvaluated && !isCommonJs && !needed.has(file)) stale.addRepeat(file, 'failed to load');
    }
    for (const file of this.#stories.helpers) stale.addRepeat(file, 'calls run() and is no story file');
    for (const file of this.warnings.doubtful) if (!needed.has(file)) stale.addRepeat(file, 'was warned of');

    const lost = await this.#drop(stale);
    const worthNaming = (layer: LayerDefinition) => !isFree(layer) || layer.exclusive;
    this.#journal.write({ type: 'tainted', modules: [...stale.tainted] });
    this.#journal.write({
      type: 'kept',
      up: this.#driver.layersUp.filter(worthNaming).map(({ name }) => name),
      lost: lost.filter(worthNaming).map((layer) => ({ name: layer.name, why: this.#whyLost(layer, lost, stale) })),
    });
  }

  /** Starts a round. */
  resume(): void {
    this.warnings.startRound();
    forgetSources();
  }

  /** Drops the modules in which earlier tests may have left something for those of `files`. Says if there were any. */
  async dropUsedState(files: readonly string[]): Promise<boolean> {
    const stale = new Staleness(this.#known, this.#driver.layersUp);
    stale.addUsedState(files);
    if (stale.modules.size === 0) return false;
    await this.#drop(stale);
    return true;
  }

  /** Whether this process may run the test. One that has had an isolated layer is for that alone. */
  admits(test: Test | undefined): boolean {
    if (!test) return true;
    const isolated = isolatedIn(test);
    const before = this.#isolated ?? isolated;
    const odd = [...before, ...isolated].find((layer) => before.includes(layer) !== isolated.includes(layer));
    if (odd) this.retire(`the layer "${odd.name}" is isolated`);
    this.#isolated = before;
    return !odd;
  }

  /** Ends a round, and leaves the layers up. */
  async rest(): Promise<void> {
    if (isDiskFaked()) this.retire('a layer has a fake disk in place');
    if (this.whyRetired) return;

    let needed: Set<string> | undefined;
    const left = await this.#leftRunning.settle((file) => {
      needed ??= new Staleness(this.#known, this.#driver.layersUp).needed;
      return needed.has(file);
    });
    if (left) this.retire(`a test left ${left}`);
    if (timeOuts() > 0) this.retire('a test or a hook ran out of time');
    await this.#driver.rest();

    this.#evaluations.settle();
    this.#modules.noteRequireCache();
    for (const module of this.#modules.all.values()) module.isUsed = true;
    this.#check.settle();

    const size = process.memoryUsage().heapUsed;
    this.#firstSize ??= size;
    if (size > 2 * this.#firstSize + MOST_GROWTH) this.retire(`a worker has grown to ${Math.round(size / 1e6)} MB`);
    if (fstatSync(JOURNAL_DESCRIPTOR).size > 2 * MOST_GROWTH) this.retire('the output of a worker has grown large');
  }

  /** Gives the layers that it has torn down. */
  async #drop(stale: Staleness): Promise<LayerDefinition[]> {
    stale.spread();
    const lost = stale.lostLayers;
    const isolated = lost.find((layer) => layer.isolated);
    const why = stale.whyAfresh();
    if (why) this.retire(why);
    if (isolated) this.retire(`${this.#whyLost(isolated, lost, stale)}, and the layer "${isolated.name}" is isolated`);
    if (this.whyRetired) return [];

    await this.#driver.lower(lost);
    // Only now, since their tear-downs may have taken back what they gave.
    if (stale.addHolders((layer) => this.#driver.providedBy(layer))) return this.#drop(stale);

    for (const [file, { isChange }] of stale.modules) {
      this.#check.dropping(file, isChange);
      this.#evaluations.traces.delete(file);
    }

    const files = [...stale.modules.keys()];
    this.#modules.drop(files);
    this.#stories.drop(files);
    this.warnings.drop(new Set(files));
    return lost;
  }

  #whyLost(layer: LayerDefinition, lost: readonly LayerDefinition[], { layers }: Staleness): string {
    const base = [...chainOf(layer)].find((each) => layers.has(each));
    return layers.get(layer) ?? layers.get(base ?? lost[0]!)!;
  }
}
