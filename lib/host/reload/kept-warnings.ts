import { forgetWarnings, type GivenWarning, warnAt } from '../../base/warn.ts';

/** Gives again, in each round, the warnings of code that does not run again. */
export class KeptWarnings {
  /** The files that were warned of for what other files do, and so must be looked at again. */
  readonly doubtful = new Set<string>();
  readonly #ofLoading = new Map<string, GivenWarning>();
  readonly #ofLayers = new WeakMap<object, GivenWarning[]>();
  #hear?: (warning: GivenWarning) => void;

  heard(warning: GivenWarning): void {
    this.#hear?.(warning);
  }

  /** Keeps the warnings that follow for as long as the file that each names stays loaded. */
  keepByFile(isDoubtful: (file: string) => boolean = () => false): void {
    this.#hear = (warning) => {
      this.#ofLoading.set(JSON.stringify(warning), warning);
      if (isDoubtful(warning.file)) this.doubtful.add(warning.file);
    };
  }

  /** Keeps the warnings that follow for as long as the layer stays up. */
  keepWith(layer: object): void {
    const warnings: GivenWarning[] = [];
    this.#ofLayers.set(layer, warnings);
    this.#hear = (warning) => warnings.push(warning);
  }

  stopKeeping(): void {
    this.#hear = undefined;
  }

  drop(files: ReadonlySet<string>): void {
    for (const [key, { file }] of this.#ofLoading) if (files.has(file)) this.#ofLoading.delete(key);
    for (const file of files) this.doubtful.delete(file);
  }

  /** Lets every warning be given once more. */
  startRound(): void {
    forgetWarnings();
  }

  repeat(layers: readonly object[], isUnused: (file: string) => boolean): void {
    const ofFiles = [...this.#ofLoading.values()].filter(({ file }) => !isUnused(file));
    const ofLayers = layers.flatMap((layer) => this.#ofLayers.get(layer) ?? []);
    for (const warning of [...ofFiles, ...ofLayers]) warnAt(warning, warning.reason);
  }
}
