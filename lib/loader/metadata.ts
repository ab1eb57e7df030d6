import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { compilerFor, compilerVersions } from './compilers.ts';
import { guardMetadata } from './guard-metadata.ts';
import { cached } from './metadata-cache.ts';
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
