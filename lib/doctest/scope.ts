import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import { decode } from '../base/decode.ts';
import { usersStack } from '../base/mistake.ts';
import { type Import, importFrom } from '../compat/commonjs.ts';
import type { Resources } from '../layer/definition.ts';
import { type Compiled, compile, HOST } from './compile.ts';
import type { Example } from './example.ts';

function manifestAbove(path: string): string | undefined {
  const directory = dirname(path);
  if (directory === path) return undefined;
  const manifest = join(directory, 'package.json');
  return existsSync(manifest) ? manifest : manifestAbove(directory);
}

/**
 * The file that `specifier` means, if it names the package that `file` is in and Node would not find it. Node lets a
 * package import itself only if it has `exports`.
 */
function ownModule(specifier: string, file: string): string | undefined {
  const manifest = manifestAbove(file);
  if (!manifest) return undefined;

  const { name, exports } = JSON.parse(decode(readFileSync(manifest)));
  const isOwn = typeof name === 'string' && `${specifier}/`.startsWith(`${name}/`);
  if (!isOwn || exports) return undefined;
  return createRequire(manifest).resolve(`./${specifier.slice(name.length + 1)}`);
}

/** The file of the document's own package that was meant, where `error` says that `specifier` was not found. */
function orOwnModule(error: unknown, specifier: string, file: string): string {
  const own = /MODULE_NOT_FOUND$/.test(Object(error).code) ? ownModule(specifier, file) : undefined;
  if (!own) throw error;
  return own;
}

function requireFrom(file: string): NodeJS.Require {
  const usual = createRequire(file);
  const require = (specifier: string) => {
    try {
      return usual(specifier);
    } catch (error) {
      return usual(orOwnModule(error, specifier, file));
    }
  };
  return Object.assign(require, usual);
}

function importerOf(file: string): Import {
  const usual = importFrom(`${file}.doctest.cjs`);
  return async (specifier, options) => {
    const imported = await usual(specifier, options).catch((error: unknown) =>
      usual(pathToFileURL(orOwnModule(error, specifier, file)).href, options),
    );
    // TypeScript that was compiled to CommonJS has all its exports behind its default.
    const compiled = Object(imported.default);
    return compiled.__esModule ? compiled : imported;
  };
}

/** The variables that the examples of one test share. */
export class Scope {
  readonly #file: string;
  readonly #import: Import;
  readonly #variables: Record<string, unknown>;
  readonly #compiled = new Map<number, Compiled>();
  #onLastStatement = () => {};
  #lastValue: unknown;

  constructor(file: string, given: Resources) {
    this.#file = file;
    this.#import = importerOf(file);
    const meta = { url: pathToFileURL(file).href, filename: file, dirname: dirname(file) };
    const host = {
      keep: this.#keep,
      bind: this.#bind,
      reach: () => this.#onLastStatement(),
      import: Object.assign(this.#import, { meta }),
    };
    this.#variables = Object.assign(Object.create(null), { require: requireFrom(file), ...given, [HOST]: host });
  }

  /** Lets examples use what their own module exports, unless they were given something of the same name. */
  async addExports(): Promise<void> {
    const exported = await this.#import(pathToFileURL(this.#file).href);
    // A CommonJS module's exports may show only as its default.
    const isCommon = this.#file in createRequire(this.#file).cache;
    for (const holder of [exported, isCommon ? Object(exported.default) : {}]) {
      for (const name of Object.keys(holder)) if (!(name in this.#variables)) this.#keep(name, () => holder[name]);
    }
    const main = exported.default;
    if (typeof main === 'function' && !(main.name in this.#variables)) this.#keep(main.name, () => main);
  }

  /** Gives the value of the example's last expression, in a list. */
  async evaluate({ source, line, arrow }: Example, onLastStatement: () => void): Promise<[unknown?]> {
    const compiled = compile(source.join('\n'), arrow !== undefined);
    this.#onLastStatement = onLastStatement;
    this.#compiled.set(line, compiled);
    const wrapped = `(function () { with (this) return (async function () { 'use strict'; ${compiled.code}\n})(); })`;
    const run = new Script(wrapped, { filename: `doctest:${line}` }).runInThisContext();
    return (await run.call(this.#variables)) ?? [];
  }

  /** Makes a value `_`, as the REPL does, unless that name is taken. */
  remember(value: unknown): void {
    this.#lastValue = value;
    if ('_' in this.#variables || '_' in globalThis) return;
    this.#keep(
      '_',
      () => this.#lastValue,
      (assigned) => this.#keep('_', () => assigned),
    );
  }

  /** The user's frames of a stack, with those of examples placed in the document. */
  framesOf(stack: string): string[] {
    const placed = stack.replace(/doctest:(\d+):(\d+):(\d+)/g, (whole, example, line, column) => {
      const within = this.#compiled.get(Number(example))?.lineOf(line - 1, column - 1);
      return within === undefined ? whole : `${this.#file}:${Number(example) + within}:1`;
    });
    return usersStack(placed)
      .split('\n')
      .filter((line) => /^\s+at (?!Object\.<anonymous>|.*\.doctest\.cjs)/.test(line));
  }

  readonly #keep = (name: string, get: () => unknown, set?: (value: unknown) => void): void => {
    Object.defineProperty(this.#variables, name, { get, set, configurable: true });
  };

  readonly #bind = async (specifier: string, names: [local: string, imported: string | null][], attributes: object) => {
    const module = await this.#import(specifier, Object.keys(attributes).length > 0 ? { with: attributes } : undefined);
    for (const [local, imported] of names) {
      // A name that is missing may be a type's, so it is an error only if it is used as a value.
      this.#keep(local, () => {
        if (imported === null) return module;
        const holder = [module, Object(module.default)].find((each) => imported in each);
        if (holder) return holder[imported];
        throw new SyntaxError(`The module '${specifier}' has no export named '${imported}'`);
      });
    }
  };
}
