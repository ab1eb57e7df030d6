import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { createFilesMatcher, parseTsconfig, type TsConfigJson } from 'get-tsconfig';
import { isOwnFile } from '../base/mistake.ts';

export type CompilerOptions = TsConfigJson.CompilerOptions;

export interface Tsconfig {
  readonly path: string;
  readonly options: CompilerOptions;
  readonly references: readonly string[];
  includes(file: string): boolean;
}

const NAME = 'tsconfig.json';

const configs = new Map<string, Tsconfig | undefined>();
const faults = new Map<string, string>();
const pathsByDirectory = new Map<string, string[]>();

/** The paths of the tsconfigs that the one at `path` refers to. */
export function referencesOf(path: string, { references = [] }: TsConfigJson): string[] {
  return references
    .map((reference) => resolve(dirname(path), reference.path))
    .map((target) => (target.endsWith('.json') ? target : join(target, NAME)));
}

function parse(path: string): Tsconfig {
  // tsc reads UTF-16, but tsx would find no options in it, and say nothing.
  if (readFileSync(path).includes(0)) throw new Error('It is UTF-16. Save it as UTF-8.');

  const config = parseTsconfig(path);
  const matches = createFilesMatcher({ path, config });
  const references = referencesOf(path, config);
  return { path, options: config.compilerOptions ?? {}, references, includes: (file) => matches(file) !== undefined };
}

/** One that cannot be read is passed over, as tsx does, because its files may well load without it. */
function read(path: string): Tsconfig | undefined {
  if (!configs.has(path)) {
    try {
      configs.set(path, parse(path));
    } catch (error) {
      configs.set(path, undefined);
      faults.set(path, (error as Error).message);
    }
  }
  return configs.get(path);
}

/** Every tsconfig.json in a directory and above it, nearest first. */
function pathsFrom(directory: string): string[] {
  let paths = pathsByDirectory.get(directory);
  if (!paths) {
    const here = join(directory, NAME);
    const above = dirname(directory) === directory ? [] : pathsFrom(dirname(directory));
    paths = existsSync(here) ? [here, ...above] : above;
    pathsByDirectory.set(directory, paths);
  }
  return paths;
}

function withReferences(path: string, seen = new Set<string>()): Tsconfig[] {
  if (seen.has(path)) return [];
  seen.add(path);

  const config = read(path);
  return config ? [config, ...config.references.flatMap((reference) => withReferences(reference, seen))] : [];
}

const chosen = process.env.TSX_TSCONFIG_PATH ? resolve(process.env.TSX_TSCONFIG_PATH) : undefined;

/** The one that tsx takes when it is told of none. */
const usual = chosen ?? pathsFrom(process.cwd())[0];

function pathsFor(file: string): string[] {
  if (/[\\/]node_modules[\\/]/.test(file) || isOwnFile(file)) return [];
  return chosen ? [chosen] : pathsFrom(dirname(file));
}

/** The tsconfig whose compiler options apply to a file: the nearest that includes it, itself or by a reference. */
export function ownerOf(file: string): Tsconfig | undefined {
  for (const path of pathsFor(file)) {
    const owner = withReferences(path).find((config) => config.includes(file));
    if (owner) return owner;
  }
  return undefined;
}

/** What to tell tsx so that it uses a tsconfig. */
export const nameForTsx = (config?: Tsconfig): string | undefined =>
  config?.path === usual ? undefined : config?.path;

/** The tsconfigs that may resolve a file's imports, in the order to try them. The working directory's is last. */
export function resolversOf(file: string | undefined): (string | undefined)[] {
  const [nearest] = file ? pathsFor(file) : [];
  if (!file || !nearest) return [undefined];

  // Story files often lie outside `include`, and still use the aliases of the project around them.
  const around = withReferences(nearest).filter(({ path }) => path.startsWith(dirname(nearest)));
  const owner = ownerOf(file);
  const candidates = owner && around.includes(owner) ? [owner] : [...around, owner];
  return [...new Set([...candidates.map(nameForTsx), undefined])];
}

/** Adds to a failed import's error that the importer's tsconfig could not be read, if that is so. */
export function explained(error: unknown, importer: string | undefined): unknown {
  const [nearest = ''] = importer ? pathsFor(importer) : [];
  const fault = faults.get(nearest);
  if (fault && error instanceof Error) error.message += `\nThe aliases of ${nearest} were not read: ${fault}`;
  return error;
}
