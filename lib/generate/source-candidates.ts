import { closeSync, openSync, readSync } from 'node:fs';
import { join, posix } from 'node:path';
import { groupedBy } from '../base/grouped.ts';
import { Columns } from '../sources/csv/columns.ts';
import { FEATURES_IN_FOLDER, isFeature, onlyRequirementFiles, specLocationOf } from '../sources/specs/layout.ts';

/** What may be a source, to judge by its name and its first lines. Paths are relative to the root. */
export interface Candidate {
  /** A folder or a file. */
  readonly path: string;
  readonly files: readonly string[];
  /** For a folder, the glob of its files. */
  readonly pattern?: string;
  /** It is meant to hold requirements, so it is named if it cannot be read. Others count only if they hold some. */
  readonly isCertain: boolean;
}

const HIDDEN = /(^|\/)\.(?!(kiro|specify|openspec)\/)[^/]+\//;
const SAMPLES = /(^|\/)(_*fixtures?_*|test-?data|vendor|third[-_]party|templates?)(\/|$)/i;
const EXPORT_NAME = /(jira|backlog|requirements|stories)[^/]*\.xlsx$/i;

function startOf(path: string): string {
  const start = Buffer.alloc(4096);
  try {
    const file = openSync(path, 'r');
    readSync(file, start);
    closeSync(file);
  } catch {
    return '';
  }
  // Without its zeros, UTF-16 shows its Latin letters.
  return start.toString('latin1').replaceAll('\0', '');
}

/** The file may be unreadable further down, and its encoding is not known, so this goes by the cells alone. */
function hasExportHeader(start: string): boolean {
  const lines = `${start}\n${Buffer.from(start, 'latin1')}`.replace(/^(ï»¿|ÿþ|þÿ)/, '').split(/[\r\n]+/);

  return lines.some((line) => {
    const columns = new Columns(line.split(/[,;\t|]/));
    return columns.has('id') && (columns.has('criteria') || columns.tracker !== undefined);
  });
}

const single = (file: string, isCertain: boolean): Candidate => ({ path: file, files: [file], isCertain });

function featureFolders(files: readonly string[]): Candidate[] {
  const features = files.filter(isFeature);
  const homeOf = (file: string) => /^(.*?\/)??features(?=\/)/i.exec(file)?.[0] ?? posix.dirname(file);
  const homes = [...new Set(features.map(homeOf))].sort();
  const outermost = (file: string) => homes.find((home) => file.startsWith(`${home}/`)) ?? '.';

  return [...groupedBy(features, outermost)].flatMap(([path, own]) =>
    path === '.'
      ? own.map((file) => single(file, true))
      : {
          path,
          files: own,
          pattern: own.some((file) => file.endsWith('.md')) ? FEATURES_IN_FOLDER : '**/*.feature',
          isCertain: true,
        },
  );
}

function specFolders(files: readonly string[], root: string): Candidate[] {
  const markdown = files.filter(
    (file) => file.endsWith('.md') && !isFeature(file) && !/(^|\/)\.?openspec\/changes\//.test(file),
  );
  const homeOf = (file: string) => /^(.*?\/)??(specs|requirements)(?=\/)/.exec(file)?.[0] ?? '';

  return [...groupedBy(markdown, homeOf)].flatMap(([path, own]) => {
    if (path === '')
      return own.filter((file) => /(^|\/)(spec|requirements)\.md$/i.test(file)).map((file) => single(file, false));

    const whole = own.map((file) => join(root, file));
    const specs = new Set(onlyRequirementFiles(whole, join(root, path)));
    const isCertain = whole.some((file) => (specLocationOf(file)?.tool ?? 'unknown') !== 'unknown');
    return { path, files: own.filter((file) => specs.has(join(root, file))), pattern: '**/*.md', isCertain };
  });
}

function exportedFiles(files: readonly string[], root: string): Candidate[] {
  // A report holds a catalogue too, and the results beside it give it away.
  const isReport = (file: string) => files.includes(posix.join(posix.dirname(file), 'results.json'));

  return files.flatMap((file) => {
    if (/\.[ct]sv$/i.test(file)) return single(file, hasExportHeader(startOf(join(root, file))));
    const isCatalogue = /\.xml$/i.test(file) && startOf(join(root, file)).includes('<requirementscatalogue');
    return (isCatalogue && !isReport(file)) || EXPORT_NAME.test(file) ? single(file, true) : [];
  });
}

/** The candidates among a project's files, and apart from them those that are in a folder of samples. */
export function candidatesAmong(files: readonly string[], root: string) {
  const visible = files.filter((file) => !HIDDEN.test(file));
  const all = [...featureFolders(visible), ...specFolders(visible, root), ...exportedFiles(visible, root)];
  return {
    candidates: all.filter(({ path }) => !SAMPLES.test(path)),
    samples: all.filter(({ path, isCertain }) => isCertain && SAMPLES.test(path)),
  };
}
