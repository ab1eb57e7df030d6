import type { Warning } from '../base/warnings.ts';
import type { Story } from '../catalogue/model.ts';
import type { Progress, Verdict } from '../catalogue/progress.ts';
import type { Proof, ProofSummary } from '../results/proof.ts';
import type { LayerTime, Leak, Problem, ScenarioChange, Since, TrendPoint } from '../results/results.ts';
import type { Attachment, TestFailure } from '../story/result.ts';
import type { StepText } from '../story/step.ts';
import type { StepPair } from './word-diff.ts';

export interface ShownFailure extends TestFailure {
  /** Lines that start with `-` for expected, `+` for actual, or a space. */
  readonly diff?: readonly string[];
}

/** A scenario or a plain test. Times are in milliseconds. */
export interface TestReport {
  readonly name: string;
  readonly status: Verdict;
  /** In running order. */
  readonly steps: readonly StepText[];
  /** One for each step that ran. */
  readonly stepDurations?: readonly (number | null)[];
  readonly duration?: number;
  readonly tags?: readonly string[];
  readonly reason?: string;
  readonly defect?: string;
  readonly flaky?: boolean;
  /** When it ran, if that was in an earlier round of `--watch`. */
  readonly earlier?: string;
  /** How its test went, where the status does not say. */
  readonly outcome?: 'pass' | 'fail' | 'pending';
  /** Its file, where that is not the first of its story's. */
  readonly file?: string;
  readonly line?: number;
  readonly failures?: readonly ShownFailure[];
  readonly attachments?: readonly Attachment[];
  readonly output?: string;
  /** For a mismatch: the tracker's steps beside the code's. */
  readonly pairs?: readonly StepPair[];
  /** What there is to say of the imported and plain tests that meet it. */
  readonly notes?: readonly string[];
  /** How it differs from the last whole run. */
  readonly change?: 'broke' | 'fixed';
  /** What `corejet prove` found, if it passed. */
  readonly proof?: Proof;
}

export interface StoryReport
  extends Pick<Story, 'id' | 'title' | 'points' | 'status' | 'resolution' | 'priority' | 'link' | 'problem'> {
  /** Stories that the catalogue does not ask for, and suites of plain tests, count for nothing. */
  readonly kind: 'requirement' | 'unasked' | 'suite';
  readonly complete: boolean;
  readonly files: readonly string[];
  readonly entries: readonly TestReport[];
}

/** What a worker did for a part of the run. */
export interface TimeSpan {
  readonly kind: 'setUp' | 'tearDown' | 'tests';
  readonly label: string;
  readonly start: number;
  readonly end: number;
  readonly failed?: boolean;
}

export interface ShownChange extends Omit<ScenarioChange, 'before' | 'after'> {
  /** The old wording as `required`, and the new as `tested`. Only the parts that differ. */
  readonly pairs: readonly StepPair[];
}

/** All that the reports show, worked out once. It is not a stored format. */
export interface ReportData {
  readonly project?: string;
  readonly extractTime?: string;
  readonly testTime?: string;
  readonly duration?: number;
  readonly partial: boolean;
  readonly summary: Progress;
  /** Only for a run of `corejet prove`. */
  readonly proofSummary?: ProofSummary;
  readonly epics: readonly { readonly id: string; readonly title: string; readonly stories: readonly StoryReport[] }[];
  /** Each with the command that accepts it. */
  readonly lapses: readonly (ShownChange & { readonly command: string })[];
  readonly since?: Since<ShownChange>;
  readonly errors: readonly Problem[];
  readonly warnings: readonly Warning[];
  readonly leaks: readonly Leak[];
  readonly layers: readonly LayerTime[];
  readonly workers: readonly { readonly index: number; readonly spans: readonly TimeSpan[] }[];
  readonly trend: readonly TrendPoint[];
  readonly historyProblem?: string;
}

/** The id of the epic that holds the suites of plain tests. */
export const OTHER_TESTS = 'corejet:suites';

/** All the entries, or those that `pick` holds for, each with its story. */
export function entriesOf(
  { epics }: ReportData,
  pick: (entry: TestReport) => unknown = () => true,
): { story: StoryReport; entry: TestReport }[] {
  const found = [];
  for (const story of epics.flatMap(({ stories }) => stories)) {
    for (const entry of story.entries) if (pick(entry)) found.push({ story, entry });
  }
  return found;
}
