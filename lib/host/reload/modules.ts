import { createRequire, Module, register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { MessageChannel } from 'node:worker_threads';
import { editable, isInstalled } from '../../base/editable.ts';
import { importUrl } from '../../base/import-url.ts';
import { textIn } from '../../base/text-in.ts';
import { readTopLevel, type TopLevel } from '../../loader/top-level.ts';
import { followRequires } from '../worker/imports.ts';
import { type HookEvent, messagesAt, PROBE, stampOf } from './protocol.ts';

/** One of the user's files, as this process has loaded it. */
export interface UserModule {
  /** Where each of its imports has led, if that is to another of the user's files. */
  readonly imports: Map<string, string | undefined>;
  stamp: string;
  /** Whether it is CommonJS or was required, so that it cannot be loaded again. */
  isCommonJs?: boolean;
  /** Who has imported it, apart from the user's modules. */
  outsider?: 'corejet' | 'a package';
  /** Whether its body has run to the end. */
  isEvaluated?: boolean;
  /** Whether tests may have run since. */
  isUsed?: boolean;
  code?: string;
  topLevel?: TopLevel;
}

/** The user's modules in this process, and who imports whom. */
export class Modules {
  /** Hears of a `require()` that may be given an old version. */
  onOldRequire?: (file: string) => void;
  readonly #known = new Map<string, UserModule>();
  readonly #dropped = new Set<string>();
  readonly #channel = new MessageChannel();

  /** From now on, modules are followed and can be dropped. */
  async follow(): Promise<void> {
    const url = new URL('reload-hooks.js', import.meta.url).href;
    const { port2 } = this.#channel;
    const { registerHooks } = Module as { registerHooks?(hooks: object): void };
    if (registerHooks) {
      const { initialize, resolve, load } = (await importUrl(url)) as typeof import('./hooks.ts');
      initialize(port2);
      registerHooks({ resolve, load });
      await importUrl(PROBE);
    } else register(url, { data: port2, transferList: [port2] });

    followRequires((parent, module) => this.#required(editable(parent), editable(module)));
  }

  get all(): ReadonlyMap<string, UserModule> {
    for (const event of messagesAt<HookEvent>(this.#channel.port1)) this.#hear(event);
    return this.#known;
  }

  /** Notes the files that packages have required, which pass no hook. */
  noteRequireCache(): void {
    for (const name of Object.keys(createRequire(import.meta.url).cache)) {
      const file = editable(name.split('?')[0]);
      if (file && !name.includes('?')) this.#moduleAt(file).isCommonJs = true;
    }
  }

  /** The next import of each of these files evaluates it anew. */
  drop(files: readonly string[]): void {
    for (const file of files) {
      this.#known.delete(file);
      this.#dropped.add(file);
    }
    this.#channel.port1.postMessage(files);
  }

  /** These files and all that they import, however far down. */
  beneath(files: Iterable<string>): Set<string> {
    const { all } = this;
    const found = new Set(files);
    for (const file of found) {
      for (const imported of all.get(file)?.imports.values() ?? []) if (imported) found.add(imported);
    }
    return found;
  }

  topLevelOf(file: string): TopLevel | undefined {
    const module = this.all.get(file);
    if (!module) return undefined;

    const isUsers = (specifier: string) => module.imports.get(specifier) !== undefined;
    module.topLevel ??= readTopLevel(module.code ?? textIn(file) ?? '', isUsers);
    return module.topLevel;
  }

  #moduleAt(file: string): UserModule {
    if (!this.#known.has(file)) this.#known.set(file, { imports: new Map(), stamp: stampOf(file) });
    return this.#known.get(file)!;
  }

  #required(importer: string | undefined, file: string | undefined): void {
    if (!file) return;
    if (this.#dropped.has(file) && /\.m?js$/.test(file)) this.onOldRequire?.(file);
    this.#moduleAt(file).isCommonJs = true;
    if (importer) this.#moduleAt(importer).imports.set(pathToFileURL(file).href, file);
  }

  #hear(event: HookEvent): void {
    if (event.type === 'import') {
      const { parentUrl = '', specifier, file } = event;
      const importer = editable(parentUrl);
      if (importer) this.#moduleAt(importer).imports.set(specifier, file);
      else if (file) this.#moduleAt(file).outsider = isInstalled(parentUrl) ? 'a package' : 'corejet';
      return;
    }

    const module = this.#moduleAt(event.file);
    module.isCommonJs ||= !event.isModule;
    if (event.type === 'read') module.stamp = event.stamp;
    else if (event.isModule) module.code = event.code;
  }
}
