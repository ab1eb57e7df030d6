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
  /** What each dropped module had done as it loaded. It may not be imported again. */
  readonly #past = new Map<string, { readonly written: readonly string[]; readonly hadEffect: boolean }>();

  constructor(known: Known) {
    this.#known = known;
  }

  /** Call it before the module is dropped. */
  dropping(file: string, isChange: boolean): void {
    if (isChange) this.#bareImports.set(file, this.#bareImportsOf(file));
    else this.#repeated.add(file);
    this.#settled?.delete(file);
    this.#past.set(file, { written: stateWrittenBy(file, this.#known.modules), hadEffect: this.#hasEffect(file) });
  }

  /** Accepts all that is loaded now. */
  settle(): void {
    this.#settled = new Set(this.#known.modules.all.keys());
    this.#repeated.clear();
    this.#bareImports.clear();
    this.#past.clear();
  }

  /** Why the load that has just ended may differ from a cold one, if it may. `inUse` is all that is still imported. */
  doubt(inUse: ReadonlySet<string>): string | undefined {
    const { modules, evaluations } = this.#known;
    const settled = this.#settled;
    if (!settled) return undefined;

    for (const file of new Set([...modules.all.keys(), ...evaluations.changes.keys(), ...this.#past.keys()])) {
      const doubt = inUse.has(file)
        ? this.#isNew(file) && this.#doubtOfNew(file, settled)
        : this.#doubtOfUnused(file, inUse);
      if (doubt) return `${portable(file)} ${doubt}`;
    }
    return undefined;
  }

  /** The modules whose state is not what it was, because new code adds to them, or code that did so is gone. */
  tainted(inUse: ReadonlySet<string>): string[] {
    if (!this.#settled) return [];
    const { modules } = this.#known;

    const fresh = [...modules.all.keys()].filter((file) => this.#isNew(file));
    const gone = [...this.#past].filter(([file]) => !inUse.has(file));
    return [...fresh.flatMap((file) => stateWrittenBy(file, modules)), ...gone.flatMap(([, { written }]) => written)];
  }

  #isNew(file: string): boolean {
    return !this.#settled?.has(file) && (!this.#repeated.has(file) || this.#bareImports.has(file));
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
    const { modules } = this.#known;
    const hasWritten = modules.all.has(file) && stateWrittenBy(file, modules).some((other) => inUse.has(other));
    const isInEffect = hasWritten || this.#hasEffect(file) || this.#past.get(file)?.hadEffect;
    return isInEffect ? 'is no longer imported, and what it did as it loaded is still in effect' : undefined;
  }

  /** Whether it has done something to the process or to a package. */
  #hasEffect(file: string): boolean {
    const leftOpen = this.#known.evaluations.traces.get(file)?.leftOpen;
    return Boolean(leftOpen || lastingEffectOf(file, this.#known) || this.#bareImportsOf(file));
  }

  #bareImportsOf(file: string): string {
    const { modules } = this.#known;
    const bare = modules.topLevelOf(file)?.bareImports ?? [];
    return bare.filter((specifier) => !modules.all.get(file)?.imports.get(specifier)).join();
  }
}
