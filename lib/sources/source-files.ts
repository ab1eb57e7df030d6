import { existsSync, realpathSync, statSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { InputError } from '../base/input-error.ts';
import { findFiles } from '../base/input-files.ts';
import { portable } from '../base/paths.ts';
import { placeOf, SPECS_IN_FOLDER, withoutCompanions } from './specs/layout.ts';

export const KINDS =
  'A source is "jira", "github", a folder of features or specs, or a .xml, .csv, .feature, .md, .ts or .js file.';

interface SourceFiles {
  readonly files: readonly string[];
  /** The folders of the OpenSpec changes in it that are not archived, whether they count or not. */
  readonly changes: readonly string[];
}

/** The files that a path or glob stands for. A folder stands for its feature files, or else for its Markdown. */
export function filesOf(source: string, excluded: readonly string[], directory: string): SourceFiles {
  const path = resolve(directory, source);
  const exists = existsSync(path);
  const isFolder = exists && statSync(path).isDirectory();

  const find = (inFolder: string | string[]) => findFiles([source, ...excluded], directory, inFolder).files;
  let found = find('**/*.feature');
  if (exists && !isFolder) return { files: found, changes: [] };
  if (isFolder && found.length === 0) found = find(SPECS_IN_FOLDER);

  // What was found has its links resolved, so what it is compared with must too.
  const base = existsSync(directory) ? realpathSync(directory) : directory;
  const files = withoutCompanions(found, isFolder ? realpathSync(path) : resolve(base, source));
  const changes = found
    .flatMap((file) => placeOf(file)?.change ?? [])
    .filter((each) => !/\/archive\/[^/]+$/.test(each));
  if (files.length > 0) return { files, changes };

  if (/^https?:/.test(source)) throw new InputError(`${KINDS} Jira's address goes in the setting "jira.url".`);
  const refusal = (reason: string) => new InputError(reason, { source: portable(path) });
  if (changes[0])
    throw refusal(`It holds only OpenSpec changes. Name each that counts, as in ${portable(changes[0])}.`);
  if (isFolder || found.length > 0) throw refusal('It holds no .feature file and no spec file.');
  throw refusal(`There is no such file.${extname(path) ? '' : ` ${KINDS}`}`);
}
