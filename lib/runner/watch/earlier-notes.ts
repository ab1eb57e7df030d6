import { resolve } from 'node:path';
import { portable } from '../../base/paths.ts';
import { type Warning, warningAt } from '../../base/warning.ts';
import type { JournalRecord } from '../../journal/records.ts';
import { type Leak, type RunRecord, titleOf } from '../../results/results.ts';
import { affectedBy, type Importers } from '../affected.ts';
import type { ProcessTracker } from '../process-tracker.ts';
import type { Remembered } from './earlier-results.ts';
import { realPath } from './import-graph.ts';

/** Something that tests gave rise to. It holds while one of the results that may have caused it does. */
interface Held<Note> {
  readonly note: Note;
  readonly causes: readonly Remembered[];
}

/** The first of these lists that is not empty. */
const closest = (...lists: (readonly Remembered[])[]) => lists.find((list) => list.length > 0) ?? [];

/** The warnings and leaks of tests that did not run again, which would otherwise vanish. */
export class EarlierNotes {
  readonly #root: string;
  /** The warnings that this round's tests have given. */
  #ofTests: Warning[] = [];
  #warnings: Held<Warning>[] = [];
  #leaks: Held<Leak>[] = [];

  constructor(root: string) {
    this.#root = root;
  }

  /** The workers themselves repeat the warnings of loading, and of setting up the layers that they keep. */
  record(record: JournalRecord, { hook, running }: ProcessTracker): void {
    if (record.type !== 'warning' || hook?.hook === 'setUp' || !(running ?? hook)) return;
    const { file, line, reason } = record.warning;
    this.#ofTests.push(warningAt(portable(file, this.#root), line, reason));
  }

  /** Adds what still holds to a round, and keeps what is new in it. `fresh` are those of `all` that have just run. */
  complete(
    run: RunRecord,
    all: ReadonlySet<Remembered>,
    fresh: readonly Remembered[],
    importers: Importers,
  ): RunRecord {
    const holds = ({ causes }: Held<unknown>) => causes.some((result) => all.has(result));
    const trimmed = <Note>({ note, causes }: Held<Note>) => ({ note, causes: causes.filter((it) => all.has(it)) });
    const warnings = this.#warnings.filter(holds).map(trimmed);
    const leaks = this.#leaks.filter(holds).map(trimmed);

    const ofTests = this.#ofTests.splice(0);
    this.#warnings = [
      ...warnings,
      ...ofTests.map((note) => ({ note, causes: this.#causesOf(note, fresh, importers) })),
    ];
    this.#leaks = [...leaks, ...run.leaks.map((note) => ({ note, causes: causesOfLeak(note, fresh) }))];

    const culprits = new Set(run.leaks.map(({ culprit }) => culprit));
    const earlierLeaks = new Map(leaks.map(({ note }) => [note.culprit, note]));
    return {
      ...run,
      warnings: [...warnings.map(({ note }) => note), ...(run.warnings ?? [])],
      leaks: [...[...earlierLeaks.values()].filter(({ culprit }) => !culprits.has(culprit)), ...run.leaks],
    };
  }

  /** A process gives a warning once, so any test that reaches its file may be a cause too. */
  #causesOf(warning: Warning, fresh: readonly Remembered[], importers: Importers): readonly Remembered[] {
    const file = realPath(resolve(this.#root, warning.source ?? ''));
    const users = affectedBy([file], importers);
    const reaching = fresh.filter(({ files }) => files.some((each) => users.has(each)));
    const atLine = reaching.filter(({ files, info }) => files.includes(file) && info.line === warning.line);
    return closest(atLine, reaching, fresh);
  }
}

/** A leak that names no one test may be of any. */
function causesOfLeak({ culprit }: Leak, fresh: readonly Remembered[]): readonly Remembered[] {
  return closest(
    fresh.filter(({ info }) => culprit === `"${titleOf(info)}"`),
    fresh,
  );
}
