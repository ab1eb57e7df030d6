// The hooks for `import` where Node runs them in a thread of their own. sync-hooks.ts does the same without one.

import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import type { MessagePort } from 'node:worker_threads';
import { type AsyncHooks, asyncHooksOfTsx, divertToRequire, fileOf } from '../compat/tsx.ts';
import { EMPTY } from './built.ts';
import { OPTIONAL } from './guard-metadata.ts';
import { replaceSource, withMetadata } from './metadata.ts';
import { explained, nameForTsx, ownerOf, resolversOf } from './tsconfigs.ts';

export interface ThreadData {
  readonly namespace: string | undefined;
  /** Takes the tsconfigs for which there is no compiler. */
  readonly port: MessagePort;
}

// Imported before our hooks are in place, because they need it to import anything.
const usual = await asyncHooksOfTsx();
const others = new Map<string, Promise<AsyncHooks>>();
let data: ThreadData;

async function tsxHooks(tsconfig: string): Promise<AsyncHooks> {
  const hooks = await asyncHooksOfTsx();
  await hooks.initialize({ tsconfig, namespace: data.namespace });
  return hooks;
}

async function tsxFor(tsconfig?: string): Promise<AsyncHooks> {
  if (tsconfig === undefined) return usual;
  if (!others.has(tsconfig)) others.set(tsconfig, tsxHooks(tsconfig));
  return others.get(tsconfig)!;
}

export const initialize: InitializeHook<ThreadData> = (given) => {
  data = given;
  return usual.initialize({ namespace: data.namespace });
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  const importer = fileOf(context.parentURL);
  const errors: unknown[] = [];
  for (const tsconfig of resolversOf(importer)) {
    try {
      return await (await tsxFor(tsconfig)).resolve(specifier.replace(OPTIONAL, ''), context, next);
    } catch (error) {
      errors.push(error);
    }
  }
  if (specifier.startsWith(OPTIONAL)) return EMPTY;
  throw explained(errors[0], importer);
};

export const load: LoadHook = async (url, context, next) => {
  const file = fileOf(url);
  if (!file) return (await tsxFor()).load(url, context, next);

  const owner = ownerOf(file);
  const tsx = await tsxFor(nameForTsx(owner));
  const source = withMetadata(file, owner, (tsconfig) => data.port.postMessage(tsconfig));
  if (source === undefined) return tsx.load(url, context, next);

  const loaded = await tsx.load(url, context, async (...args) => replaceSource(await next(...args), source));
  return divertToRequire(loaded, file, data.namespace);
};
