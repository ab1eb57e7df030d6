import { counted } from '../base/words.ts';
import type { JudgedThen, ProofSummary } from '../results/proof.ts';
import type { TestReport } from './report-data.ts';

export const provenPointsText = ({ provenPoints, completePoints }: ProofSummary): string =>
  `${provenPoints} of ${counted(completePoints, 'complete point')} proven`;

/** What led to a then's verdict, a line at a time. */
export function groundsOf({ verdict, tried, by, reason }: JudgedThen): string[] {
  if (verdict === 'unproven' && !reason) return tried.map((change) => `still passed when ${change}`);
  if (verdict === 'proven') return by ? [`failed when ${by}`] : [];
  return reason ? [reason] : [];
}

/** One line on the first then that gave a scenario its verdict. */
export function proofGistOf({ proof }: TestReport): string | undefined {
  const weakest = proof?.thens.find((then) => then.verdict === proof.verdict);
  return weakest ? [`Then ${weakest.text}`, ...groundsOf(weakest).slice(0, 1)].join(': ') : proof?.reason;
}
