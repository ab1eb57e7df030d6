/** Two texts, by their places in their lists. `score` runs from 0, for nothing in common, to 1. */
interface SimilarPair {
  readonly left: number;
  readonly right: number;
  readonly score: number;
}

// These limits keep the time linear in the number of texts. Comparing all with all would be quadratic.
const MOST_LOOKUPS = 1000;
const MOST_CANDIDATES = 8;

/** Every run of three characters, which serves also for scripts that put no space between words. */
function trigramsOf(text: string): Set<string> {
  const padded = ` ${text} `;
  const trigrams = new Set<string>();
  for (let at = 0; at + 3 <= padded.length; at++) trigrams.add(padded.slice(at, at + 3));
  return trigrams;
}

/** Dice's coefficient. */
function scoreOf(one: ReadonlySet<string>, other: ReadonlySet<string>): number {
  let shared = 0;
  for (const trigram of one) if (other.has(trigram)) shared++;
  return (2 * shared) / (one.size + other.size);
}

/** For each trigram or word, the places of the texts that have it. */
export function invertedIndexOf(texts: readonly ReadonlySet<string>[]): Map<string, number[]> {
  const index = new Map<string, number[]>();
  for (const [at, trigrams] of texts.entries()) {
    for (const trigram of trigrams) if (!index.get(trigram)?.push(at)) index.set(trigram, [at]);
  }
  return index;
}

/** The places of the texts that have most of these trigrams. Rare ones say most, so they are looked up first. */
function candidatesFor(trigrams: ReadonlySet<string>, index: ReadonlyMap<string, number[]>): number[] {
  const lists = Array.from(trigrams, (trigram) => index.get(trigram) ?? []);
  lists.sort((one, other) => one.length - other.length);

  const hits = new Map<number, number>();
  let lookups = 0;
  for (const places of lists) {
    lookups += places.length;
    if (lookups > MOST_LOOKUPS) break;
    for (const at of places) hits.set(at, (hits.get(at) ?? 0) + 1);
  }

  const ranked = [...hits].sort((one, other) => other[1] - one[1]);
  return ranked.slice(0, MOST_CANDIDATES).map(([at]) => at);
}

/** For each text on the left, the few on the right that are most like it. The most alike come first. */
export function similarPairs(lefts: readonly string[], rights: readonly string[]): SimilarPair[] {
  const others = rights.map(trigramsOf);
  const index = invertedIndexOf(others);

  const all = lefts.flatMap((text, left) => {
    const own = trigramsOf(text);
    return candidatesFor(own, index).map((right) => ({ left, right, score: scoreOf(own, others[right]!) }));
  });

  const distance = ({ left, right }: SimilarPair) => Math.abs(left - right);
  return all.sort((one, other) => other.score - one.score || distance(one) - distance(other));
}
