import { AsyncResource } from 'node:async_hooks';
import { after, before, describe, it, type TestContext } from 'node:test';
import { suiteNameOf } from '../story/result.ts';
import type { Test } from '../story/test.ts';
import { releaseMarks } from './held-marks.ts';
import { type CallAt, callingFrom } from './located.ts';
import { errorOfTest } from './node-error.ts';
import type { Ending, TestDriver } from './test-driver.ts';

// node:test nests a test in whichever test started the calling code. This scope belongs to none.
const outside = new AsyncResource('corejet', { triggerAsyncId: 0 });

export const atTopLevel = <Value>(work: () => Value): Value => outside.runInAsyncScope(work);

/** Hooks have limits of their own, which --test-timeout must not cut short. */
export const UNLIMITED = { timeout: Infinity };

export interface AdapterOptions {
  /** Whether tests are shown at the user's file and line, which nobody sees in a worker. */
  readonly located: boolean;
  readonly isOnly: (test: Test) => boolean;
  /** Whether node:test is certain to run this test, so that its layers may come up ahead of it. */
  readonly surelyRuns: (test: Test, suite: string) => boolean;
  /** Called before a layer comes up or a test runs. */
  readonly starting?: (test: Test) => void;
  /** Called after the last test. */
  readonly finishing: () => unknown;
}

type Define = (name: string, options: object, body?: (context: TestContext) => unknown) => unknown;

/** Runs of neighbouring tests that share their story and their layer. */
export function suitesOf(tests: readonly Test[]): Test[][] {
  const suites: Test[][] = [];
  for (const test of tests) {
    const last = suites.at(-1)?.[0];
    if (last?.parent === test.parent && last.layer === test.layer) suites.at(-1)!.push(test);
    else suites.push([test]);
  }
  return suites;
}

/** Ends a node:test test as one of ours has ended. */
export function tell(context: TestContext, test: Test, { outcome, thrown, isReported }: Ending): void {
  releaseMarks(context);
  if (outcome.defect !== undefined) context.todo(`known defect: ${outcome.defect}`);
  else if (outcome.status === 'pending') context.skip(outcome.reason);
  else if (outcome.status === 'fail') throw errorOfTest(test.info, outcome, thrown, isReported);
}

export function bodyOf(test: Test, driver: TestDriver, options: AdapterOptions) {
  return (context: TestContext): Promise<void> | void => {
    options.starting?.(test);
    const ending = driver.perform(test, () => context);
    return ending instanceof Promise ? ending.then((it) => tell(context, test, it)) : tell(context, test, ending);
  };
}

/** Gives tests to node:test in this order: a suite for each story, and a test for each scenario. */
export function register(tests: readonly Test[], driver: TestDriver, options: AdapterOptions): void {
  const places = () => tests.flatMap(({ location, parent }) => [location, parent.location]);
  const call: CallAt = options.located ? callingFrom(places()) : (_, define, ...given) => void define(...given);
  const suites = suitesOf(tests);
  for (const members of suites) {
    const { info, parent, layer } = members[0]!;
    const name = suiteNameOf(info);
    const first = layer && members.find((test) => !test.info.pending && options.surelyRuns(test, name));
    const define = () => {
      if (first) {
        before(() => {
          options.starting?.(first);
          return driver.prepare(layer);
        }, UNLIMITED);
      }
      for (const test of members) {
        const { pending } = test.info;
        const marks = {
          ...(options.isOnly(test) && { only: true }),
          ...(pending && { [pending === test.unwritten ? 'todo' : 'skip']: pending }),
        };
        call(test.location, it as Define, test.info.name, marks, pending ? undefined : bodyOf(test, driver, options));
      }
      if (members === suites.at(-1)) after(() => options.finishing(), UNLIMITED);
    };
    atTopLevel(() =>
      call(parent.location, describe as Define, name, members.some(options.isOnly) ? { only: true } : {}, define),
    );
  }
}
