import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire, type LoadFnOutput } from 'node:module';
import { dirname, join } from 'node:path';
import { REGISTER_URL } from './built.ts';
import { compilerFor, compilerVersions } from './compilers.ts';
import { guardMetadata } from './guard-metadata.ts';
import type { Tsconfig } from './tsconfigs.ts';

/** Hears of a tsconfig that asks for metadata which no installed compiler can emit. */
export type OnNoCompiler = (tsconfig: string) => void;

const mayHaveDecorators = (source: string) =>
  source.split('\n').some((line) => /(?<!['"`])@[\p{L}_$(]/u.test(line) && !/^\s*(\* |\/\/)/.test(line));

/** Only a parser can tell a decorator from text. */
function hasDecorators(source: string, file: string): boolean {
  const { transformSync } = createRequire(import.meta.url)('esbuild') as typeof import('esbuild');
  try {
    const tsconfigRaw = { compilerOptions: { experimentalDecorators: true } };
    return transformSync(source, { loader: file.endsWith('x') ? 'tsx' : 'ts', tsconfigRaw }).code.includes(
      '__decorateClass(',
    );
  } catch {
    // tsx will report the syntax error.
    return false;
  }
}

/** What tsx should take for the file's source, if the file needs decorator metadata, which esbuild cannot emit. */
export function withMetadata(
  file: string,
  owner: Tsconfig | undefined,
  onNoCompiler: OnNoCompiler,
): string | undefined {
  const isWanted = owner?.options.emitDecoratorMetadata && owner.options.experimentalDecorators;
  if (!isWanted || !/\.([cm]?ts|tsx)$/.test(file)) return undefined;

  const source = readFileSync(file, 'utf8');
  if (!mayHaveDecorators(source)) return undefined;

  const inputs = [source, owner.options, compilerVersions(file)];
  return cached(file, inputs, () => compiled(source, file, owner, onNoCompiler));
}

/** Gives tsx another source for an ES module. A CommonJS file gets its own when `require()` loads it. */
export const replaceSource = (loaded: LoadFnOutput, source: string): LoadFnOutput =>
  loaded.format?.startsWith('commonjs') ? loaded : { ...loaded, source };

function compiled(source: string, file: string, owner: Tsconfig, onNoCompiler: OnNoCompiler): string | undefined {
  if (!hasDecorators(source, file)) return undefined;

  const compile = compilerFor(file);
  if (!compile) {
    onNoCompiler(owner.path);
    return undefined;
  }

  const { code, map } = compile(source, owner.options);
  const placed = JSON.stringify({ ...JSON.parse(map), sources: [file], sourcesContent: [source] });
  return `${guardMetadata(code)}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(placed).toString('base64')}`;
}

// A compiler of decorator metadata is slow to load and to run, so what it made of each file is kept.

const hashOf = (data: string | Buffer) => createHash('sha256').update(data).digest('hex');

let loaderHash: string | undefined;

/** In the nearest node_modules at or above a directory. */
function folderFor(directory: string): string | undefined {
  const modules = join(directory, 'node_modules');
  if (existsSync(modules)) return join(modules, '.cache', 'corejet', 'metadata');
  return dirname(directory) === directory ? undefined : folderFor(dirname(directory));
}

/** An entry that is missing or damaged is no entry. */
function read(path: string, key: string): string | undefined {
  try {
    const entry = JSON.parse(readFileSync(path, 'utf8'));
    return entry.key === key && typeof entry.code === 'string' ? entry.code : undefined;
  } catch {
    return undefined;
  }
}

function write(path: string, key: string, code: string): void {
  try {
    // Another worker may be reading it.
    const draft = `${path}.${randomUUID()}`;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(draft, JSON.stringify({ key, code }));
    renameSync(draft, path);
  } catch {
    // The project may be read-only.
  }
}

/** What `compile` gave for this file before, if `inputs` and corejet are the same. A file has one entry at most. */
function cached(file: string, inputs: unknown, compile: () => string | undefined): string | undefined {
  const folder = folderFor(dirname(file));
  if (!folder) return compile();

  loaderHash ??= hashOf(readFileSync(new URL(REGISTER_URL)));
  const key = hashOf(JSON.stringify([loaderHash, file, inputs]));
  const path = join(folder, `${hashOf(file)}.json`);
  const kept = read(path, key);
  if (kept !== undefined) return kept;

  const code = compile();
  if (code !== undefined) write(path, key, code);
  return code;
}
