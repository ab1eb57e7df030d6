import { InputError } from '../base/input-error.ts';
import { findFiles, readFile } from '../base/input-files.ts';
import { portable } from '../base/paths.ts';
import { warn } from '../base/terminal.ts';
import { type Warning, warningAt } from '../base/warnings.ts';
import type { JunitFile } from '../results/junit/read.ts';
import type { RunRecord } from '../results/results.ts';
import type { Settings } from '../settings/settings.ts';
import { notRun } from '../story/result.ts';
import { staleWarnings } from './staleness.ts';

/** What `--import-junit` or its setting brings to a run. */
export interface Imports extends JunitFile {
  readonly files: readonly string[];
  readonly warnings: readonly Warning[];
}

/** Reads the JUnit files that paths, folders and globs name. Each of those must give at least one test. */
export async function readImports(settings: Settings): Promise<Imports | undefined> {
  if (!settings.importJunit) return undefined;
  const { sources: patterns, directory, isOverride } = settings.importJunit;
  const origin = isOverride ? '--import-junit' : 'The setting importJunit';
  const { parseJunit } = await import('../results/junit/read.ts');

  const exclusions = patterns.filter((pattern) => pattern.startsWith('!'));
  const wanted = patterns.filter((pattern) => !exclusions.includes(pattern));
  if (wanted.length === 0) throw new InputError(`${origin} only leaves files out. Name some to read too.`);

  const read = new Map<string, JunitFile | undefined>();
  for (const pattern of wanted) {
    const refusal = (reason: string) => new InputError(`${origin} "${pattern}" ${reason}`);
    const { files } = findFiles([pattern, ...exclusions], directory, '**/*.xml');
    if (files.length === 0) throw refusal('matches no file. Run the tests that write it first.');

    for (const file of files.filter((each) => !read.has(each))) {
      const content = readFile(file, (bytes) => parseJunit(bytes, portable(file, settings.root)));
      if (!content) warn(`${portable(file)} is corejet's own, so it is not imported.`);
      read.set(file, content);
    }

    const found = files.flatMap((file) => read.get(file) ?? []);
    if (found.length === 0) throw refusal("matches only corejet's own files. Name what the other runner wrote.");
    if (found.every(isEmpty)) throw refusal('matches only files that hold no test.');
  }

  const files = [...read.keys()].filter((file) => read.get(file));
  const contents = files.map((file) => read.get(file)!);
  const empty = files.filter((file) => isEmpty(read.get(file)!));
  return {
    files,
    tests: contents.flatMap(({ tests }) => tests),
    errors: contents.flatMap(({ errors }) => errors),
    warnings: [
      ...empty.map((file) => warningAt(portable(file, settings.root), undefined, 'It holds no test.')),
      ...staleWarnings(files, settings),
    ],
  };
}

const isEmpty = ({ tests, errors }: JunitFile) => tests.length + errors.length === 0;

export function withImports(run: RunRecord, imports: Imports | undefined): RunRecord {
  if (!imports) return run;
  return {
    ...run,
    tests: [...run.tests, ...imports.tests],
    errors: [...run.errors, ...imports.errors],
    warnings: [...(run.warnings ?? []), ...imports.warnings],
  };
}

/** Only which tests there are, for a command that does not ask how they went. */
export function namesOnly(imports: Imports | undefined): Imports | undefined {
  return (
    imports && { ...imports, errors: [], tests: imports.tests.map((test) => ({ ...test, ...notRun('unselected') })) }
  );
}
