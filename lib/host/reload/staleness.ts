import { isWithin, portable } from '../../base/paths.ts';
import { withThoseAbove } from '../../layer/chain.ts';
import { isFree, type LayerDefinition } from '../../layer/definition.ts';
import type { Evaluations } from './evaluations.ts';
import { HeldCode } from './held-code.ts';
import { moduleVariablesOf } from './inspection.ts';
import type { KeptLayers } from './kept-layers.ts';
import type { Modules } from './modules.ts';
import type { Trace } from './traces.ts';

/** What is known of a worker's process. */
export interface Known {
  readonly modules: Modules;
  readonly evaluations: Evaluations;
  readonly layers: KeptLayers;
  /** Every file that it has loaded as a story file. */
  readonly storyFiles: ReadonlySet<string>;
  readonly preloaded: ReadonlySet<string>;
}

interface Reason {
  /** Completes "because …". */
  readonly text: string;
  /** Whether its code, or what that was given, is no longer the same. Otherwise it is only evaluated once more. */
  readonly isChange: boolean;
  /** Whether it is stale only for what it imports. */
  readonly isInherited?: boolean;
}

/** Works out which modules must be evaluated again, and which layers must come down. */
export class Staleness {
  readonly modules = new Map<string, Reason>();
  /** The layers that have a reason of their own. */
  readonly layers = new Map<LayerDefinition, string>();
  /** The modules that may hold what a changed one gave them. */
  readonly tainted = new Set<string>();
  readonly #known: Known;
  readonly #up: readonly LayerDefinition[];

  /** `up` are the layers that are up, lowest first. */
  constructor(known: Known, up: readonly LayerDefinition[]) {
    this.#known = known;
    this.#up = up;
  }

  /** All the layers that cannot stay up. */
  get lostLayers(): LayerDefinition[] {
    return withThoseAbove(this.#up, (layer) => this.layers.has(layer));
  }

  /** The modules that are left alone whatever state they hold, as layers that stay up or preloads need them. */
  get needed(): Set<string> {
    const { modules, layers, preloaded } = this.#known;
    const lost = this.lostLayers;
    const kept = this.#up.filter((layer) => !lost.includes(layer));
    const isWorthKeeping = (layer: LayerDefinition) => !withThoseAbove(kept, (each) => each === layer).every(isFree);
    const origins = kept.filter(isWorthKeeping).flatMap((layer) => layers.originsOf(layer));
    return modules.beneath([...origins, ...preloaded]);
  }

  addChanges(changed: readonly string[]): void {
    const { evaluations, layers } = this.#known;
    for (const file of changed) this.#add(file, { text: `${portable(file)} changed`, isChange: true });

    for (const [file, trace] of evaluations.traces) {
      const text = this.#whyOutdated(trace, portable(file), changed);
      if (text) this.#add(file, { text, isChange: true });
    }

    for (const layer of this.#up) {
      const text = layers.hasLostProgram(layer)
        ? 'a process that it started has ended'
        : this.#whyOutdated(layers.traceOf(layer), 'its set-up', changed);
      if (text) this.layers.set(layer, text);
    }
  }

  /** Has a module evaluated again, although it is the same. `what` completes a sentence about it. */
  addRepeat(file: string, what: string): void {
    this.#add(file, { text: `${portable(file)} ${what}`, isChange: false });
  }

  /** Adds the modules beneath these files in which earlier tests may have left something. */
  addUsedState(files: readonly string[]): void {
    const { modules } = this.#known;
    this.#addState([...modules.beneath(files)].filter((file) => modules.all.get(file)?.isUsed));
  }

  /** Adds what would stay, but holds a function of a changed module. Says if there is any. */
  addHolders(providedBy: (layer: LayerDefinition) => unknown): boolean {
    const { modules, evaluations } = this.#known;
    const anchorsOf = (file: string) => evaluations.anchors.get(file) ?? [];
    const changed = [...this.modules].filter(([, { isChange }]) => isChange).map(([file]) => file);
    if (changed.length === 0) return false;

    const held = new HeldCode(
      changed.map((file) => ({ file, code: modules.all.get(file)!.code ?? '', anchors: anchorsOf(file) })),
    );
    const before = this.modules.size + this.layers.size;

    for (const file of this.needed) {
      const anchor = anchorsOf(file).at(-1);
      if (!anchor || this.modules.has(file) || !modules.topLevelOf(file)?.hasState) continue;

      const old = held.in(moduleVariablesOf(anchor));
      if (!old) continue;
      this.addRepeat(file, `still held code of ${portable(old)}`);
      this.tainted.add(file);
    }

    const lost = this.lostLayers;
    for (const layer of this.#up.filter((each) => !lost.includes(each))) {
      const old = held.in(providedBy(layer));
      if (old) this.layers.set(layer, `it still held code of ${portable(old)}`);
    }
    return this.modules.size + this.layers.size > before;
  }

  /** Follows all that was added to its consequences. */
  spread(): void {
    for (let size = -1; size < this.modules.size; ) {
      size = this.modules.size;
      this.#addImporters();
      this.#addLayers();
      this.#addWrittenTo();
      // What a module put into another as it loaded must go with it.
      this.#addState([...this.#known.modules.beneath(this.modules.keys())]);
    }
  }

  /** Why only a new process is sure to give what a cold run gives, if that is so. */
  whyAfresh(): string | undefined {
    for (const [file, reason] of this.modules) {
      const obstacle = this.#obstacleIn(file, reason.isChange);
      const subject = reason.text.startsWith(`${portable(file)} `) ? 'it' : portable(file);
      if (obstacle) return `${reason.text}, and ${subject} ${obstacle}`;
    }
    return undefined;
  }

  #obstacleIn(file: string, isChange: boolean): string | undefined {
    const { modules, evaluations, storyFiles, preloaded } = this.#known;
    const { isCommonJs, outsider } = modules.all.get(file)!;
    const leftOpen = evaluations.traces.get(file)?.leftOpen;

    if (isCommonJs) return 'is CommonJS or is loaded with require()';
    if (preloaded.has(file)) return 'is preloaded';
    if (leftOpen) return `started ${leftOpen} as it loaded`;
    if (outsider && !storyFiles.has(file) && (isChange || outsider === 'a package')) return `is loaded by ${outsider}`;
    return isChange ? lastingEffectOf(file, this.#known) : undefined;
  }

  #add(file: string, reason: Reason): boolean {
    const earlier = this.modules.get(file);
    const isNews = this.#known.modules.all.has(file) && (!earlier || (reason.isChange && !earlier.isChange));
    if (isNews) this.modules.set(file, reason);
    return isNews;
  }

