import { types } from 'node:util';
import { asClosure, asLimit, asText, asWords, type CallLabel, mistake, refuse } from '../base/mistake.ts';
import { isPlainObject } from '../base/shape.ts';
import { definitionOf } from '../layer/builder.ts';
import type { Resources } from '../layer/definition.ts';
import type { Closure, Marks, TestHooks } from './definition.ts';

/** Marks apply to the story or suite before its first scenario or test, and after that to the latest one. */
export interface Markable {
  /** Adds tags, for `--tags` and the report. */
  tag(...tags: string[]): this;
  /** Sets the time limit, in place of the default of 30 seconds. Setting up layers does not count. */
  timeout(milliseconds: number): this;
  /** Leaves it pending, with this reason, unless a condition is given and is falsy, as an unset variable is. */
  skip(reason: string, condition?: boolean | string): this;
  /** Leaves it pending if the condition holds. */
  skip(condition: boolean | undefined, reason: string): this;
  /** Runs this alone, under `node --test --test-only` or `corejet run`. */
  only(): this;
  /** Marks a known defect: it counts as failed, but fails the run only if it passes. */
  failing(reason: string): this;
  /** Skips it unless the run enables each resource with `--use` or `COREJET_USE`. */
  requires(...resources: string[]): this;
}

export const NONE: readonly never[] = Object.freeze([]);

/** The methods that the builders of stories and of suites have in common. */
export abstract class MarkedBuilder {
  /** The story or suite, with its hooks. */
  protected abstract get whole(): Marks & TestHooks;
  /** The latest scenario or test, if there is one. */
  protected abstract get part(): Marks | undefined;
  /** A builder in which the latest part, or else the whole, is changed. */
  protected abstract with(change: Partial<Marks & TestHooks>): this;
  protected abstract at(method: string): CallLabel;

  layer(layer: unknown): this {
    return this.with({ layer: definitionOf(this.at('layer'), layer) });
  }

  tag(...tags: unknown[]): this {
    return this.#adding('tags', asWords(this.at('tag'), tags));
  }

  requires(...resources: unknown[]): this {
    return this.#adding('requires', asWords(this.at('requires'), resources));
  }

  timeout(limit: unknown): this {
    return this.with({ timeout: asLimit(this.at('timeout'), limit) });
  }

  skip(...given: unknown[]): this {
    const { skip, conditionalSkips = [] } = this.part ?? this.whole;
    const { reason, holds, isConditional } = skipOf(this.at('skip'), given);
    return this.with({
      skip: holds ? reason : skip,
      ...(isConditional && { conditionalSkips: Object.freeze([...conditionalSkips, reason]) }),
    });
  }

  only(): this {
    return this.with({ only: true });
  }

  failing(reason: unknown): this {
    return this.with({ failing: asText(this.at('failing'), 'a reason', reason) });
  }

  setUp(closure: unknown): this {
    return this.#hook('setUp', closure);
  }

  tearDown(closure: unknown): this {
    return this.#hook('tearDown', closure);
  }

  #adding(key: 'tags' | 'requires', names: string[]): this {
    return this.with({ [key]: Object.freeze([...(this.part ?? this.whole)[key], ...names]) });
  }

  #hook(name: keyof TestHooks, closure: unknown): this {
    const label = this.at(name);
    if (this.part) throw mistake(`${label()} must come before the first scenario or test. In a step, use defer().`);
    if (this.whole[name]) throw mistake(`${label()} was given twice. Call both functions from one.`);
    return this.with({ [name]: asClosure<Closure>(label, closure) });
  }
}

/** Checks the argument of `.examples()`, and gives frozen copies of its rows. */
export function asRows(label: CallLabel, rows: unknown): Resources[] {
  if (!Array.isArray(rows) || rows.length === 0 || !Array.from(rows).every(isPlainObject)) {
    refuse(label, 'an array of at least one plain object', rows);
  }
  return rows.map((row) => Object.freeze({ ...row }));
}

/** Reads the arguments of `.skip()`. */
export function skipOf(label: CallLabel, given: readonly unknown[]) {
  const [first, second] = given;
  if (given.length < 2) return { reason: asText(label, 'a reason', first), holds: true, isConditional: false };

  // An empty text comes from a variable, and is no reason.
  const startsWithReason = typeof first === 'string' && first !== '';
  const reason = asText(label, 'a reason', startsWithReason ? first : second);
  const condition = startsWithReason ? second : first;

  // Either is truthy whatever it would give, so the test would never run.
  if (typeof condition === 'function' || types.isPromise(condition)) {
    refuse(label, 'true or false as its condition (call or await it first)', condition);
  }
  return { reason, holds: Boolean(condition), isConditional: true };
}

/** A list that shares its earlier items with the lists it grew from, so that a builder's call copies nothing. */
export type List<Item> = { readonly last: Item; readonly earlier: List<Item> } | undefined;

export const append = <Item>(earlier: List<Item>, last: Item): List<Item> => ({ last, earlier });

export function toArray<Item>(list: List<Item>): Item[] {
  let length = 0;
  for (let node = list; node; node = node.earlier) length++;

  // An array that has grown keeps room for 16 more items.
  const items = new Array<Item>(length);
  for (let node = list; node; node = node.earlier) items[--length] = node.last;
  return items;
}
