// The import graph is known once the tests are declared. What a test loads later, or in another way, is not in it.
// This reads a module's text for signs of that. A sign in a comment counts too, which only makes more tests run.
import { existsSync, realpathSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, resolve } from 'node:path';

/** Calls that load code. The fourth group is the specifier, if that is plain text. */
const LOADING_CALL = /(?<![\w$])(import|require)\s*(\/[*/]|\(\s*(?:(['"])([^'"\\\n]*)\3\s*[,)])?)/g;
const STATIC_IMPORT = /\b(?:from|import)\s*(['"])([^'"\n]+)\1/g;
const TYPE_IMPORT = /^\s*(?:import|export)\s+type\s+(?:\{[^}]*\}|[\w$]+)\s*from\s*(['"])[^'"\n]+\1/gm;

const OTHER_LOADING = /\b(?:createRequire|getBuiltinModule|eval\s*\(|new Function\b)|[(,=]\s*require\s*[),;\n]/;
const FILE_READING = /\b(?:readFile|createReadStream|open|openAsBlob|copyFile|cp|readdir|opendir|glob)(?:Sync)?\b/;
const STARTS_PROGRAM = /\b(?:service|runScript)\b/;

/** A server that was started beforehand runs the project's code too. */
const CALLS_SERVER = /(?<![\w$])(?:fetch|httpClient|WebSocket)\s*\(/;
/** Another module may then use what this one has imported. */
const PASSES_ON = /\bexport\s*(?:\*|\{\s*default\b)|\bmodule\.exports\s*=\s*require\b/;

const REACHES_CODE = /^(?:node:)?(?:child_process|cluster|https?|http2|module|net|vm|worker_threads)$/;
const FILE_SYSTEM = /^(?:node:)?fs(?:\/promises)?$/;

/** Packages that load none of a project's files. Any other may: a bundler, an ORM or a server does. */
const SELF_CONTAINED = new Set(
  `@electric-sql/pglite @faker-js/faker ajv chai date-fns dayjs decimal.js expect fast-check immer lodash lodash-es
  luxon nanoid pg ramda react reflect-metadata rxjs sinon tslib uuid valibot yup zod`.split(/\s+/),
);

const withoutEnding = (path: string) => path.replace(/([\\/]index)?(\.[cm]?[jt]sx?)?$/, '');

/** A package of the workspace is a link to files that are in the graph, so it does not count. */
function isInstalled(name: string, folder: string): boolean {
  const path = join(folder, 'node_modules', name);
  if (existsSync(path)) return /[\\/]node_modules[\\/]/.test(realpathSync(path));
  return dirname(folder) !== folder && isInstalled(name, dirname(folder));
}

const packageOf = (specifier: string) => /^(?:@[^/]+\/)?[^./][^/]*/.exec(specifier)?.[0];

function signInImport(specifier: string, file: string, code: string): string | undefined {
  const has = (sign: RegExp) => sign.test(code) || PASSES_ON.test(code);
  if (REACHES_CODE.test(specifier)) return `uses ${specifier}`;
  if (FILE_SYSTEM.test(specifier)) return has(FILE_READING) ? 'reads files' : undefined;
  if (specifier === 'corejet/fixtures') return has(STARTS_PROGRAM) ? 'starts a program' : undefined;
  if (specifier === 'corejet/doctest') return 'runs examples';

  const name = packageOf(specifier);
  if (!name || name === 'corejet' || SELF_CONTAINED.has(name)) return undefined;
  return isInstalled(name, dirname(file)) ? `uses the package ${name}` : undefined;
}

/**
 * Says how a module may get at files that it has not imported, as in "reads files", if it may. `imported` are the files
 * that it has.
 */
export function hiddenLoadIn(file: string, text: string, imported: readonly string[]): string | undefined {
  const code = text.replace(TYPE_IMPORT, '');
  const specifiers = Array.from(code.matchAll(STATIC_IMPORT), (match) => match[2]!);

  const loaded = new Set(imported.map(withoutEnding));
  const isAccountedFor = (specifier: string) => {
    if (specifier.startsWith('.')) return loaded.has(withoutEnding(resolve(dirname(file), specifier)));
    const name = packageOf(specifier) ?? '';
    return isBuiltin(specifier) || name === 'corejet' || (name !== '' && isInstalled(name, dirname(file)));
  };
  for (const [, call, , , specifier] of code.matchAll(LOADING_CALL)) {
    if (specifier === undefined || !isAccountedFor(specifier)) return `calls ${call}()`;
    specifiers.push(specifier);
  }

  if (OTHER_LOADING.test(code)) return 'loads code by itself';
  const sign = specifiers.map((specifier) => signInImport(specifier, file, code)).find(Boolean);
  return sign ?? (CALLS_SERVER.test(code) ? 'calls a server' : undefined);
}
