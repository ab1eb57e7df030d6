import { groupedBy } from '../../base/grouped.ts';
import { counted } from '../../base/words.ts';
import { type JudgedThen, type ProofVerdict, proofSummaryOf, type ScenarioProof } from '../../results/proof.ts';
import type { Results } from '../../results/results.ts';
import { proofReasonsOf, provenPointsText } from '../phrases.ts';
import { locationText, type TextStyle } from './requirement-text.ts';

const MOST_WORDINGS = 3;

interface Use {
  readonly scenario: ScenarioProof;
  readonly step: JudgedThen;
}

/** A background, an outline or a library puts one then into many scenarios. These are its uses, by where it is written. */
function usesByPlace(scenarios: readonly ScenarioProof[], verdict: ProofVerdict): Use[][] {
  const uses = scenarios.flatMap((scenario) =>
    scenario.thens.filter((step) => step.verdict === verdict).map((step) => ({ scenario, step })),
  );
  return [...groupedBy(uses, ({ step }) => `${step.file}:${step.line}`).values()];
}

const byWording = (uses: readonly Use[]): Use[][] => [...groupedBy(uses, ({ step }) => step.text).values()];

const sentence = ({ text }: JudgedThen) => `Then ${text.trim().replace(/\s+/g, ' ')}`;

function scenariosText(uses: readonly Use[]): string {
  const [first, ...others] = new Set(uses.map(({ scenario }) => scenario));
  const title = `${first!.story} › ${first!.name}`;
  return others.length > 0 ? `${title}, and ${counted(others.length, 'more scenario')}` : title;
}

/** A block for each unproven then, with what was tried. */
export function unprovenBlocks(scenarios: readonly ScenarioProof[], style: TextStyle): string[] {
  return usesByPlace(scenarios, 'unproven').map((uses) => {
    const wordings = byWording(uses);
    const lines = wordings.slice(0, MOST_WORDINGS).flatMap((same, at) => {
      const { step } = same[0]!;
      const heading = style.paint('red', `? ${sentence(step)}`);
      const details = [`in ${scenariosText(same)}`, ...proofReasonsOf(step)];
      return [at === 0 ? `${heading} ${locationText(step, style)}` : heading, ...details.map((line) => `  ${line}`)];
    });

    const left = wordings.length - MOST_WORDINGS;
    if (left > 0) lines.push(`… and ${counted(left, 'more wording')} of it, in the report`);
    return lines.join('\n');
  });
}

/** A line for each then that could not be tried, and for each scenario that passed with none to try. */
export function unknownLines(scenarios: readonly ScenarioProof[], style: TextStyle): string[] {
  const wordings = usesByPlace(scenarios, 'unknown').flatMap(byWording);
  const ofThens = wordings.map(([first]) => {
    const { step } = first!;
    return [`○ ${sentence(step)} ${locationText(step, style)}`, ...proofReasonsOf(step)].join(': ');
  });
  const bare = scenarios.filter(({ status, thens }) => status === 'pass' && thens.length === 0);
  return [...ofThens, ...bare.map(({ story, name, reason }) => `○ ${story} › ${name}: ${reason}`)];
}

/** The row of the totals. */
export function proofTally(results: Results, { paint }: TextStyle): string {
  const colours = { proven: 'green', unproven: 'red', unknown: 'yellow', exempt: 'dim' } as const;
  const summary = proofSummaryOf(results);
  const counts = (Object.keys(colours) as ProofVerdict[])
    .filter((verdict) => summary.scenarios[verdict] > 0)
    .map((verdict) => paint(colours[verdict], `${summary.scenarios[verdict]} ${verdict}`));

  return `${provenPointsText(summary)}; ${counts.length > 0 ? `scenarios: ${counts.join(', ')}` : 'no scenario passed'}`;
}
