// The hooks for `import` where Node runs them in the importing thread. async-hooks.ts does the same for older versions.

import Module from 'node:module';
import { divertToRequire, fileOf, type HookContext, type SyncHooks, syncHooksOfTsx } from '../compat/tsx.ts';
import { EMPTY } from './built.ts';
import { OPTIONAL } from './guard-metadata.ts';
import { type OnNoCompiler, replaceSource, withMetadata } from './metadata.ts';
import { explained, nameForTsx, ownerOf, resolversOf } from './tsconfigs.ts';

const isRequire = ({ conditions }: HookContext) => conditions?.includes('require') && !conditions.includes('import');

/** Hands each `import` to the tsx that has the right tsconfig. Returns false if this Node needs a thread for that. */
export function hookImports(namespace: string | undefined, onNoCompiler: OnNoCompiler): boolean {
  const made = new Map<string | undefined, SyncHooks | undefined>();
  const tsxFor = (tsconfig?: string) => {
    if (!made.has(tsconfig)) made.set(tsconfig, syncHooksOfTsx(tsconfig, namespace));
    return made.get(tsconfig)!;
  };
  if (!tsxFor()) return false;

  const resolve: SyncHooks['resolve'] = (specifier, context, next) => {
    const importer = fileOf(context.parentURL);
    const errors: unknown[] = [];
    for (const tsconfig of resolversOf(importer)) {
      try {
        return tsxFor(tsconfig).resolve(specifier.replace(OPTIONAL, ''), context, next);
      } catch (error) {
        errors.push(error);
      }
    }
    if (specifier.startsWith(OPTIONAL)) return EMPTY;
    throw explained(errors[0], importer);
  };

  const load: SyncHooks['load'] = (url, context, next) => {
    const file = fileOf(url);
    // Without a namespace, tsx leaves a require() to its CommonJS hooks.
    if (!file || (isRequire(context) && !namespace)) return tsxFor().load(url, context, next);

    const owner = ownerOf(file);
    const tsx = tsxFor(nameForTsx(owner));
    const source = withMetadata(file, owner, onNoCompiler);
    if (source === undefined) return tsx.load(url, context, next);

    const loaded = tsx.load(url, context, (...args) => replaceSource(next(...args), source));
    return divertToRequire(loaded, file, namespace);
  };

  (Module as { registerHooks?(hooks: SyncHooks): void }).registerHooks!({ resolve, load });
  return true;
}
