import { InputError } from '../../base/input-error.ts';
import { counted } from '../../base/words.ts';
import { clipped } from '../../story/failure.ts';
import type { Problem, TestResult } from '../results.ts';
import { rootOf, type XmlElement } from './elements.ts';
import { testsOfFailedHooks } from './failed-hooks.ts';
import { childrenOf, failureIn, nameOf, outcomeOf } from './outcome.ts';

export interface JunitFile {
  readonly tests: readonly TestResult[];
  /** What failed outside any test, and what the file counts but does not hold. */
  readonly errors: readonly Problem[];
}

const SUITES = ['testsuites', 'testsuite'];

/** Surefire's elements for the further tries of a test. */
const RETRIES = ['flakyFailure', 'flakyError', 'rerunFailure', 'rerunError'];

const countOf = ({ attributes }: XmlElement, name: string) => Number(attributes[name]) || 0;

const allWithin = (element: XmlElement, ...tags: string[]): XmlElement[] =>
  element.children.flatMap((child) => [...(tags.includes(child.tag) ? [child] : []), ...allWithin(child, ...tags)]);

/** How many skipped tests a suite counts without listing them, as mocha-junit-reporter does. */
const unlistedSkipsOf = (suite: XmlElement) =>
  Math.max(0, countOf(suite, 'skipped') - allWithin(suite, 'skipped').length);

/** How many of the tests that a suite counts are not listed, not skipped and not retries. */
const missingFrom = (suite: XmlElement) =>
  countOf(suite, 'tests') - allWithin(suite, 'testcase', ...RETRIES).length - unlistedSkipsOf(suite);

