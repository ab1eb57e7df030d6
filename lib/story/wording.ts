const QUOTES = /["‘’‚‛“”„‟«»‹›ʼ＂＇]/g;

/** All but printable ASCII with single spaces between its words and no double quote. */
const UNUSUAL = /[^ !#-~]|^ | $| {2}/;

/** The form in which ids, names and step texts are compared: no letter case, runs of space or styles of quote. */
export function comparable(text: string): string {
  if (!UNUSUAL.test(text)) return text.toLowerCase();

  const spaced = text.replace(QUOTES, "'").replace(/\s+/g, ' ').trim();
  // Through upper case, so that ß meets SS and ς meets σ. Not NFKC, which would take x² for x2.
  return /^[ -~]*$/.test(spaced)
    ? spaced.toLowerCase()
    : spaced.normalize('NFD').toLowerCase().toUpperCase().toLowerCase().normalize('NFC');
}

/** The same for two scenarios exactly if they have the same story and name. */
export const scenarioKey = (story: string, name: string): string => `${comparable(story)}\n${comparable(name)}`;

// A mark that stands alone is a value, as in `git add .`, but French puts a space before its semicolon.
const CLOSING_MARK = /(?<=[^ .,;])(?:\.?[,;]|[.。．，、；])$| ;$/;

/** The form in which a requirement's names and step texts are compared with a test's: also no closing mark. */
export const wordingOf = (text: string): string => comparable(text).replace(CLOSING_MARK, '');

export const withoutClosingMark = (text: string): string => text.replace(CLOSING_MARK, '');
