import { decode } from '../base/decode.ts';
import { InputError } from '../base/input-error.ts';
import { readFile } from '../base/input-files.ts';
import { portable } from '../base/paths.ts';
import { type Warning, warningAt } from '../base/warnings.ts';
import { linesOf, read } from '../catalogue/text/read.ts';

const LARGEST = 8 * 1024 * 1024;
const UNUSED =
  'These steps are not used, because the folder stands for its feature files. Name this file as a source, or exclude it.';

function lineOfFirstSteps(bytes: Buffer): number | undefined {
  const { found, parts } = read(linesOf(decode(bytes), {}), {});
  const unreadable = [...parts.refused.keys()].find(({ header }) => header);
  return (found.find(({ scenario }) => scenario.steps.length > 0)?.start ?? unreadable?.header)?.line.number;
}

/** The warning for a Markdown file beside feature files, if it holds steps. */
export function warningOfSteps(path: string): Warning | undefined {
  try {
    const line = readFile(path, lineOfFirstSteps, LARGEST);
    return line === undefined ? undefined : warningAt(portable(path), line, UNUSED);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return warningAt(portable(path), error.line, `It is not used, and may hold steps. ${error.reason}`);
  }
}
