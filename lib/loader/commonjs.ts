import { fileURLToPath } from 'node:url';
import { type RequireHooks, requireHooks, setRequireHooks } from '../compat/commonjs.ts';
import { EXTENSIONS, fileOf, loadWithSource, requireHooksOfTsx } from '../compat/tsx.ts';
import { EMPTY_URL } from './built.ts';
import { OPTIONAL } from './guard-metadata.ts';
import { type OnNoCompiler, withMetadata } from './metadata.ts';
import { explained, nameForTsx, ownerOf, resolversOf } from './tsconfigs.ts';

/** Hands each `require()` to the tsx that has the right tsconfig. */
export function hookCommonJs(namespace: string | undefined, onNoCompiler: OnNoCompiler): void {
  const base = requireHooks(EXTENSIONS);
  const made = new Map<string | undefined, RequireHooks>();
  const tsxFor = (tsconfig?: string) => {
    if (!made.has(tsconfig)) made.set(tsconfig, requireHooksOfTsx(base, tsconfig, namespace));
    return made.get(tsconfig)!;
  };

  const resolve: RequireHooks['resolve'] = (request, parent, ...rest) => {
    const importer = fileOf(parent?.filename);
    const errors: unknown[] = [];
    for (const tsconfig of resolversOf(importer)) {
      try {
        return tsxFor(tsconfig).resolve(request.replace(OPTIONAL, ''), parent, ...rest);
      } catch (error) {
        errors.push(error);
      }
    }
    if (request.startsWith(OPTIONAL)) return fileURLToPath(EMPTY_URL);
    throw explained(errors[0], importer);
  };

  const load = (module: unknown, filename: string) => {
    const file = fileOf(filename) ?? filename;
    const owner = ownerOf(file);
    const loadWithTsx = () => tsxFor(nameForTsx(owner)).loaders['.js']!(module, filename);

    const source = withMetadata(file, owner, onNoCompiler);
    if (source === undefined) loadWithTsx();
    else loadWithSource(file, source, loadWithTsx);
  };

  // This also declares the extensions, as tsx wants them.
  tsxFor();
  setRequireHooks({ resolve, loaders: Object.fromEntries(EXTENSIONS.map((extension) => [extension, load])) });
}
