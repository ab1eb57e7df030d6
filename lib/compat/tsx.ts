// tsx knows one tsconfig, and does not export its hooks. These functions get a set of hooks for each tsconfig.
//
// Leans on: how tsx registers its hooks, reads a CommonJS file, and writes the URLs of the modules that it loads.
// Source: https://github.com/privatenumber/tsx/tree/master/src (esm/api, esm/hook/load.ts and cjs/api)
// Can go: when tsx gives each file its own tsconfig, https://github.com/privatenumber/tsx/issues/362
// If it changes: it cannot for a user, because package.json pins the version.
import { randomUUID } from 'node:crypto';
import Module, {
  createRequire,
  type InitializeHook,
  type LoadFnOutput,
  type LoadHook,
  type ResolveFnOutput,
  type ResolveHook,
  type ResolveHookContext,
} from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { type RequireHooks, requireHooks, setRequireHooks } from './commonjs.ts';

export type HookContext = Pick<ResolveHookContext, 'conditions' | 'parentURL'>;
type Next<Output> = (name: string, context: HookContext) => Output;

/** What `module.registerHooks()` takes. */
export interface SyncHooks {
  resolve(specifier: string, context: HookContext, next: Next<ResolveFnOutput>): ResolveFnOutput;
  load(url: string, context: HookContext, next: Next<LoadFnOutput>): LoadFnOutput;
}

/** What a module for `module.register()` exports. */
export interface AsyncHooks {
  readonly initialize: InitializeHook;
  readonly resolve: ResolveHook;
  readonly load: LoadHook;
}

/** Those for which tsx hooks `require()`. */
export const EXTENSIONS = ['.js', '.ts', '.tsx', '.jsx', '.mjs'];

const require = createRequire(import.meta.url);
const registry = Module as unknown as { register: unknown; registerHooks?: (hooks: SyncHooks) => void };

let importApi: { register(options: object): void } | undefined;

/** To be called before any hook is in place, or tsx would spend time on compiling itself. */
export function preloadTsx(): void {
  if (registry.registerHooks) importApi ??= require('tsx/esm/api');
}

/** The hooks that tsx would register for `import`. There are none where it would run them in a thread. */
export function syncHooksOfTsx(tsconfig: string | undefined, namespace: string | undefined): SyncHooks | undefined {
  preloadTsx();
  if (!importApi) return undefined;

  const { register, registerHooks } = registry;
  let hooks: SyncHooks | undefined;
  registry.register = () => {};
  registry.registerHooks = (given) => {
    hooks = given;
  };
  try {
    importApi.register({ tsconfig, namespace });
  } finally {
    Object.assign(registry, { register, registerHooks });
  }
  return hooks;
}

/** A new copy of the hooks that tsx runs in a thread. Each copy holds the tsconfig that `initialize` is given. */
export const asyncHooksOfTsx = (): Promise<AsyncHooks> =>
  import(`${pathToFileURL(require.resolve('tsx/esm')).href}?${randomUUID()}`);

/** tsx's hooks for `require()`, on top of `base`. Its CommonJS side takes the tsconfig only from the environment. */
export function requireHooksOfTsx(
  base: RequireHooks,
  tsconfig: string | undefined,
  namespace: string | undefined,
): RequireHooks {
  const before = requireHooks(EXTENSIONS);
  const { env } = process;
  try {
    setRequireHooks(base);
    if (tsconfig) process.env = { ...env, TSX_TSCONFIG_PATH: tsconfig };
    require('tsx/cjs/api').register({ namespace });
    return requireHooks(EXTENSIONS);
  } finally {
    process.env = env;
    setRequireHooks(before);
  }
}

/** tsx reads a CommonJS file itself, and has no other way to be given a source. The swap ends before the module runs. */
export function loadWithSource(file: string, source: string, load: () => void): void {
  const fs = require('node:fs') as { readFileSync(...args: unknown[]): unknown };
  const { readFileSync } = fs;
  const standIn = (path: unknown, ...rest: unknown[]) => {
    if (path !== file) return readFileSync(path, ...rest);
    fs.readFileSync = readFileSync;
    return source;
  };

  fs.readFileSync = standIn;
  try {
    load();
  } finally {
    if (fs.readFileSync === standIn) fs.readFileSync = readFileSync;
  }
}

/**
 * Has the hooks of `require()` load an imported CommonJS file, which tsx has compiled from the disk. Node may learn the
 * names of the exports from that code, but must not run it.
 */
export function divertToRequire(loaded: LoadFnOutput, file: string, namespace: string | undefined): LoadFnOutput {
  const isRunAsItIs = loaded.format === 'commonjs' && loaded.source && !Object(loaded).shouldBeReloadedByCJSLoader;
  if (!isRunAsItIs) return loaded;

  const filename = JSON.stringify(namespace ? `${file}?namespace=${namespace}` : file);
  const diversion = `return process.getBuiltinModule('node:module')._extensions['.ts'](module, ${filename});`;
  return { ...loaded, source: diversion + loaded.source };
}

/** What to import so that the hooks of a namespace load `url`. */
export const urlInNamespace = (url: string, namespace: string): string =>
  `tsx://${JSON.stringify({ specifier: url, parentURL: url, namespace })}`;

/** The file behind a module's URL or CommonJS file name, which tsx may have wrapped or given a query. */
export function fileOf(location: string | null | undefined): string | undefined {
  if (!location) return undefined;
  if (location.startsWith('data:')) return fileOf(new URLSearchParams(location.split('?').at(-1)).get('filePath'));
  if (location.startsWith('file:')) return fileURLToPath(location).split('?')[0];
  return /^\w\w+:/.test(location) ? undefined : location.split('?')[0];
}
