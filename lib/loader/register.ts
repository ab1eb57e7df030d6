import { randomUUID } from 'node:crypto';
import { register } from 'node:module';
import { MessageChannel } from 'node:worker_threads';
import { importUrl } from '../base/import-url.ts';
import { warnAt } from '../base/warnings.ts';
import { preloadTsx, urlInNamespace } from '../compat/tsx.ts';
import type { ThreadData } from './async-hooks.ts';
import { HOOKS_URL } from './built.ts';
import { hookCommonJs } from './commonjs.ts';
import { hookImports } from './sync-hooks.ts';

const NO_COMPILER =
  'emitDecoratorMetadata is set, but nothing here can emit it, so decorators see no types. ' +
  'Install @swc/core, or a typescript older than 7: npm install --save-dev @swc/core';

const REGISTERED = Symbol.for('corejet.registered');

const warned = new Set<string>();

/** Many programs set the option and never read the metadata, so its lack stops nothing by itself. */
function onNoCompiler(tsconfig: string): void {
  if (warned.has(tsconfig)) return;
  warned.add(tsconfig);

  warnAt({ file: tsconfig }, NO_COMPILER);
  // A plain script has no report to show the warning in.
  process.once('uncaughtExceptionMonitor', () => console.error(`${tsconfig}: ${NO_COMPILER}`));
}

/** With a namespace, tsx loads only what is asked for under that name. */
function hook(namespace?: string): void {
  preloadTsx();
  hookCommonJs(namespace, onNoCompiler);
  if (hookImports(namespace, onNoCompiler)) return;

  const { port1, port2: port } = new MessageChannel();
  port1.on('message', onNoCompiler).unref();
  const data: ThreadData = { namespace, port };
  register(`${HOOKS_URL}?${namespace ?? ''}`, { data, transferList: [port] });
}

/** Lets this thread load TypeScript, each file by its own tsconfig.json. */
export function registerLoader(): void {
  if (REGISTERED in globalThis) return;
  Object.defineProperty(globalThis, REGISTERED, { value: true });
  hook();
}

/** Imports a module and all that it imports anew, and leaves the rest of the process to load as it did. */
export function importAfresh(url: string): Promise<unknown> {
  const namespace = randomUUID();
  hook(namespace);
  return importUrl(urlInNamespace(url, namespace));
}
