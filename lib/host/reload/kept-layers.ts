import { editable } from '../../base/editable.ts';
import type { LayerDefinition } from '../../layer/definition.ts';
import { onLayerMade } from '../../layer/origin.ts';
import { isSelfContained } from '../../layer/self-contained.ts';
import { callerFiles } from './callers.ts';
import { Trace } from './traces.ts';

/** Knows what each layer was made from, and what its set-up has used. */
export class KeptLayers {
  /** The trace of the set-up that is under way. */
  settingUp?: Trace;
  readonly #origins = new WeakMap<LayerDefinition, readonly string[]>();
  readonly #traces = new WeakMap<LayerDefinition, Trace>();
  readonly #programs = new WeakMap<LayerDefinition, number>();

  /** `evaluating` gives the modules whose bodies are running. */
  constructor(evaluating: () => readonly string[]) {
    onLayerMade((layer) => {
      // What lies beyond Node's loader has only imported the module.
      const stack = callerFiles();
      const end = stack.findIndex((name) => name.startsWith('node:internal/modules/'));
      const callers = (end < 0 ? stack : stack.slice(0, end)).flatMap((name) => editable(name) ?? []);
      this.#origins.set(layer, callers.length > 0 ? [...new Set(callers)] : evaluating());
    });
  }

  /** The modules that took part in making it. */
  originsOf(layer: LayerDefinition): readonly string[] {
    return this.#origins.get(layer) ?? [];
  }

  /** Traces a set-up, until the function that it returns is called. */
  trace(layer: LayerDefinition): () => void {
    const trace = new Trace();
    this.settingUp = trace;
    return () => {
      this.settingUp = undefined;
      if (isSelfContained(layer)) trace.hasStartedProgram = false;
      else this.#programs.set(layer, trace.runningPrograms);
      this.#traces.set(layer, trace);
    };
  }

  traceOf(layer: LayerDefinition): Trace | undefined {
    return this.#traces.get(layer);
  }

  hasLostProgram(layer: LayerDefinition): boolean {
    return (this.traceOf(layer)?.runningPrograms ?? 0) < (this.#programs.get(layer) ?? 0);
  }
}
