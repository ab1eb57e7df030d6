// Decides what `corejet accept` records, and what it leaves.
import { InputError } from '../../base/input-error.ts';
import { suggestion } from '../../base/nearest.ts';
import type { Catalogue } from '../../catalogue/model.ts';
import { comparable } from '../../story/wording.ts';
import { storiesNamed } from '../scope.ts';
import type { Finding } from './compare.ts';
import type { Lock } from './format.ts';

/** The stories or epics whose losses are accepted, and the names that narrow them. */
export interface Accepting {
  readonly stories: readonly string[];
  readonly names: readonly string[];
}

export interface Acceptance {
  readonly lock: Lock;
  readonly gains: readonly Finding[];
  readonly losses: readonly Finding[];
  /** The losses that were not asked for. Their entries stay as they were. */
  readonly left: readonly Finding[];
  /** Those that were asked for, and that the results say nothing of. */
  readonly notJudged: readonly Finding[];
}

/** A scenario that was renamed may be asked for by either name. */
const sidesOf = ({ before, now }: Finding) => [before, now].filter((side) => side !== undefined);

/** As for `run`, a name stands for the scenarios that have it, or else for those that have it in theirs. */
function withName(name: string, findings: readonly Finding[]): Finding[] {
  const key = comparable(name);
  const those = (fits: (text: string) => boolean) =>
    findings.filter((finding) => sidesOf(finding).some((side) => fits(comparable(side.name))));

  const found = [those((text) => text === key), those((text) => text.includes(key))].find((some) => some.length > 0);
  if (found) return found;
  const known = new Set(findings.flatMap(sidesOf).map((side) => side.name));
  throw new InputError(`--name "${name}" matches nothing that is done or was. ${suggestion(name, [...known])}`);
}

function askedFor(findings: readonly Finding[], catalogue: Catalogue, { stories, names }: Accepting): Set<Finding> {
  const recorded = findings.flatMap(({ before }) => before?.story ?? []);
  const ids = new Set(stories.flatMap((word) => storiesNamed(word, catalogue, recorded)).map(comparable));
  const ofStories = findings.filter((finding) => sidesOf(finding).some(({ story }) => ids.has(comparable(story))));
  return new Set(names.length > 0 ? names.flatMap((name) => withName(name, ofStories)) : ofStories);
}

export function accepted(findings: readonly Finding[], catalogue: Catalogue, accepting: Accepting): Acceptance {
  const asked = askedFor(findings, catalogue, accepting);
  const isLoss = ({ kind }: Finding) => kind === 'lapse' || kind === 'weaker';
  const staysAsItIs = (finding: Finding) => finding.kind === 'not judged' || (isLoss(finding) && !asked.has(finding));

  return {
    lock: findings.flatMap((finding) => (staysAsItIs(finding) ? finding.before : finding.after) ?? []),
    gains: findings.filter(({ kind }) => kind === 'gain'),
    losses: findings.filter((finding) => isLoss(finding) && asked.has(finding)),
    left: findings.filter((finding) => isLoss(finding) && !asked.has(finding)),
    notJudged: findings.filter((finding) => finding.kind === 'not judged' && asked.has(finding)),
  };
}
