// Checks the rules for imports in lib/ that docs/architecture.md gives.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { globSync } from 'tinyglobby';

const FEATURES = ['watch', 'prove', 'leaks', 'coverage', 'snapshots', 'doctest', 'fixtures', 'steps', 'generate'];

/** A folder may import only from itself and from the rows below its own. */
const ROWS = [
  ['cli'],
  ['cucumber'],
  FEATURES,
  ['runner', 'host'],
  ['journal', 'report', 'settings'],
  ['results'],
  ['sources'],
  ['catalogue'],
  ['story', 'plan'],
  ['layer', 'loader'],
  ['compat'],
  ['base'],
];

/** These folders reach the features only through `feature.ts`, so their code has no cause to name one. */
const CORE = ['runner', 'host', 'journal'];
const NAME_OF_FEATURE = /\b(watch(?!dog)|prove|proving|proof|leak|coverage|snapshot)/i;

const folderOf = (path: string) => path.split('/').slice(1, -1)[0] ?? 'an entry file';
const rowOf = (path: string) => ROWS.findIndex((row) => row.includes(folderOf(path)));
const codeOf = (file: string) => readFileSync(file, 'utf8').replace(/^\s*(\/\/|\/?\*).*/gm, '');

function importsOf(file: string) {
  const statements = codeOf(file).matchAll(/(import type [^;]*?)?(?:from |import\(|import )'([^']+)'/g);
  return Array.from(statements, ([, typeOnly, name = '']) => ({
    name,
    isTypeOnly: Boolean(typeOnly),
    target: name.startsWith('.') ? posix.join(posix.dirname(file), name) : undefined,
  }));
}

function faultsOfOrder(file: string): string[] {
  if (rowOf(file) < 0) return [`${file} is in a folder that has no place in the order.`];
  return importsOf(file).flatMap(({ name, isTypeOnly, target }) => {
    const mayRunNodeTest = ['host', 'compat'].includes(folderOf(file));
    if (name === 'node:test' && !isTypeOnly && !mayRunNodeTest) return [`${file} runs node:test.`];
    const isAllowed = !target || folderOf(target) === folderOf(file) || rowOf(target) > rowOf(file);
    return isAllowed ? [] : [`${file} imports ${target}.`];
  });
}

function featuresNamedIn(file: string): string[] {
  if (!CORE.includes(folderOf(file))) return [];
  // Strings and patterns hold the names of flags, events and folders. The stored record of every run has `leaks`.
  const words = codeOf(file)
    .replace('leaks: []', '')
    .replace(/= \/.*\/;$/gm, '')
    .replace(/'[^'\n]*'/g, '')
    .replace(/([a-z])([A-Z])/g, '$1 $2');
  const named = NAME_OF_FEATURE.exec(words);
  return named ? [`${file} names a feature: "${named[0]}".`] : [];
}

function circlesAmong(files: readonly string[]): string[] {
  const circles: string[] = [];
  const unvisited = new Set(files);

  function visit(file: string, importers: readonly string[]): void {
    if (importers.includes(file)) {
      circles.push(`A circle: ${[...importers.slice(importers.indexOf(file)), file].join(' → ')}.`);
    } else if (unvisited.delete(file)) {
      for (const { target } of importsOf(file)) if (target) visit(target, [...importers, file]);
    }
  }

  for (const file of files) visit(file, []);
  return circles;
}

const files = globSync('lib/*/**/*.ts');
const faults = [...files.flatMap(faultsOfOrder), ...files.flatMap(featuresNamedIn), ...circlesAmong(files)];

for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
