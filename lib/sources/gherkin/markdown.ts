// Markdown with Gherkin: https://github.com/cucumber/gherkin/blob/main/MARKDOWN_WITH_GHERKIN.md
// Gherkin's own matcher for it drops a misspelt step, or a row with a cell of "-", in silence. So the text is rewritten
// as plain Gherkin, line for line, and what is left out can be named.
import { quoted } from '../../base/input-error.ts';
import { type Warning, warningAt } from '../../base/warnings.ts';
import { keywordIn, recogniserFor } from '../../catalogue/text/keywords.ts';
import { dialectOf, isHeadedBy } from './mistakes.ts';

const HEADING = /^#{1,6}\s+/;
const BULLET = /^[*+-]\s*/;
const MARKER = /^(?:#{1,6}|[*+-]|\d+[.)])\s+/;
const TAG = /`(@[^`]+)`/g;
const TABLE_ROW = /^\s{2,5}\|/;
const SENTENCE_END = /[.!?。]$/;
const TABLE_RULER = /^\|(\s*:?-+:?\s*\|)+$/;

const ADVICE = 'Write "## Scenario: …" and "* Given …", and indent a table by two spaces.';

/** The index of the line that closes the code block which opens at `start`, if one does. */
function endOfBlock(lines: readonly string[], start: number, fence: string): number | undefined {
  for (let at = start + 1; at < lines.length; at++) if (lines[at]!.trim() === fence) return at;
  return undefined;
}

/** A `.feature.md` file as plain Gherkin. Every line keeps its number. */
export function plainGherkin(markdown: string, source: string): { text: string; warnings: Warning[] } {
  const lines = markdown.split('\n');
  const { feature, rule, background, scenario, scenarioOutline, examples, given, when, then, and, but } =
    dialectOf(lines);
  const headings = [feature, rule, background, scenario, scenarioOutline, examples].flat();
  const steps = [given, when, then, and, but].flat().filter((keyword) => keyword !== '* ');
  const english = recogniserFor(undefined, 1);

  const plain: string[] = [];
  const warnings: Warning[] = [];
  // What the last line that is not blank was.
  let above: 'step' | 'examples' | 'row' | 'other' = 'other';

  while (plain.length < lines.length) {
    const at = plain.length;
    const line = lines[at]!;
    const text = line.trim();
    const title = HEADING.test(text) ? text.replace(HEADING, '') : '';
    const item = BULLET.test(text) ? text.replace(BULLET, '') : '';
    const fence = /^`{3,}(?=[^`]*$)/.exec(text)?.[0];
    const end = fence && endOfBlock(lines, at, fence);
    const isInSteps: boolean = above === 'step' || above === 'row';

    if (text === '' || (TABLE_RULER.test(text) && above === 'row' && !lines[at - 2]?.includes('|'))) {
      plain.push('');
    } else if (end && isInSteps) {
      plain.push(line.replace(fence, '"""'));
      for (const each of lines.slice(at + 1, end)) plain.push(each.replace('"""', '\\"\\"\\"'));
      plain.push('"""');
    } else if (fence && isInSteps) {
      // Gherkin refuses a doc string that is never closed.
      return { text: [...plain, '"""'].join('\n'), warnings };
    } else if (isHeadedBy(title, headings)) {
      plain.push(title);
      above = isHeadedBy(title, examples) ? 'examples' : 'other';
    } else if (steps.some((keyword) => item.startsWith(keyword))) {
      plain.push(item);
      above = 'step';
    } else if (TABLE_ROW.test(line) && above !== 'other') {
      plain.push(text);
      above = 'row';
    } else if (text.replace(TAG, '').trim() === '') {
      plain.push(text.replace(TAG, '$1 '));
    } else if (/^#\s*language\s*:/.test(text)) {
      plain.push(text);
    } else {
      const continuesSteps = above !== 'other' && /^([*+-]\s|\|)/.test(text);
      const hasKeyword = MARKER.test(text) && keywordIn(text.replace(MARKER, ''), english);
      // Markdown shows a line straight under a step as the rest of that step.
      const isWrappedStep = above === 'step' && !title && !text.startsWith('<!--') && plain[at - 1] !== '';
      const lacksBullet = isInSteps && !SENTENCE_END.test(text) && steps.some((keyword) => text.startsWith(keyword));
      if (continuesSteps || hasKeyword || isWrappedStep || lacksBullet || /^Then\s/.test(text)) {
        warnings.push(warningAt(source, at + 1, `Markdown with Gherkin skips ${quoted(text)} as prose. ${ADVICE}`));
      }
      do plain.push('');
      while (end && plain.length <= end);
      // Prose may stand between a step and its table or doc string, and a heading may not.
      if (title) above = 'other';
    }
  }

  // Without a heading that says "Feature:", the first line is the feature's name.
  const first = lines.findIndex((line, at) => line.trim() !== '' && !/^[@#]/.test(plain[at]!));
  if (plain[first] === '' && !plain.some((line) => isHeadedBy(line, feature))) {
    plain[first] = `${feature[0]}: ${lines[first]!.trim().replace(HEADING, '')}`;
  }
  return { text: plain.join('\n'), warnings };
}
