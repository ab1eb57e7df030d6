import { types } from 'node:util';
import { asText, type Place, refuse } from '../base/mistake.ts';

/** The reason among the arguments of `.skip()`, or nothing if they have a condition that does not hold. */
export function reasonToSkip(place: Place, given: readonly unknown[]): string | undefined {
  const [first, second] = given;
  if (given.length < 2) return asText(place, 'a reason', first);

  // An empty text comes from a variable, and is no reason.
  const startsWithReason = typeof first === 'string' && first !== '';
  const reason = asText(place, 'a reason', startsWithReason ? first : second);
  const condition = startsWithReason ? second : first;

  // Either is truthy whatever it would give, so the test would never run.
  if (typeof condition === 'function' || types.isPromise(condition)) {
    refuse(place, 'true or false as its condition (call or await it first)', condition);
  }
  return condition ? reason : undefined;
}