  #whyOutdated(trace: Trace | undefined, who: string, changed: readonly string[]): string | undefined {
    const reads = [...(trace?.reads ?? [])];
    const read = changed.find((file) => reads.some((path) => isWithin(file, path)));
    if (read) return `${portable(read)} changed (read by ${who})`;

    const unseen = trace?.hasStartedProgram && changed.find((file) => !this.#known.storyFiles.has(file));
    return unseen ? `${portable(unseen)} changed (${who} started a process or a thread, which may use it)` : undefined;
  }

  #addImporters(): void {
    const importers = new Map<string | undefined, string[]>();
    for (const [importer, { imports }] of this.#known.modules.all) {
      for (const file of imports.values()) if (!importers.get(file)?.push(importer)) importers.set(file, [importer]);
    }

    const waiting = [...this.modules.keys()];
    for (const file of waiting) {
      for (const importer of importers.get(file) ?? []) {
        if (this.#add(importer, { ...this.modules.get(file)!, isInherited: true })) waiting.push(importer);
      }
    }
  }

  #addLayers(): void {
    for (const layer of this.#up) {
      const origins = this.#known.layers.originsOf(layer).filter((file) => this.modules.has(file));
      const origin = origins.find((file) => !this.modules.get(file)!.isInherited) ?? origins[0];
      if (!origin || this.layers.has(layer)) continue;

      const { text, isInherited } = this.modules.get(origin)!;
      this.layers.set(layer, isInherited ? `${text} (imported by ${portable(origin)})` : text);
    }
  }

  /** A module that a layer needs may hold closures of a stale one, which are old code. */
  #addWrittenTo(): void {
    for (const writer of [...this.modules.keys()]) {
      for (const file of stateWrittenBy(writer, this.#known.modules)) {
        if (this.modules.get(writer)!.isChange) this.tainted.add(file);
        this.addRepeat(file, `may hold what ${portable(writer)} gave it`);
      }
    }
  }

  #addState(files: readonly string[]): void {
    const { needed } = this;
    for (const file of files) {
      const isLeft = needed.has(file) || this.modules.has(file);
      if (!isLeft && this.#known.modules.topLevelOf(file)?.hasState) this.addRepeat(file, 'may hold state');
    }
  }
}

/** What a module did as it loaded that evaluating it again does not undo. It completes a sentence about the module. */
export function lastingEffectOf(file: string, { modules, evaluations }: Known): string | undefined {
  const change = evaluations.changes.get(file);
  if (change) return `changes ${change} as it loads`;
  return modules.topLevelOf(file)?.reachesOut ? 'changes a global or a package as it loads' : undefined;
}

/** The modules with state that a module may have added to as it loaded. */
export function stateWrittenBy(writer: string, modules: Modules): string[] {
  const { imports } = modules.all.get(writer)!;
  const { writesTo, calls } = modules.topLevelOf(writer)!;
  const filesOf = (specifiers: string[]) => specifiers.map((specifier) => imports.get(specifier)!);

  // Most calls for a value only build one, so they are taken to reach no further than the module that is called.
  const reached = new Set([...modules.beneath(filesOf(writesTo)), ...filesOf(calls)]);
  return [...reached].filter((file) => modules.topLevelOf(file)?.hasState);
}
