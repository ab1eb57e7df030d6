import type { TestContext } from 'node:test';
import { mistake } from '../base/mistake.ts';
import type { TimeLimit } from '../base/time-limit.ts';
import type { TestFacts } from '../layer/definition.ts';
import type { Scope } from '../layer/scope.ts';
import type { Tools } from './definition.ts';
import type { StepText, Table } from './step.ts';

export interface ToolOwner extends Pick<Tools, 'attach' | 'failed' | 'worker'> {
  readonly testContext: () => TestContext;
  readonly facts: TestFacts;
  /** Told when a step reads the records of a table that has only a header. */
  foundNoRecords(step: StepText): void;
}

const TEST_CONTEXT = Symbol('testContext');

/** A getter, since a worker must know whether a test has read it. It is an own one, so that spreading keeps it. */
const TEST: PropertyDescriptor & ThisType<StepTools> = {
  enumerable: true,
  configurable: true,
  get() {
    return this[TEST_CONTEXT]();
  },
  set(value) {
    this[TEST_CONTEXT] = () => value;
  },
};

export class StepTools implements Tools {
  readonly defer: Tools['defer'];
  readonly skip: Tools['skip'];
  readonly attach: Tools['attach'];
  readonly failed: boolean;
  readonly worker: number;
  declare readonly test: TestContext;
  readonly story: string;
  readonly name: string;
  readonly tags: readonly string[];
  readonly timeout: number;
  [TEST_CONTEXT]: () => TestContext;
  readonly #owner: ToolOwner;
  readonly #limit: TimeLimit;
  readonly #step?: StepText;

  constructor(owner: ToolOwner, scope: Scope, limit: TimeLimit, step?: StepText) {
    this.defer = scope.defer;
    this.skip = scope.skip;
    this.attach = owner.attach;
    this.failed = owner.failed;
    this.worker = owner.worker;
    this[TEST_CONTEXT] = owner.testContext;
    Object.defineProperty(this, 'test', TEST);
    this.story = owner.facts.story;
    this.name = owner.facts.name;
    this.tags = owner.facts.tags;
    this.timeout = owner.facts.timeout;
    this.#owner = owner;
    this.#limit = limit;
    this.#step = step;
  }

  get signal(): AbortSignal {
    return this.#limit.signal;
  }

  // These throw, because a loop over a missing table would check nothing and pass.
  get table(): Table {
    return this.#step?.table ?? this.#missing('table');
  }

  get docString(): string {
    return this.#step?.docString ?? this.#missing('docString');
  }

  get records(): Record<string, string>[] {
    const [header = [], ...rows] = this.table;
    const repeated = header.find((key, index) => header.indexOf(key) < index);
    if (repeated !== undefined) {
      const advice = 'Rename one, or use "table".';
      throw mistake(`This step's table has two columns named "${repeated}", so its records would lose one. ${advice}`);
    }

    if (rows.length === 0) this.#owner.foundNoRecords(this.#step!);
    return rows.map((row) => Object.fromEntries(header.map((key, index) => [key, row[index]!])));
  }

  #missing(what: string): never {
    throw mistake(`This step has no ${what}. Add .${what}(…) after it.`);
  }
}
