import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { parseTsconfig } from 'get-tsconfig';
import { findFiles } from '../base/input-files.ts';
import { isWithin } from '../base/paths.ts';
import { referencesOf } from '../loader/tsconfigs.ts';
import type { RunRecord } from '../results/results.ts';
import { cataloguesOf } from '../runner/catalogues.ts';
import type { RunRequest } from '../runner/run-tests.ts';
import { envFilesOf } from '../settings/node-options.ts';
import type { Settings } from '../settings/settings.ts';
import type { Changes } from './file-watcher.ts';
import { ImportGraph } from './import-graph.ts';

/** What decides how the modules in a folder, and in those below it, load and run. */
const CONFIGURATION = /^(package\.json|[jt]sconfig.*\.json|\.env(\..+)?)$/;

/** What npm, pnpm, Yarn and Bun write when they install. A lock file that git has brought may be installed later. */
const OF_INSTALLS = [
  'package-lock.json',
  'pnpm-lock.yaml',
  'yarn.lock',
  'bun.lock',
  'node_modules/.package-lock.json',
  'node_modules/.modules.yaml',
  'node_modules/.yarn-integrity',
  'node_modules/.yarn-state.yml',
];

const MODULES = '**/*.{js,cjs,mjs,jsx,ts,cts,mts,tsx}';

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** These tsconfigs, and all that they extend or refer to. get-tsconfig names bases only in the keys of its cache. */
function withTheirParts(tsconfigs: readonly string[]): string[] {
  const cache = new Map<string, string>();
  const found = new Set(tsconfigs);
  for (const tsconfig of found) {
    try {
      for (const reference of referencesOf(tsconfig, parseTsconfig(tsconfig, cache))) found.add(reference);
    } catch {
      // What was read up to the fault is still of use.
    }
  }
  return [...cache.keys()].flatMap((key) => /^readFileSync:(.+):utf8$/.exec(key)?.slice(1) ?? []);
}

/** The package around a module, or else its top folder, such as `dist`. It never holds the project itself. */
function partAround(module: string, root: string): string {
  let part = module;
  const isTop = () => part === dirname(part) || isWithin(root, dirname(part));
  while (!isTop() && !existsSync(join(part, 'package.json'))) part = dirname(part);
  return part;
}

/** Works out which files to follow from what a round loads and reads. It lasts until a round starts afresh. */
export class Inputs {
  readonly #changes: Changes;
  readonly #root: string;
  /** The folders whose configuration is followed. */
  readonly #configured = new Set<string>();
  /** The project, and the packages and repositories around its modules. Data elsewhere is not the team's own. */
  readonly #homes: Set<string>;
  readonly #missed = new Set<string>();
  /** The folders that this round has looked through for the modules of programs. */
  readonly #ofPrograms = new Set<string>();

  constructor(changes: Changes, root: string) {
    this.#changes = changes;
    this.#root = root;
    this.#homes = new Set([root]);
  }

  /** Follows a module, and the configuration above it. */
  addModule(file: string): void {
    this.#changes.need(file);
    for (let folder = dirname(file); !this.#configured.has(folder); folder = dirname(folder)) this.#configure(folder);
  }

  /** Follows a file that tests have read, or have looked for. */
  addData(file: string): void {
    if (!this.#isAtHome(file)) return;
    if (existsSync(file)) this.#changes.needData(file);
    else this.#missed.add(file);
  }

  /**
   * Follows a module that a program was started on, and those that it may load, unless the project's watcher does.
   * What was written before the time `builtBy` is no news to any test.
   */
  addProgram(module: string, builtBy: number): void {
    if (!this.#isAtHome(module) || !existsSync(module)) return;

    const part = partAround(module, this.#root);
    if (this.#ofPrograms.has(part)) return;
    this.#ofPrograms.add(part);
    if (this.#changes.isWatched(module)) return;

    for (const file of findFiles([part], this.#root, MODULES).files) this.#changes.needOfProgram(file, builtBy);
  }

  /** Follows the files that the round has missed and has not made. */
  endRound(): void {
    for (const file of this.#missed) if (!existsSync(file)) this.#changes.needMissing(file);
    this.#missed.clear();
    this.#ofPrograms.clear();
  }

  #isAtHome(file: string): boolean {
    return [...this.#homes].some((home) => isWithin(file, home));
  }

  #configure(folder: string): void {
    this.#configured.add(folder);
    const names = namesIn(folder);
    if (names.includes('package.json') || names.includes('.git')) this.#homes.add(folder);

    const own = names.filter((name) => CONFIGURATION.test(name)).map((name) => join(folder, name));
    const tsconfigs = withTheirParts(own.filter((file) => basename(file) === 'tsconfig.json'));
    const ofInstalls = OF_INSTALLS.map((name) => join(folder, name)).filter((file) => existsSync(file));
    for (const file of [...own, ...tsconfigs, ...ofInstalls]) this.#changes.need(file);
  }
}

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