/** The names of the tests that have subtests, of which none passed. Go lists a subtest beside its parent, as `parent/name`. */
function parentsOfSkipped(suite: XmlElement): Set<string> {
  const parentsOf = (name: string) => Array.from(name.matchAll(/\//g), ({ index }) => name.slice(0, index));
  const subtests = childrenOf(suite, 'testcase').filter((test) => /^Test\S*\//.test(nameOf(test)));
  const parents = new Set(subtests.map(nameOf).flatMap(parentsOf));
  const passed = subtests.filter((test) => !parents.has(nameOf(test)) && outcomeOf(test).status === 'pass');
  for (const name of passed.map(nameOf).flatMap(parentsOf)) parents.delete(name);
  return parents;
}

const heldBack = (test: TestResult, reason: string): TestResult =>
  test.status === 'pass' ? { ...test, status: 'pending', reason, flaky: undefined, failures: undefined } : test;

class Reader {
  readonly errors: Problem[] = [];
  readonly #file: string;
  readonly #root: XmlElement;
  readonly #ofFailedHooks: ReadonlySet<XmlElement>;
  /** Mocha's suites also count tests that were skipped or filtered out. Only the file's total accounts for those. */
  readonly #hasOnlyTotal: boolean;

  constructor(file: string, root: XmlElement) {
    this.#file = file;
    this.#root = root;
    this.#ofFailedHooks = testsOfFailedHooks([root, ...allWithin(root, ...SUITES)]);
    this.#hasOnlyTotal = countOf(root, 'tests') > 0 && (nameOf(root) === 'Mocha Tests' || unlistedSkipsOf(root) > 0);
  }

  testsIn(suite: XmlElement, outer: readonly string[]): TestResult[] {
    const path = suite.tag === 'testsuite' && nameOf(suite) ? [...outer, nameOf(suite)] : outer;
    const errorsBefore = this.errors.length;

    // jest-junit writes a todo as a pass that took no time, and leaves it out of the count. Surefire, which may
    // count only the tests that it retried, has its suite as the root.
    const listed = childrenOf(suite, 'testcase').length;
    const hasUncounted = suite !== this.#root && listed > Number(suite.attributes.tests ?? Infinity);
    const idle = parentsOfSkipped(suite);
    const tests = suite.children.flatMap((child) => {
      if (SUITES.includes(child.tag)) return this.testsIn(child, path);
      if (child.tag !== 'testcase') return [];
      const test = this.#testOf(child, path);
      if (this.#ofFailedHooks.has(child)) return heldBack(test, 'its suite failed');
      if (idle.has(test.name)) return heldBack(test, 'no subtest passed');
      const mayBeTodo = hasUncounted && child.attributes.time === '0';
      return mayBeTodo ? heldBack(test, 'it took no time, and its file has a todo that looks the same') : test;
    });

    // What an inner suite lacks, the outer ones lack too.
    const isExplained = this.errors.length > errorsBefore;
    const own = childrenOf(suite, 'failure', 'error').map(failureIn);
    const lack = isExplained ? undefined : this.#lackOf(suite, tests);
    if (own.length === 0 && !lack) return tests;

    const subject = path.length > 0 ? `The suite "${path.at(-1)}"` : 'The file';
    for (const { message, stack } of own) this.#error(suite, `${subject} failed: ${message}`, stack);
    if (lack) this.#error(suite, `${subject} ${lack}.`);
    return tests.map((test) => heldBack(test, 'its suite has an error'));
  }

  #lackOf(suite: XmlElement, tests: readonly TestResult[]): string | undefined {
    const failed = tests.filter(({ status }) => status === 'fail').length;
    const shown = Math.max(failed, allWithin(suite, 'failure', 'error').length);
    const declared = countOf(suite, 'failures') + countOf(suite, 'errors');
    // Surefire may count each try: https://github.com/apache/maven-surefire/issues/2138
    if (declared > shown + allWithin(suite, ...RETRIES).length)
      return `counts ${counted(declared, 'failure')}, and holds ${shown}`;

    // Only these comments of node:test tell of a test that failed after its subtests had passed.
    const tally = suite.comments.find((comment) => /^(fail|cancelled) [1-9]\d*$/.test(comment));
    if (tally && failed === 0) return `says "${tally}", and holds no test that failed`;

    // pytest counts subtests, and does not list them.
    const isOfPytest = [this.#root, suite, ...suite.children].some((each) => /^pytest( tests)?$/.test(nameOf(each)));
    if (isOfPytest || (this.#hasOnlyTotal && suite !== this.#root) || missingFrom(suite) <= 0) return undefined;
    return `counts ${counted(countOf(suite, 'tests'), 'test')}, and holds ${tests.length}`;
  }

  #suitesOf(testCase: XmlElement, path: readonly string[]): readonly string[] {
    const className = testCase.attributes.classname?.trim() ?? '';
    const repeatsName = className === nameOf(testCase);

    // jest-junit names a whole file after its first describe(), which may be about another story.
    if (repeatsName) return path.slice(-1).filter((suite) => className.startsWith(`${suite} `));
    if (nameOf(this.#root) === 'jest tests') return [className];

    const addsNothing = ['', 'test', path.join('.'), ...path].includes(className);
    return addsNothing ? path : [...path, className];
  }

  #testOf(testCase: XmlElement, path: readonly string[]): TestResult {
    const outcome = outcomeOf(testCase);
    const printed = childrenOf(testCase, 'system-out', 'system-err').map(({ text }) => text);
    const suites = this.#suitesOf(testCase, path);
    // jest-junit joins the describe() and the test's name with a space. Parting them shows where the name starts.
    const isJoined = suites.length > 0 && testCase.attributes.classname?.trim() === nameOf(testCase);
    const name = isJoined ? nameOf(testCase).slice(suites[0]!.length).trim() : nameOf(testCase);
    const output = outcome.status === 'fail' && printed.join('\n').trim();
    return {
      kind: 'node',
      imported: true,
      story: suites.join(' › '),
      name: name || '(no name)',
      file: this.#file,
      line: testCase.line,
      steps: [],
      ...outcome,
      ...(output && { output: clipped(output) }),
    };
  }

  #error({ line }: XmlElement, reason: string, stack?: string): void {
    const message = `${this.#file}:${line}: ${reason}`;
    // Several shards may import one file.
    this.errors.push({ id: `${message}\n${stack ?? ''}`, message, ...(stack && { stack }) });
  }
}

/** Reads another runner's JUnit XML, which the results will know as `file`. Gives nothing for a file of corejet's own. */
export function parseJunit(input: string | Uint8Array, file: string): JunitFile | undefined {
  const root = rootOf(input);
  if (root.tag === 'requirementscatalogue' || (root.tag === 'testsuites' && nameOf(root) === 'corejet')) return;
  if (!SUITES.includes(root.tag)) {
    const reason = `It is not JUnit XML: its root element is <${root.tag}>, and must be <testsuites> or <testsuite>.`;
    throw new InputError(reason, { line: root.line });
  }

  const reader = new Reader(file, root);
  const tests = reader.testsIn(root, []);
  if (allWithin(root, 'testcase').length > tests.length) {
    throw new InputError('It has a <testcase> that is not directly inside a <testsuite>.');
  }
  return { tests, errors: reader.errors };
}
