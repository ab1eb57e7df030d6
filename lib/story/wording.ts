const QUOTES = /["‘’‚‛“”„‟«»‹›ʼ＂＇]/g;

/** The form in which ids, names and step texts are compared: no letter case, runs of space or styles of quote. */
export function comparable(text: string): string {
  const spaced = text.replace(QUOTES, "'").replace(/\s+/g, ' ').trim();
  // Through upper case, so that ß meets SS and ς meets σ. Not NFKC, which would take x² for x2.
  return /^[ -~]*$/.test(spaced)
    ? spaced.toLowerCase()
    : spaced.normalize('NFD').toLowerCase().toUpperCase().toLowerCase().normalize('NFC');
}

/** The same for a test and a requirement exactly if they are the same scenario. */
export const scenarioKey = (story: string, name: string): string => `${comparable(story)}\n${comparable(name)}`;
