import { decode } from '../base/decode.ts';
import { InputError, lineAt } from '../base/input-error.ts';
import { readFile } from '../base/input-files.ts';
import { portable } from '../base/paths.ts';
import { type Warning, warningAt } from '../base/warnings.ts';
import type { Place, Scenario, Story } from '../catalogue/model.ts';
import { linesOf, type ReadingOptions, read } from '../catalogue/text/read.ts';
import type { FoundScenario } from '../catalogue/text/scenarios.ts';
import { isFeature } from './specs/layout.ts';

export interface CriteriaOptions extends ReadingOptions {
  /** The file that the text is part of. Without one, it is a field of the story's ticket. */
  readonly file?: string;
}

/** What each story was read from, by its list of scenarios, which a copy of the story shares. */
const texts = new WeakMap<Story['scenarios'], { text: string; options: CriteriaOptions }>();

export const sourceTextOf = (story: Story) => texts.get(story.scenarios);

const fieldOf = ({ isCriteria }: CriteriaOptions) => (isCriteria ? 'its criteria' : 'its description');

function warningOf(id: string, options: CriteriaOptions, line: number, reason: string): Warning {
  if (options.file) return warningAt(options.file, line, reason);
  return { message: `${id}: line ${line} of ${fieldOf(options)}: ${reason}`, source: id, line };
}

export function problemOf({ line, reason }: InputError, { file }: CriteriaOptions = {}): string {
  if (file) return `${file}${line ? `:${line}` : ''}: ${reason}`;
  return `${line ? `line ${line} of ` : ''}its criteria: ${reason}`;
}

/** Each scenario reaches to the next, and the story's heading to the first. */
function withPlaces(
  { file, line }: Place,
  found: readonly FoundScenario[],
  lastLine: number,
): Pick<Story, 'place' | 'scenarios'> {
  const starts = [...new Set(found.map(({ start }) => start.line.number))];
  const ends = new Map(starts.map((start, at) => [start, (starts[at + 1] ?? lastLine + 1) - 1]));

  const scenarios = found.map(({ scenario, start }): Scenario => {
    const first = start.line.number;
    return { ...scenario, place: { file, line: first, extents: [[first, ends.get(first)!]] } };
  });
  return { place: { file, line, extents: [[line, (starts[0] ?? line + 1) - 1]] }, scenarios };
}

function readInto(story: Omit<Story, 'steps' | 'scenarios'>, text: string, options: CriteriaOptions): Story {
  try {
    const { background, found, lineWarnings, mistakes } = read(linesOf(text, options), options);
    const [mistake, ...further] = mistakes;
    const own = [...further, ...lineWarnings].map(({ line, reason }) => warningOf(story.id, options, line!, reason));
    const warnings = [...(story.warnings ?? []), ...own];
    const scenarios = found.map(({ scenario }) => scenario);
    const lastLine = (options.firstLine ?? 1) + lineAt(text, text.length) - 1;
    return {
      ...story,
      ...(mistake && { problem: problemOf(mistake, options) }),
      ...(warnings.length > 0 && { warnings }),
      steps: scenarios.length > 0 ? background : [],
      scenarios,
      ...(options.file && story.place && withPlaces(story.place, found, lastLine)),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...story, steps: [], scenarios: [], problem: problemOf(error, options) };
  }
}

/** Gives a story the background and scenarios of a text. What cannot be read gives it a `problem`. */
export function withCriteria(story: Omit<Story, 'steps' | 'scenarios'>, text: string, options: CriteriaOptions): Story {
  const whole = readInto(story, text, options);
  texts.set(whole.scenarios, { text, options });
  return whole;
}

const LARGEST_MARKDOWN = 8 * 1024 * 1024;
const UNREAD_FEATURE = 'It is not read with its folder. Write its ending in lower case, or name it as a source.';
const UNREAD_STEPS =
  'These steps are not used, because the folder stands for its feature files. Name this file as a source, or exclude it.';

function lineOfFirstSteps(bytes: Buffer): number | undefined {
  const { found, parts } = read(linesOf(decode(bytes), {}), {});
  const unreadable = [...parts.refused.keys()].find(({ header }) => header);
  return (found.find(({ scenario }) => scenario.steps.length > 0)?.start ?? unreadable?.header)?.line.number;
}

/** The warning for a file that is not read with its folder. Markdown gets one only if it holds steps. */
export function warningOfUnreadSteps(path: string): Warning | undefined {
  if (isFeature(path)) return warningAt(portable(path), undefined, UNREAD_FEATURE);
  try {
    const line = readFile(path, lineOfFirstSteps, LARGEST_MARKDOWN);
    return line === undefined ? undefined : warningAt(portable(path), line, UNREAD_STEPS);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return warningAt(portable(path), error.line, `It is not used, and may hold steps. ${error.reason}`);
  }
}
