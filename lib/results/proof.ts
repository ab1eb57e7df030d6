import type { Scenario, Story } from '../catalogue/model.ts';
import { isComplete, isRequired, progressOf, storiesOf } from '../catalogue/progress.ts';
import { type Results, type TestResult, type ThenProof, testFinder } from './results.ts';

export type ProofVerdict = ThenProof['verdict'];

/** The weakest first. A scenario is exempt only if all its thens are. */
export const PROOF_VERDICTS = ['unproven', 'unknown', 'proven', 'exempt'] as const satisfies ProofVerdict[];

export interface JudgedThen extends ThenProof {
  readonly text: string;
}

/** What `corejet prove` found of a scenario. */
export interface Proof {
  readonly verdict: ProofVerdict;
  /** Why it is unknown, where no then says so. */
  readonly reason?: string;
  readonly thens: readonly JudgedThen[];
}

export interface ScenarioProof extends Proof {
  readonly story: string;
  readonly name: string;
  readonly status: Scenario['status'];
  readonly file?: string;
  readonly line?: number;
}

export interface ProofSummary {
  readonly completePoints: number;
  readonly provenPoints: number;
  /** Those that the run counts as passing, by verdict. An unproven one fails the run, so it counts in any case. */
  readonly scenarios: Readonly<Record<ProofVerdict, number>>;
}

const unknown = (reason: string): Proof => ({ verdict: 'unknown', reason, thens: [] });

/** Goes by the steps and not by the proofs, so that a then without a proof counts as unknown. */
function proofOfTest({ steps, proofs = [], file, line }: TestResult): Proof {
  const thens = steps.flatMap(({ kind, text }, step): JudgedThen[] => {
    // A step that is defined as a then is tried after any keyword.
    const proof = proofs.find((each) => each.step === step);
    if (!proof && kind !== 'then') return [];
    return [{ text, ...(proof ?? { step, verdict: 'unknown', file, line, tried: [], reason: 'it was not tried' }) }];
  });

  const verdict = PROOF_VERDICTS.find((weakest) => thens.some((then) => then.verdict === weakest));
  return verdict ? { verdict, thens } : unknown('it has no then');
}

/** The proof of a scenario that passed, or whose own `test` did. Any other has none. */
function proofOf(scenario: Scenario, test: TestResult | undefined): Proof | undefined {
  if (test?.status === 'pass') return proofOfTest(test);
  return scenario.status === 'pass' ? unknown('it is met only by tests that have no steps to try') : undefined;
}

/** The test of a superfluous or mismatched scenario is tried too. It is no pass, so it counts only if unproven. */
export function countedProofOf(scenario: Scenario, test: TestResult | undefined): Proof | undefined {
  const proof = proofOf(scenario, test);
  return scenario.status === 'pass' || proof?.verdict === 'unproven' ? proof : undefined;
}

/** Every scenario that passed, and every other whose test was chosen. */
export function scenarioProofs({ catalogue, tests }: Results): ScenarioProof[] {
  const find = testFinder(tests);

  return storiesOf(catalogue).flatMap((story) =>
    story.scenarios.flatMap((scenario) => {
      const test = find(story.id, scenario);
      const wasChosen = test && test.notRun !== 'unselected' && test.notRun !== 'other-shard';
      const proof = proofOf(scenario, test) ?? (wasChosen ? unknown('it did not pass') : undefined);
      if (!proof) return [];

      const { name, status } = scenario;
      return [{ story: story.id, name, status, file: test?.file, line: test?.line, ...proof }];
    }),
  );
}

/** A story's points are proven if it is complete, has a proven scenario, and has none that is unproven or unknown. */
export function proofSummaryOf({ catalogue, tests }: Pick<Results, 'catalogue' | 'tests'>): ProofSummary {
  const find = testFinder(tests);
  const isProven = (story: Story) => {
    const verdicts = story.scenarios.filter(isRequired).map((it) => proofOf(it, find(story.id, it))?.verdict);
    return PROOF_VERDICTS.find((weakest) => verdicts.includes(weakest)) === 'proven';
  };

  const stories = storiesOf(catalogue);
  const scenarios = { proven: 0, unproven: 0, unknown: 0, exempt: 0 };
  for (const story of stories) {
    for (const scenario of story.scenarios) {
      const proof = countedProofOf(scenario, find(story.id, scenario));
      if (proof) scenarios[proof.verdict]++;
    }
  }

  const complete = stories.filter(isComplete);
  return {
    completePoints: progressOf(complete).completePoints,
    provenPoints: progressOf(complete.filter(isProven)).completePoints,
    scenarios,
  };
}
