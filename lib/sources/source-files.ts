import { existsSync, realpathSync, statSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { groupedBy } from '../base/grouped.ts';
import { InputError } from '../base/input-error.ts';
import { findFiles } from '../base/input-files.ts';
import { portable } from '../base/paths.ts';
import { comparable } from '../story/wording.ts';
import { FEATURES_IN_FOLDER, onlyRequirementFiles, SPECS_IN_FOLDER, specLocationOf } from './specs/layout.ts';

export const SOURCE_KINDS =
  'A source is "jira", "github", a folder of features or specs, or a .xml, .csv, .feature, .md, .ts or .js file.';

const FEATURES_IN_CAPITALS = '**/*.{FEATURE,Feature}';

interface SourceFiles {
  readonly files: readonly string[];
  /** The folders of the OpenSpec changes in it that are not archived, whether they count or not. */
  readonly changes: readonly string[];
  /** What a folder holds and does not stand for: Markdown beside feature files, and files such as `a.FEATURE`. */
  readonly unread: readonly string[];
}

/** The files that a path or glob stands for. A folder stands for its feature files, or else for its Markdown. */
export function filesOf(source: string, excluded: readonly string[], directory: string): SourceFiles {
  const path = resolve(directory, source);
  const exists = existsSync(path);
  const isFolder = exists && statSync(path).isDirectory();

  const find = (inFolder: string | string[]) => findFiles([source, ...excluded], directory, inFolder).files;
  let found = find(FEATURES_IN_FOLDER);
  if (exists && !isFolder) return { files: found, changes: [], unread: [] };

  // A `.feature.md` file is among the Markdown too, so adding one to a folder of specs turns none of them off.
  const others = isFolder ? find([...SPECS_IN_FOLDER, FEATURES_IN_CAPITALS]) : [];
  const isOfSpecs = isFolder && found.every((file) => file.endsWith('.md'));
  if (isOfSpecs) found = others.filter((file) => !/\.feature$/i.test(file));

  // What was found has its links resolved, so what it is compared with must too.
  const base = existsSync(directory) ? realpathSync(directory) : directory;
  const named = isFolder ? realpathSync(path) : resolve(base, source);
  const files = onlyRequirementFiles(found, named);
  const used = new Set(files);
  const unread = onlyRequirementFiles(others, named).filter((file) => !used.has(file));
  const changes = found
    .flatMap((file) => specLocationOf(file)?.change ?? [])
    .filter((each) => !/\/archive\/[^/]+$/.test(each));
  if (files.length > 0) return { files, changes, unread };

  if (/^https?:/.test(source)) throw new InputError(`${SOURCE_KINDS} Jira's address goes in the setting "jira.url".`);
  const refusal = (reason: string) => new InputError(reason, { source: portable(path) });
  if (changes[0])
    throw refusal(`It holds only OpenSpec changes. Name each that counts, as in ${portable(changes[0])}.`);
  if (isFolder || found.length > 0) throw refusal('It holds no .feature file and no spec file.');
  throw refusal(`There is no such file.${extname(path) ? '' : ` ${SOURCE_KINDS}`}`);
}

/** A file or folder whose id is its name, or more of the end of its path. */
export interface NamedPath {
  /** With `/` between its parts, and no extension. */
  readonly path: string;
  readonly name: string;
}

/** The name of each, with as much of its path in front as tells it from others of that name. */
export function distinctPaths(all: readonly NamedPath[]): string[] {
  const names = all.map(({ name }) => name);
  const endOf = (at: number, length: number) => all[at]!.path.split('/').slice(-length).join('/');

  for (let open = [...all.keys()]; open.length > 0; ) {
    const sameNames = [...groupedBy(open, (at) => comparable(names[at]!)).values()];
    const clashing = sameNames.filter((same) => same.some((at) => all[at]!.path !== all[same[0]!]!.path)).flat();

    open = [];
    for (const at of clashing) {
      const longer = endOf(at, names[at]!.split('/').length + 1);
      if (longer.length <= names[at]!.length) continue;
      names[at] = longer;
      open.push(at);
    }
  }
  return names;
}
