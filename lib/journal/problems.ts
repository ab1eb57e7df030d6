// Problems that a test process and the runner may both come across, in the same words.
import { parse, sep } from 'node:path';
import { portable } from '../base/paths.ts';
import type { Problem } from '../results/results.ts';
import { failureOf } from '../story/failure.ts';
import type { TestInfo } from '../story/result.ts';

type Placed = Pick<TestInfo, 'story' | 'name' | 'file' | 'line' | 'source'>;

/** The glob that leaves out a built file and its like: the folder where its path leaves its source's, or its ending. */
function exclusionOf(built: string, source: string): string {
  const sourceFolders = parse(source).dir.split(sep);
  const folder = parse(built)
    .dir.split(sep)
    .find((name, at) => name !== sourceFolders[at]);
  return `!**/${folder ? `${folder}/**` : `*${parse(built).ext}`}`;
}

/** The problem if one of two story files looks like the other one compiled. All that one glob mends share an id. */
function builtCopy(files: readonly string[], twice: string): Problem | undefined {
  const built = files.find((file) => /\.[cm]?jsx?$/.test(file));
  const source = files.find((file) => /\.[cm]?tsx?$/.test(file));
  if (!built || !source || parse(built).name !== parse(source).name) return undefined;

  const exclusion = exclusionOf(built, source);
  const stories = JSON.stringify(['**/*.story.{ts,mts,js,mjs}', exclusion]);
  const advice = `If the first is built from the second, leave out all such files in package.json: "corejet": { "stories": ${stories} }.`;
  return { id: `built ${exclusion}`, message: `${twice}: ${portable(built)} and ${portable(source)}. ${advice}` };
}

export function twoTests(one: Placed, other: Placed): Problem {
  const twice = `There are two tests for the scenario "${one.name}" of ${one.story}`;
  const places = [one, other].map(({ file, line }) => `${portable(file)}:${line}`).sort();

  // A source map puts a built file's tests into its source, so only the file that was loaded tells them apart.
  const loaded = [one, other].map(({ source, file }) => source ?? file);
  const copy = builtCopy(loaded, twice) ?? builtCopy([one.file, other.file], twice);
  return copy ?? { message: `${twice}: ${places.join(' and ')}.` };
}

export const runsNoStory = (file: string): Problem => ({
  message: `${portable(file)} runs no story. Pass its stories to run(): run(story('S1').scenario(…)).`,
});

/** What to do about an error from loading, where its own words do not say. */
export function adviceFor(error: string): string {
  if (/ERR_(UNKNOWN_FILE_EXTENSION|UNSUPPORTED_TYPESCRIPT_SYNTAX)/.test(error))
    return '\nTo load TypeScript, start Node with --import corejet/register.';
  if (/:1:0: ERROR: Unexpected "\ufffd"/.test(error)) return '\nThat file seems to be UTF-16. Save it as UTF-8.';
  return /Top-level await .*"cjs"/.test(error) ? '\nName the file .mts, or set "type": "module" in package.json.' : '';
}

export function failedToLoad(file: string, error: unknown): Problem {
  const { message, stack } = failureOf(error);
  return { message: `${portable(file)} failed to load: ${message}${adviceFor(Object(error).code + message)}`, stack };
}
