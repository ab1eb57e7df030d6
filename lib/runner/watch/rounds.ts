import { resolve } from 'node:path';
import type { RunRecord } from '../../results/results.ts';
import { envFilesOf } from '../../settings/node-options.ts';
import type { Settings } from '../../settings/settings.ts';
import { cataloguesOf } from '../catalogues.ts';
import type { RunRequest } from '../run-tests.ts';
import type { Changes } from './changes.ts';
import { ImportGraph } from './import-graph.ts';
import { Inputs } from './inputs.ts';

/** What passes from one round of `--watch` to the next. */
export class Rounds {
  readonly #changes: Changes;
  readonly #root: string;
  #hasRecorded = false;

  constructor(changes: Changes, root: string) {
    this.#changes = changes;
    this.#root = root;
  }

  /** What a round adds to the request for its tests. */
  request(): Pick<RunRequest, 'imports'> {
    const inputs = new Inputs(this.#changes, this.#root);
    return { imports: new ImportGraph((file) => inputs.addModule(file)) };
  }

  /** Whether a round goes into the history and the timings. They do up to the first that is whole. */
  records({ partial }: RunRecord): boolean {
    if (this.#hasRecorded) return false;
    this.#hasRecorded = !partial;
    return true;
  }

  /** Takes the settings that a round ran with, and the files that it imported results from. */
  async follow(settings: Settings, imported: readonly string[]): Promise<void> {
    const { node, catalogue } = settings;
    for (const file of envFilesOf(node)) this.#changes.need(file);
    for (const source of catalogue?.sources ?? []) this.#changes.need(resolve(catalogue!.directory, source));

    const catalogues = cataloguesOf(settings);
    this.#changes.needRequirements([...catalogues.files, ...(await catalogues.namedFiles()), ...imported]);
  }
}
