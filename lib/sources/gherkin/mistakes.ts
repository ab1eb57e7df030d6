// Gherkin refuses a whole file for one mistake. This reads the file again without the scenario that has it.
import { dialects } from '@cucumber/gherkin';
import { distance } from 'fastest-levenshtein';
import { InputError } from '../../base/input-error.ts';

/** Each one costs another parse of the file. */
const MOST_MISTAKES = 20;

export function dialectOf(lines: readonly string[]) {
  const first = lines.find((line) => !/^\s*(#(?!\s*language\s*:).*)?$/.test(line));
  const code = /^\s*#\s*language\s*:\s*([\w-]+)\s*$/.exec(first ?? '')?.[1] ?? 'en';
  return dialects[Object.hasOwn(dialects, code) ? code : 'en']!;
}

export const isHeadedBy = (text: string, keywords: readonly string[]): boolean =>
  keywords.some((keyword) => text.startsWith(`${keyword}:`));

/** The indexes of the lines that start with one of these keywords, outside doc strings. */
function headingsIn(lines: readonly string[], keywords: readonly string[]): number[] {
  let fence: string | undefined;
  return lines.flatMap((line, at) => {
    const text = line.trim();
    if (!fence) fence = /^("""|```)/.exec(text)?.[0];
    else if (text.startsWith(fence)) fence = undefined;
    return !fence && isHeadedBy(text, keywords) ? at : [];
  });
}

/** Where the scenario that has this line starts and ends, with its tags. It is undefined if that is in doubt. */
function scenarioAround(lines: readonly string[], at: number): [start: number, end: number] | undefined {
  const { scenario, scenarioOutline, rule, background } = dialectOf(lines);
  const keywords = [...scenario, ...scenarioOutline, ...rule, ...background];
  const headings = headingsIn(lines, keywords);
  const own = headings.findLast((each) => each <= at);
  if (own === undefined || at >= lines.length) return undefined;
  if (!isHeadedBy(lines[own]!.trim(), [...scenario, ...scenarioOutline])) return undefined;

  // A misspelt heading or tag belongs to what follows, and must not take the scenario above with it.
  const text = lines[at]!.trim();
  const isNear = (keyword: string) =>
    distance(text.slice(0, keyword.length).toLowerCase(), keyword.toLowerCase()) <= keyword.length / 4;
  const indentOf = (line = '') => line.search(/\S/);
  const firstStep = lines.slice(own + 1).find((line) => /^\s*[^\s#]/.test(line));
  const isOutdented = indentOf(lines[at]) < indentOf(firstStep);
  if (text.startsWith('@') || keywords.some(isNear) || isOutdented) return undefined;

  const withTags = (heading: number) => lines.slice(0, heading).findLastIndex((line) => /^\s*[^\s#@]/.test(line)) + 1;
  const next = headings.find((each) => each > at);
  return [withTags(own), next === undefined ? lines.length : withTags(next)];
}

/**
 * Gives what `parse` makes of the readable scenarios, and the mistakes in the others. Throws a mistake that is not
 * clearly in one scenario.
 */
export function withoutUnreadable<Parsed>(text: string, parse: (text: string) => Parsed) {
  const mistakes: InputError[] = [];
  for (let rest = text; ; ) {
    try {
      return { parsed: parse(rest), mistakes };
    } catch (error) {
      if (!(error instanceof InputError) || mistakes.length === MOST_MISTAKES) throw error;

      // A doc string that is never closed is reported at the end of the file, which is in no scenario.
      const lines = rest.trimEnd().split('\n');
      const span = scenarioAround(lines, error.line! - 1);
      if (!span) throw error;
      mistakes.push(error);
      rest = lines.fill('', ...span).join('\n');
    }
  }
}
