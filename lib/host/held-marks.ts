// node:test forgives every failure of a test that has called todo(), and from Node 22 of one that has called skip().
// So these marks are held back, and put on last if nothing has failed.
import type { TestContext } from 'node:test';

const MARKS = ['skip', 'todo'] as const;

const held = new WeakMap<TestContext, (() => void)[]>();

/** Gives the same context, whose `skip()` and `todo()` now wait for `releaseMarks()`. */
export function holdMarks(context: TestContext): TestContext {
  if (held.has(context)) return context;

  const marks: (() => void)[] = [];
  held.set(context, marks);
  for (const name of MARKS) {
    const mark = context[name].bind(context);
    context[name] = (message) => void marks.push(() => mark(message));
  }
  return context;
}

/** To be called when the steps have ended, so that its hook comes after theirs. */
export function releaseMarks(context: TestContext): void {
  const marks = held.get(context);
  if (!marks) return;

  // Our own marks go on at once: a known defect or a skip ends the steps early, which may break a plan().
  for (const name of MARKS) Reflect.deleteProperty(context, name);

  context.after(() => {
    if (Reflect.get(context, 'error')) return;
    for (const mark of marks) mark();
  });
}
