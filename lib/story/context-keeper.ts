import { isPlainObject } from '../base/shape.ts';
import { overlaid, type Resources } from '../layer/context.ts';
import type { LayerDefinition } from '../layer/definition.ts';
import type { Closure } from './definition.ts';

/** What a layer of the running test sees. */
export type ResourcesOf = (layer: LayerDefinition) => Resources;

/** Holds the context of one attempt. */
export interface ContextKeeper {
  /** The context to call a step or a `setUp` with. */
  forStep(closure: Closure): Resources;
  forTearDown(closure: Closure): Resources;
  /** Takes what that step has returned. It throws if the step has misused its context. */
  add(returned: unknown): void;
}

/** The context of a test without libraries, which is the same for all its closures. */
export class PlainContext implements ContextKeeper {
  #context: Resources;

  constructor(resources: Resources, row: Resources = {}) {
    this.#context = overlaid(resources, row);
  }

  forStep(): Resources {
    return this.#context;
  }

  forTearDown(): Resources {
    return this.#context;
  }

  add(returned: unknown): void {
    if (isPlainObject(returned)) this.#context = overlaid(this.#context, returned);
  }
}
