// In a worker of --watch or --changed: reports who imports whom, and in a spare worker sets layers up early.
import { createRequire, isBuiltin, Module, register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { importUrl } from '../base/import-url.ts';
import type { Driver, StartFeature } from '../host/feature.ts';
import { layerInputs } from '../layer/activity.ts';
import { warmLayers } from '../layer/builder.ts';
import { builtUrl } from '../loader/built.ts';
import { failureOf } from '../story/failure.ts';
import type { Import } from './import-hooks.ts';

type Hooks = typeof import('./import-hooks.ts');

/** A layer for a spare worker to set up, and the modules that may make it. */
export interface LayerToWarm {
  readonly name: string;
  readonly modules: readonly string[];
}

export type WorkerNews =
  | Import
  /** A layer and its bases are up. */
  | { readonly ready: string }
  /** Why a spare worker cannot be used. */
  | { readonly failure: string }
  /** Sent when the story files have loaded: the environment variables that they, or what they import, have changed. */
  | { readonly changedByStories: readonly string[] };

/** Reports each `require()` once, since a function may make it at every call. */
function followRequires(report: Hooks['reportImport']): void {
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

async function reportImports(): Promise<void> {
  const url = builtUrl('import-hooks.js');
  const { reportImport, resolveNow } = (await importUrl(url)) as Hooks;
  const { registerHooks } = Module as { registerHooks?(hooks: { resolve: Hooks['resolveNow'] }): void };

  if (registerHooks) registerHooks({ resolve: resolveNow });
  else register(url);
  followRequires(reportImport);
}

const variablesChangedSince = (before: NodeJS.ProcessEnv): string[] =>
  Object.keys({ ...before, ...process.env }).filter((name) => process.env[name] !== before[name]);

function setVariables(names: readonly string[], values: NodeJS.ProcessEnv): void {
  for (const name of names) {
    if (values[name] === undefined) delete process.env[name];
    else process.env[name] = values[name];
  }
}

/** Sets a layer up, and says why if it cannot. Its environment variables stay unset until a test needs it. */
async function warmUp({ name, modules }: LayerToWarm, driver: Driver): Promise<string | undefined> {
  try {
    for (const module of modules) if (!warmLayers.has(name)) await importUrl(pathToFileURL(module).href);
  } catch (error) {
    return `the module of "${name}" failed to load: ${failureOf(error).message}`;
  }

  const layer = warmLayers.get(name);
  if (!layer) return `"${name}" is made in a story file. Give it a module of its own`;

  const cold = { ...process.env };
  const hookProblem = await driver.setUpAhead(layer, () => {
    const changed = variablesChangedSince(cold);
    const warm = { ...process.env };
    setVariables(changed, cold);
    return () => setVariables(changed, warm);
  });
  return hookProblem && `"${hookProblem.layer}" did not come up in the spare worker`;
}

export const start: StartFeature<WorkerNews> = async ({ driver, options = [], send }) => {
  await reportImports();
  let beforeStories: NodeJS.ProcessEnv = {};

  return {
    async beforeStories() {
      beforeStories = { ...process.env };
      for (const layer of options as readonly LayerToWarm[]) {
        const failure = await warmUp(layer, driver);
        if (failure) return send({ failure });
        send({ ready: layer.name });
      }
      for (const file of layerInputs) send({ file });
    },
    afterStories: () => send({ changedByStories: variablesChangedSince(beforeStories) }),
  };
};
