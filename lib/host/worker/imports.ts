import { createRequire, isBuiltin, Module, register } from 'node:module';
import { importUrl } from '../../base/import-url.ts';

type Hooks = typeof import('./import-hooks.ts');

/** Reports each `require()` once, since a function may make it at every call. */
export function followRequires(report: Hooks['reportImport']): void {
  const { require } = Module.prototype;
  const reported = new Set<string>();
  const resolved = (parent: string, id: string) => {
    try {
      return createRequire(parent).resolve(id);
    } catch {
      // The require itself says what is wrong.
      return undefined;
    }
  };

  Module.prototype.require = function (this: Module | undefined, id: string) {
    const parent = this?.filename;
    const key = `${parent}\0${id}`;
    if (parent && !reported.has(key) && !isBuiltin(id) && !/[\\/]node_modules[\\/]/.test(parent)) {
      reported.add(key);
      report(parent, resolved(parent, id));
    }
    return require.call(this, id);
  } as typeof require;
}

/** From now on, the journal gets a record for each import and each require of one of the user's files. */
export async function reportImports(): Promise<void> {
  const url = new URL('import-hooks.js', import.meta.url).href;
  const { reportImport, resolveNow } = (await importUrl(url)) as Hooks;
  const { registerHooks } = Module as { registerHooks?(hooks: { resolve: Hooks['resolveNow'] }): void };

  if (registerHooks) registerHooks({ resolve: resolveNow });
  else register(url);
  followRequires(reportImport);
}
