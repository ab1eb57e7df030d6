import type { JournalRecord } from '../../journal/records.ts';
import { chainOf } from '../../layer/chain.ts';
import type { ProcessTracker } from '../process-tracker.ts';
import type { ResultSlot } from '../recorder.ts';
import { realPath } from './import-graph.ts';

/** Stands among files for a process or a thread, which may load any module. */
export const PROGRAM = 'a program';

function add<Owner>(uses: Map<Owner, Set<string>>, owner: Owner, used: string): void {
  uses.set(owner, (uses.get(owner) ?? new Set<string>()).add(used));
}

/** What tests, set-ups and modules depend on that no import shows: the files that they read, and programs. */
export class Uses {
  readonly #ofTests = new Map<ResultSlot, Set<string>>();
  readonly #ofLayers = new Map<string, Set<string>>();
  readonly #ofModules = new Map<string, Set<string>>();

  record(record: JournalRecord, { hook, running }: ProcessTracker): void {
    if (record.type === 'hook' && record.hook === 'setUp') this.#ofLayers.delete(record.layer);
    if (record.type !== 'use') return;

    const used = record.file ? realPath(record.file) : PROGRAM;
    for (const module of record.modules) add(this.#ofModules, module, used);
    if (hook?.hook === 'setUp') add(this.#ofLayers, hook.layer, used);
    else if (running) add(this.#ofTests, running.slot, used);
  }

  /** What a test of this round has used, itself or through its layers. */
  ofTest(slot: ResultSlot): Set<string>[] {
    const layers = slot.layer ? [...chainOf(slot.layer)] : [];
    return [this.#ofTests.get(slot), ...layers.map(({ name }) => this.#ofLayers.get(name))].filter((used) => !!used);
  }

  endRound(): void {
    this.#ofTests.clear();
  }

  /** The modules that used any of these as they loaded. */
  modulesUsing(used: readonly string[]): string[] {
    return [...this.#ofModules].filter(([, own]) => used.some((each) => own.has(each))).map(([module]) => module);
  }

  /** Whether a module or a layer may hold what it read from this file. */
  isHeld(file: string): boolean {
    return [...this.#ofModules.values(), ...this.#ofLayers.values()].some((used) => used.has(file));
  }
}
