// The spare worker of --watch, which starts between rounds and sets up the layers that are marked with .keepWarm().
import { portable } from '../base/paths.ts';
import { clock } from '../journal/journal.ts';
import { chainOf } from '../layer/chain.ts';
import type { LayerNode } from '../layer/definition.ts';
import { builtUrl } from '../loader/built.ts';
import type { Problem } from '../results/results.ts';
import type { RunFeature } from '../runner/feature.ts';
import { ProcessTracker } from '../runner/process-tracker.ts';
import { Recorder } from '../runner/recorder.ts';
import { isDebugged } from '../runner/workers/launch-options.ts';
import { type WorkerOptions, WorkerProcess } from '../runner/workers/worker-process.ts';
import { ImportGraph } from './choose-tests.ts';
import type { LayerToWarm, WorkerNews } from './worker-side.ts';

export const WORKER_MODULE: string = builtUrl('watch-worker.js');

/** How the first worker of a round was started. */
export interface Launch {
  readonly options: WorkerOptions;
  readonly plain: boolean;
}

const keyOf = ({ options: { rules, node, features }, plain }: Launch) =>
  JSON.stringify([rules, node, plain, features.map(({ workerModule }) => workerModule)]);

/** A feature's variables, such as the folder for coverage, hold for one round, and a debugger waits for its user. */
export const canStartEarly = ({ options }: Launch): boolean =>
  !isDebugged(options.node) && !options.features.some(({ env }) => env);

export interface Warming {
  readonly layers: readonly LayerToWarm[];
  /** A sentence for each marked layer that is left out. */
  readonly refusals: readonly string[];
}

function whyNotWarm(layer: LayerNode, taken: ReadonlyMap<LayerNode, LayerNode>, storyFiles: readonly string[]) {
  const chain = [...chainOf(layer)];
  const unmarked = chain.find(({ keepWarm }) => !keepWarm);
  if (unmarked) return `its base "${unmarked.name}" is not marked with .keepWarm()`;
  if (chain.some(({ isolated }) => isolated)) return 'it needs a process of its own';
  if (layer.keepWarm!.every((file) => storyFiles.includes(file))) return 'it is made in a story file';

  // Two layers on one base are never up together.
  const rival = chain.map((each) => taken.get(each)).find(Boolean);
  return rival && `"${rival.name}" is on the same base`;
}

/** Picks the layers to set up early, among those that tests stand on. Each is set up with its bases. */
export function warmingOf(layers: readonly LayerNode[], storyFiles: readonly string[]): Warming {
  const marked = layers.filter(({ keepWarm }) => keepWarm).sort((a, b) => chainOf(b).size - chainOf(a).size);
  /** Each layer that will be up, with the top of its chain. */
  const taken = new Map<LayerNode, LayerNode>();
  const warming = { layers: [] as LayerToWarm[], refusals: [] as string[] };

  for (const layer of marked) {
    if (taken.has(layer)) continue;
    const reason = whyNotWarm(layer, taken, storyFiles);
    if (reason) {
      warming.refusals.push(`"${layer.name}" is not kept warm, because ${reason}.`);
      continue;
    }
    for (const each of chainOf(layer)) taken.set(each, layer);
    warming.layers.push({ name: layer.name, modules: layer.keepWarm!.filter((file) => !storyFiles.includes(file)) });
  }
  return warming;
}

export class Spare {
  readonly worker: WorkerProcess;
  readonly hasLayers: boolean;
  readonly #key: string;
  readonly #recorder: Recorder;
  readonly #loaded = new ImportGraph();
  #failure?: string;

  constructor(launch: Launch, layers: readonly LayerToWarm[], root: string) {
    const own: RunFeature<WorkerNews> = {
      workerModule: WORKER_MODULE,
      workerOptions: layers,
      receive: (news) => {
        if ('file' in news) this.#loaded.add(news);
        if ('failure' in news) this.#failure = news.failure;
      },
    };
    const features = launch.options.features.map(({ workerModule }) =>
      workerModule === WORKER_MODULE ? own : { workerModule },
    );

    this.hasLayers = layers.length > 0;
    this.#key = keyOf(launch);
    this.#recorder = new Recorder(clock(), root);
    const role = { declare: true, plain: launch.plain, isEarly: true };
    const tracker = new ProcessTracker(this.#recorder, 0);
    this.worker = new WorkerProcess({ ...launch.options, features, listeners: [] }, tracker, role);
  }

  /** Waits until its layers are up, and says why a round cannot use it, if it cannot. */
  async whyUnusable(launch: Launch, changed: readonly string[]): Promise<string | undefined> {
    const whyStale = () => {
      const file = changed.find((each) => this.#loaded.has(each));
      return file && `the spare worker had loaded ${portable(file)}`;
    };
    if (keyOf(launch) !== this.#key) return 'the settings changed';
    const known = whyStale();
    if (known) return known;

    if (!(await this.worker.ready())) return `the spare worker ${this.worker.ending}`;
    const story = launch.options.files.find((file) => this.#loaded.has(file));
    if (story) return `a layer's module imports the story file ${portable(story)}`;
    const hadError = this.#recorder.problems.length > 0 || this.worker.tracker.uncaught.length > 0;
    return whyStale() ?? this.#failure ?? (hadError ? 'the spare worker had an error' : undefined);
  }

  /** Tears its layers down, and gives what went wrong in that. */
  async close(): Promise<Problem[]> {
    this.worker.dismiss('was no longer needed');
    await this.worker.ended;
    return this.#recorder.problems;
  }
}
