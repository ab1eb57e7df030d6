// Finds the tests that the lock names among those of a run.
import { groupedBy } from '../../base/grouped.ts';
import { similarPairs } from '../../catalogue/likeness.ts';
import type { JudgedScenario } from '../../catalogue/progress.ts';
import { comparable } from '../../story/wording.ts';
import { type RunRecord, type TestResult, titleOf } from '../results.ts';
import type { TestRef } from './format.ts';

/** What a run's record does not say of which tests it could have had. */
export interface Coverage {
  /** The tests were only loaded, and plain ones not even that. */
  readonly loadedOnly?: boolean;
  /** Whether a file of plain tests is still there, and is one that a whole run need not load. */
  readonly mayBeUnloaded?: (file: string) => boolean;
}

/** A title that is less like the old one than this is not worth suggesting. */
const LEAST_SIMILARITY = 0.5;

type OtherTest = NonNullable<JudgedScenario['otherTests']>[number];

/** The file of an imported test is its XML, whose name may change from run to run. */
export function refOf(test: TestResult | OtherTest): TestRef {
  const title = 'name' in test ? titleOf(test) : test.title;
  const file = test.imported ? test.source : test.file;
  return { title, ...(test.imported && { imported: true }), ...(file !== undefined && { file }) };
}

export const keyOf = ({ title, imported = false, file }: TestRef): string => JSON.stringify([title, imported, file]);

/** Plain tests, imported ones and those of suites. */
const isLinkable = ({ kind }: TestResult): boolean => kind === 'node' || kind === 'test';

/** Whether a test that the run does not list may exist all the same: in another shard, or in a file that did not load. */
export function mayHideTests({ shard, errors }: RunRecord): boolean {
  const isOfRules = (id?: string) => id === 'fail-on-warning' || id === 'only';
  return shard !== undefined || errors.some(({ id }) => !isOfRules(id));
}

export class KnownTests {
  readonly #tests: readonly TestResult[];
  readonly #byTitle: ReadonlyMap<string, TestResult[]>;
  readonly #loadedFiles: ReadonlySet<string>;
  readonly #listsImported: boolean;
  readonly #listsPlain: boolean;
  readonly #coverage: Coverage;

  constructor(run: RunRecord, coverage: Coverage = {}) {
    this.#tests = run.tests.filter(isLinkable);
    this.#byTitle = groupedBy(this.#tests, titleOf);
    this.#loadedFiles = new Set(this.#tests.map(({ file }) => file));
    this.#listsImported = !mayHideTests(run) && this.#tests.some(({ imported }) => imported);
    this.#listsPlain = !mayHideTests(run) && !run.partial && !coverage.loadedOnly;
    this.#coverage = coverage;
  }

  /** A runner may add the file to its XML or stop doing so, which changes no test. */
  find({ title, imported = false, file }: TestRef): TestResult[] {
    return (this.#byTitle.get(title) ?? []).filter((test) => {
      const written = refOf(test).file;
      return Boolean(test.imported) === imported && (!file || !written || written === file);
    });
  }

  /** Whether the run would have listed it, and did not. */
  isGone(ref: TestRef): boolean {
    if (this.find(ref).length > 0) return false;
    if (ref.imported) return this.#listsImported;

    const { file = '' } = ref;
    return this.#listsPlain && (this.#loadedFiles.has(file) || !this.#coverage.mayBeUnloaded?.(file));
  }

  /** Whether the run says nothing of it. */
  isUnseen(ref: TestRef): boolean {
    return this.find(ref).length === 0 && !this.isGone(ref);
  }

  /** For each of these tests, the one whose title is most like its own. It is only ever a suggestion. */
  likelySuccessors(gone: readonly TestRef[]): Map<string, TestRef> {
    const likely = new Map<string, TestRef>();
    if (gone.length === 0) return likely;

    const present = this.#tests.map(refOf);
    const texts = (refs: readonly TestRef[]) => refs.map(({ title }) => comparable(title));
    for (const { left, right, score } of similarPairs(texts(gone), texts(present))) {
      const key = keyOf(gone[left]!);
      if (score >= LEAST_SIMILARITY && !likely.has(key)) likely.set(key, present[right]!);
    }
    return likely;
  }
}
