import { basename, extname } from 'node:path';
import { isCode } from '../../base/editable.ts';
import { textIn } from '../../base/text-in.ts';
import { affectedBy, type Importers } from '../affected.ts';
import { hiddenLoadIn } from './hidden-loads.ts';

/** A module that may depend on a changed file without importing it. */
export interface Doubt {
  readonly file: string;
  /** As in "reads files". */
  readonly why: string;
}

export interface CodeChange {
  /** Modules that any test might load in some way. */
  readonly modules: readonly string[];
  /** Story files and requirements, which only code that names their like is taken to load. */
  readonly others: readonly string[];
}

/** What code that loads a file would write, even if it works out the rest of the name: `.story` or `.feature`. */
function tellingPartOf(file: string): string {
  const name = isCode(file) ? basename(file, extname(file)) : basename(file);
  return extname(name) || name;
}

export function importsOf(importers: Importers): Map<string, string[]> {
  const imports = new Map<string, string[]>();
  for (const file of importers.keys()) imports.set(file, []);
  for (const [file, users] of importers) for (const user of users) imports.get(user)?.push(file);
  return imports;
}

/** The loaded modules that may depend on a change although the graph does not show it. */
export function doubtsAbout(
  { modules, others }: CodeChange,
  importers: Importers,
  gitSees: (file: string) => boolean,
): Doubt[] {
  if (modules.length + others.length === 0) return [];
  const certain = affectedBy([...modules, ...others], importers);
  const names = [...new Set(others.map(tellingPartOf))];

  const doubts: Doubt[] = [];
  for (const [file, imported] of importsOf(importers)) {
    if (certain.has(file)) continue;
    if (modules.length > 0 && !gitSees(file)) {
      doubts.push({ file, why: 'is not in git, and may be built from what changed' });
      continue;
    }

    const text = isCode(file) ? textIn(file) : undefined;
    if (text === undefined || (modules.length === 0 && !names.some((name) => text.includes(name)))) continue;
    const why = hiddenLoadIn(file, text, imported);
    if (why) doubts.push({ file, why });
  }
  return doubts.sort((one, other) => (one.file < other.file ? -1 : 1));
}
