import { type compile, dialects } from '@cucumber/gherkin';
import { distance } from 'fastest-levenshtein';
import { InputError, quoted } from '../../base/input-error.ts';
import { type Warning, warningAt } from '../../base/warnings.ts';
import { type Keyword, recogniserFor } from '../../catalogue/text/keywords.ts';
import { KINDS } from '../../story/step.ts';

export type Feature = NonNullable<Parameters<typeof compile>[0]['feature']>;

interface Line {
  readonly text: string;
  readonly number: number;
  readonly keyword?: Keyword;
  /** It starts in lower case, under a line of prose that stops in the middle of a sentence. */
  readonly isWrapped: boolean;
}

interface Described {
  readonly description: string;
  readonly location: { readonly line: number };
}

const ADVICE = 'Write its keyword as Gherkin does ("Given a…", "Scenario: …"), or reword it if it is prose.';
const SHORTEST_WRAPPED_LINE = 50;
const SENTENCE_END = /[.:!?。]$/;

const startsStep = (line?: Line) =>
  line !== undefined && !line.isWrapped && ['given', 'when', 'then'].includes(line.keyword ?? '');

const isStep = (line?: Line) => startsStep(line) || (line?.keyword === 'and' && !line.isWrapped);

/** The lines of a description that have text and are not in a code fence. */
function linesOf({ description, location }: Described, file: readonly string[], language: string): Line[] {
  const inEnglish = recogniserFor(undefined, 1);
  const inLanguage = language === 'en' ? inEnglish : recogniserFor(language, 1);
  const lines: Line[] = [];
  let number = location.line;
  let isFenced = false;
  for (const text of description.split('\n').map((each) => each.trim())) {
    if (!text) continue;
    // Gherkin leaves comments out of a description, so its lines cannot just be counted.
    number = file.indexOf(text, number) + 1;
    if (/^(```|~~~)/.test(text)) isFenced = !isFenced;
    if (isFenced) continue;

    const above = lines.at(-1);
    const isUnderProse = above?.number === number - 1 && !isStep(above) && !SENTENCE_END.test(above.text);
    const continuesSentence = isUnderProse && (above.text.length >= SHORTEST_WRAPPED_LINE || SENTENCE_END.test(text));
    const keyword = (inLanguage(text) ?? inEnglish(text))?.keyword;
    lines.push({ text, number, keyword, isWrapped: continuesSentence && /^\p{Ll}/u.test(text) });
  }
  return lines;
}

/** "Background jobs run at night" is prose, so a keyword without its colon needs steps or a table beneath it. */
function isHeading(line: Line, next: Line | undefined, language: string): boolean {
  if (line.isWrapped) return false;
  if (line.keyword === 'scenario' || line.keyword === 'outline') return true;
  if (/^Scenario( Outline)?($| [^a-z])/.test(line.text) && !SENTENCE_END.test(line.text)) return true;

  const { scenario, scenarioOutline, background, examples } = dialects[language]!;
  const startsWith = (word: string) => line.text.toLowerCase().startsWith(word.toLowerCase());
  if (next?.text.startsWith('|')) return examples.some(startsWith);
  return startsStep(next) && [...scenario, ...scenarioOutline, ...background].some(startsWith);
}

/** "Gvien" or "Givn". The other keywords are too near to everyday words. */
function isMisspeltGiven({ text }: Line): boolean {
  const word = text.split(/\s/, 1)[0]!.toLowerCase();
  if (word.length > 6 || /^give[ns]?$/.test(word)) return false;
  return distance(word, 'given') === 1 || [...word].sort().join('') === 'eginv';
}

/** Under a feature or a rule, one sentence that starts with "Given" is prose. It is a step only if another follows. */
function skippedLines(lines: readonly Line[], takesSteps: boolean, language: string): Line[] {
  let isAfterSkipped = false;
  return lines.filter((line, at) => {
    const next = lines[at + 1];
    const isFollowed = SENTENCE_END.test(line.text) ? startsStep(next) : isStep(next);
    const opensSteps = takesSteps || (isFollowed && next?.keyword !== line.keyword);
    isAfterSkipped =
      isHeading(line, next, language) ||
      (isAfterSkipped && isStep(line)) ||
      (opensSteps && startsStep(line)) ||
      (takesSteps && isMisspeltGiven(line));
    return isAfterSkipped;
  });
}

/** A keyword in the wrong letter case or with a colon, and no sentence. To go on without it could be a false pass. */
function isCertainlyAKeyword({ keyword, text }: Line, takesSteps: boolean): boolean {
  if (keyword === 'scenario' || keyword === 'outline') return true;
  return takesSteps && KINDS.some((kind) => kind === keyword) && /^\p{L}/u.test(text) && !SENTENCE_END.test(text);
}

/** The rules, backgrounds, scenarios and examples of a feature. */
function* nodesIn(children: Feature['children']): Generator<Described> {
  for (const { rule, background, scenario } of children) {
    if (rule) yield* [rule, ...nodesIn(rule.children)];
    if (background) yield background;
    if (scenario) yield* [scenario, ...scenario.examples];
  }
}

/**
 * Gherkin takes a misspelt first step or heading for a description, and the requirement would be lost in silence.
 * Throws an `InputError` for such a line where there is no doubt.
 */
export function descriptionWarnings(feature: Feature, text: string, source: string): Warning[] {
  const described = [feature, ...nodesIn(feature.children)].filter(({ description }) => description);
  if (described.length === 0) return [];

  const file = text.split('\n').map((line) => line.trim());
  const skipped = described
    .flatMap((node) => {
      const lines = skippedLines(linesOf(node, file, feature.language), 'steps' in node, feature.language);
      return lines.map((line) => ({
        ...line,
        isLost: !('tableBody' in node) && isCertainlyAKeyword(line, 'steps' in node),
      }));
    })
    .sort((one, other) => one.number - other.number);
  const reasonFor = (line: Line) => `Gherkin skips ${quoted(line.text)} as a description. ${ADVICE}`;

  const lost = skipped.find(({ isLost }) => isLost);
  if (lost) throw new InputError(reasonFor(lost), { line: lost.number });
  return skipped.map((line) => warningAt(source, line.number, reasonFor(line)));
}
