import { portable } from '../../base/paths.ts';
import { type Known, lastingEffectOf, stateWrittenBy } from './staleness.ts';

/**
 * Checks what only loading can show. In a cold run, what new code does to the process may come before the code that
 * was kept, and code that is no longer imported does nothing.
 */
export class LoadCheck {
  readonly #known: Known;
  /** The modules that were there before the present load. Before the first there is nothing to check. */
  #settled?: Set<string>;
  /** The modules that were dropped only to be evaluated once more. */
  readonly #repeated = new Set<string>();
  /** For those that were dropped for a change, what they imported only for the effect. */
  readonly #bareImports = new Map<string, string>();

  constructor(known: Known) {
    this.#known = known;
  }

  /** Call it before the module is dropped. */
  dropping(file: string, isChange: boolean): void {
    if (isChange) this.#bareImports.set(file, this.#bareImportsOf(file));
    else this.#repeated.add(file);
    this.#settled?.delete(file);
  }

  /** Accepts all that is loaded now. */
  settle(): void {
    this.#settled = new Set(this.#known.modules.all.keys());
    this.#repeated.clear();
    this.#bareImports.clear();
  }

  /** Why the load that has just ended may differ from a cold one, if it may. `inUse` is all that is still imported. */
  doubt(inUse: ReadonlySet<string>): string | undefined {
    const { modules, evaluations } = this.#known;
    const settled = this.#settled;
    if (!settled) return undefined;

    for (const file of new Set([...modules.all.keys(), ...evaluations.changes.keys()])) {
      const isNew = !settled.has(file) && (!this.#repeated.has(file) || this.#bareImports.has(file));
      const doubt = isNew ? this.#doubtOfNew(file, settled) : !inUse.has(file) && this.#doubtOfUnused(file, inUse);
      if (doubt) return `${portable(file)} ${doubt}`;
    }
    return undefined;
  }

  #doubtOfNew(file: string, settled: ReadonlySet<string>): string | undefined {
    const { modules } = this.#known;
    const effect = lastingEffectOf(file, this.#known);
    if (effect || !modules.all.get(file)?.isEvaluated) return effect;

    const written = stateWrittenBy(file, modules).find((other) => settled.has(other));
    if (written) return `adds to ${portable(written)} as it loads`;
    const hasOtherImports = this.#bareImportsOf(file) !== (this.#bareImports.get(file) ?? '');
    return hasOtherImports ? 'has changed the packages that it imports for their effect' : undefined;
  }

  #doubtOfUnused(file: string, inUse: ReadonlySet<string>): string | undefined {
    const leftOpen = this.#known.evaluations.traces.get(file)?.leftOpen;
    const hasWritten =
      this.#known.modules.all.has(file) && stateWrittenBy(file, this.#known.modules).some((other) => inUse.has(other));
    const hasEffect = leftOpen || hasWritten || lastingEffectOf(file, this.#known) || this.#bareImportsOf(file);
    return hasEffect ? 'is no longer imported, and what it did as it loaded is still in effect' : undefined;
  }

  #bareImportsOf(file: string): string {
    const { modules } = this.#known;
    const bare = modules.topLevelOf(file)?.bareImports ?? [];
    return bare.filter((specifier) => !modules.all.get(file)?.imports.get(specifier)).join();
  }
}
