import { changesBetween, type ProcessState, processState } from '../leaks/process-state.ts';
import type { Modules } from './modules.ts';
import { EVALUATING } from './protocol.ts';
import { Trace } from './traces.ts';

/** Follows the bodies of the user's modules as they run. */
export class Evaluations {
  readonly traces = new Map<string, Trace>();
  /** For each module that has changed the process, one such change in words. It lasts as the change does. */
  readonly changes = new Map<string, string>();
  /** For each module, a function from each version of it, the latest last. By these V8 can be asked about it. */
  readonly anchors = new Map<string, readonly object[]>();
  readonly #modules: Modules;
  /** There are several while one waits at its top level. Whatever happens then is put down to them all. */
  readonly #underWay = new Set<string>();
  #state?: ProcessState;

  constructor(modules: Modules) {
    this.#modules = modules;
    const value = (file: string, anchor?: object) => (anchor ? this.#ended(file, anchor) : this.#started(file));
    Object.defineProperty(globalThis, Symbol.for(EVALUATING), { value });
  }

  get underWay(): string[] {
    return [...this.#underWay];
  }

  /** Call it when no module is being evaluated. One that threw has not said that it has ended. */
  settle(): void {
    if (this.#underWay.size > 0) this.#noteChanges();
    this.#underWay.clear();
  }

  #started(file: string): void {
    this.#noteChanges();
    this.#underWay.add(file);
    this.traces.set(file, new Trace());
  }

  #ended(file: string, anchor: object): void {
    this.anchors.set(file, [...(this.anchors.get(file) ?? []), anchor]);
    this.#noteChanges();
    this.#underWay.delete(file);
    const module = this.#modules.all.get(file);
    if (module) module.isEvaluated = true;
  }

  #noteChanges(): void {
    const before = this.#state;
    this.#state = processState();
    if (!before || this.#underWay.size === 0) return;

    const [change] = changesBetween(before, this.#state);
    if (change) for (const file of this.#underWay) this.changes.set(file, change);
  }
}
