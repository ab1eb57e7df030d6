import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { globSync } from 'tinyglobby';

/** A folder may import only from itself and from the rows below its own. */
const ROWS = [
  ['cli'],
  ['coverage', 'leaks', 'snapshots', 'doctest', 'fixtures', 'generate', 'prove', 'steps'],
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

const folderOf = (path: string) => path.split('/').slice(1, -1)[0] ?? 'an entry file';
const rowOf = (path: string) => ROWS.findIndex((row) => row.includes(folderOf(path)));

const faults = globSync('lib/*/**/*.ts').flatMap((file) => {
  if (rowOf(file) < 0) return [`${file} is in a folder that has no place in the order.`];
  const code = readFileSync(file, 'utf8').replace(/^\s*(\/\/|\/?\*).*/gm, '');
  return [...code.matchAll(/(import type [^;]*?)?(?:from |import\(|import )'([^']+)'/g)].flatMap(
    ([, typeOnly, name]) => {
      if (name === 'node:test' && !typeOnly && folderOf(file) !== 'host') return [`${file} runs node:test.`];
      if (!name!.startsWith('.')) return [];
      const target = posix.join(posix.dirname(file), name!);
      return folderOf(target) === folderOf(file) || rowOf(target) > rowOf(file) ? [] : [`${file} imports ${target}.`];
    },
  );
});

for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
