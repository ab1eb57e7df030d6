import { asClosure, asText } from '../base/mistake.ts';
import type { Empty } from '../layer/definition.ts';
import type { Tools } from './definition.ts';

/** A step that several scenarios can use, as any kind. It needs `Context` and returns `Returned`. */
export interface ReusableStep<Context = Empty, Returned = unknown> {
  readonly text: string;
  readonly closure: (context: Context, tools: Tools) => Returned;
}

/**
 * Makes a step to use in many scenarios. Annotate the context that it needs; each use is checked against it.
 *
 * ```ts
 * > const emptied = step('the cart is emptied', ({ cart }: { cart: string[] }) => { cart.length = 0 })
 * > emptied.text
 * 'the cart is emptied'
 * ```
 */
export function step<Context = Empty, Returned = unknown>(
  text: string,
  closure: (context: Context, tools: Tools) => Returned,
): ReusableStep<Context, Returned> {
  return Object.freeze({
    text: asText(() => 'step()', 'a text', text),
    closure: asClosure<typeof closure>(() => `step "${text}"`, closure),
  });
}
