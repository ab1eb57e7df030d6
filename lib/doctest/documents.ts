import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { decode } from '../base/decode.ts';
import { InputError } from '../base/input-error.ts';
import { findFiles, readFile } from '../base/input-files.ts';
import { portable } from '../base/paths.ts';
import { warnAt } from '../base/warnings.ts';
import { counted } from '../base/words.ts';
import type { Example, ExampleGroup, Options } from './example.ts';
import { exampleGroupsOf } from './find-examples.ts';
import { isSource } from './passages.ts';

export interface Document {
  readonly name: string;
  /** Its imports are relative to this. */
  readonly file: string;
  /** Whether its examples see the exports of `file`. */
  readonly isModule: boolean;
  readonly groups: readonly ExampleGroup[];
}

export interface Found {
  readonly documents: readonly Document[];
  /** Whether a file or glob has only optional examples. Then ALL_EXAMPLES is on from the start. */
  readonly needsAll: boolean;
}

const IN_FOLDER = '**/*.{md,mdx,markdown,ts,mts,cts,js,mjs,cjs}';
const ADVICE = 'An example starts with "> " or ends with "//=> value", and in Markdown it stands in a js or ts fence.';

function read(file: string): Document {
  const groups = readFile(file, (bytes) => exampleGroupsOf(decode(bytes), file));
  return { name: portable(file), file, isModule: isSource(file), groups };
}

/** The documents with examples. Each file that is named must have one, and so must one of those that a glob finds. */
export function documentsOf(patterns: readonly string[], directoryOf: (pattern: string) => string): Found {
  const excluded = patterns.filter((pattern) => pattern.startsWith('!'));
  const documents = new Map<string, Document>();
  let needsAll = false;
  for (const pattern of patterns.filter((each) => !excluded.includes(each))) {
    const directory = directoryOf(pattern);
    const { files } = findFiles([pattern, ...excluded], directory, IN_FOLDER);
    if (files.length === 0) throw new InputError(`No file matches "${pattern}" in ${directory}.`);
    const found = files.map(read).filter(({ groups }) => groups.length > 0);
    const path = resolve(directory, pattern);
    if (found.length === 0 && existsSync(path) && realpathSync(path) === files[0]) {
      throw new InputError(`It has no example. ${ADVICE} A glob in quotes passes over such files.`, {
        source: portable(path),
      });
    }
    if (found.length === 0) throw new InputError(`No file that "${pattern}" matches has an example. ${ADVICE}`);
    if (!found.some(({ groups }) => hasPlainExample(groups))) needsAll = true;
    for (const document of found) documents.set(document.file, document);
  }
  if (documents.size === 0) throw new InputError('Name at least one file or glob.');
  return { documents: [...documents.values()], needsAll };
}

/** Whether any example would run without ALL_EXAMPLES. */
export const hasPlainExample = (groups: readonly ExampleGroup[]): boolean =>
  groups.some(({ examples }) => examples.some(({ isOptional }) => !isOptional));

function warnOfUnchecked({ file, groups }: Document): void {
  const isUnchecked = ({ arrow, isOptional, hasPrompt, options }: Example) =>
    !options.SKIP && (arrow !== undefined || (isOptional && hasPrompt));
  const lines = groups
    .flatMap(({ examples }) => examples.filter(isUnchecked))
    .map(({ arrow, line }) => arrow?.line ?? line);
  if (lines.length === 0) return;

  const [verb, place, them] = lines.length === 1 ? ['is', 'line', 'it'] : ['are', 'lines', 'them'];
  warnAt(
    { file, line: lines[0] },
    `${counted(lines.length, 'example')} ${verb} not checked, on ${place} ${lines.join(', ')}. ` +
      `Run ${them} with --option ALL_EXAMPLES or .options('ALL_EXAMPLES').`,
  );
}

/** The groups of examples to run. It warns of the examples that it leaves out, unless the options ask for that. */
export function chosenGroups(document: Document, { ALL_EXAMPLES }: Options): readonly ExampleGroup[] {
  if (ALL_EXAMPLES) return document.groups;
  if (ALL_EXAMPLES === undefined) warnOfUnchecked(document);

  const plain = (examples: readonly Example[]) =>
    examples
      .filter(({ isOptional }) => !isOptional)
      .map((example) => ({ ...example, arrow: undefined, fault: undefined }));
  return document.groups
    .map(({ name, examples }) => ({ name, examples: plain(examples) }))
    .filter(({ examples }) => examples.length > 0);
}
