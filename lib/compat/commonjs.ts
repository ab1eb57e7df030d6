// Node's CommonJS loader.
//
// Leans on: Module._resolveFilename, Module._extensions and module._compile().
// Source: https://github.com/nodejs/node/blob/main/lib/internal/modules/cjs/loader.js
// Can go: the hooks when tsx uses module.registerHooks() for require() on every supported Node, and importFrom() when
//   vm.constants.USE_MAIN_CONTEXT_DEFAULT_LOADER no longer prints a warning.
// If it changes: loading a file throws.
import Module from 'node:module';

export interface RequireHooks {
  readonly resolve: (request: string, parent?: { filename?: string | null }, ...rest: unknown[]) => string;
  /** By file extension. */
  readonly loaders: Record<string, (module: unknown, filename: string) => void>;
}

export type Import = (specifier: string, options?: object) => Promise<Record<string, unknown>>;

const internals = Module as unknown as {
  _resolveFilename: RequireHooks['resolve'];
  _extensions: RequireHooks['loaders'];
};

/** The hooks that `require()` now uses for these extensions. */
export function requireHooks(extensions: readonly string[]): RequireHooks {
  const present = extensions.filter((extension) => extension in internals._extensions);
  const loaders = Object.fromEntries(present.map((extension) => [extension, internals._extensions[extension]!]));
  return { resolve: internals._resolveFilename, loaders };
}

export function setRequireHooks({ resolve, loaders }: RequireHooks): void {
  internals._resolveFilename = resolve;
  Object.assign(internals._extensions, loaders);
}

/** `import()` as if it were written in `file`. */
export function importFrom(file: string): Import {
  const importer = new Module(file) as Module & { _compile(code: string, file: string): void };
  importer._compile('module.exports = (specifier, options) => import(specifier, options);', file);
  return importer.exports;
}
