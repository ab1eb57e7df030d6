import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { spyOn } from '../../base/spy.ts';
import type { Journal } from '../../journal/journal.ts';

/** The functions of node:fs that change files, each with the arguments that name those files. */
const WRITERS = {
  appendFile: [0],
  copyFile: [1],
  cp: [1],
  open: [0],
  rename: [0, 1],
  rm: [0],
  truncate: [0],
  unlink: [0],
  writeFile: [0],
};

function opensToWrite(flags: unknown): boolean {
  if (typeof flags === 'number') return (flags & (fs.constants.O_WRONLY | fs.constants.O_RDWR)) !== 0;
  return typeof flags === 'string' && /[wa+]/.test(flags);
}

function pathOf(given: unknown): string | undefined {
  if (given instanceof URL && given.protocol === 'file:') return fileURLToPath(given);
  return typeof given === 'string' ? resolve(given) : undefined;
}

/** From now on, the journal gets a record for each file that this process writes, so `--watch` can pass over it. */
export function reportWrites(journal: Journal): void {
  for (const [name, places] of Object.entries(WRITERS)) {
    const before = (...given: unknown[]) => {
      const isWriting = name !== 'open' || opensToWrite(given[1]);
      for (const at of isWriting ? places : []) {
        const path = pathOf(given[at]);
        if (path && !/[\\/]node_modules[\\/]/.test(path)) journal.write({ type: 'write', path });
      }
    };
    spyOn(fs, [name, `${name}Sync`], { before });
    spyOn(fs.promises, [name], { before });
  }
  syncBuiltinESMExports();
}
