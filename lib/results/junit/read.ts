import { InputError } from '../../base/input-error.ts';
import { counted } from '../../base/words.ts';
import { clipped } from '../../story/failure.ts';
import { type Outcome, rounded, type TestFailure } from '../../story/result.ts';
import type { Problem, TestResult } from '../results.ts';
import { rootOf, type XmlElement } from './elements.ts';

const childrenOf = (element: XmlElement, ...tags: string[]): XmlElement[] =>
  element.children.filter(({ tag }) => tags.includes(tag));

/** Node 20 escapes a quotation mark twice. */
const nameOf = ({ attributes }: XmlElement): string => (attributes.name ?? '').replaceAll('&quot;', '"').trim();

function failureIn(element: XmlElement): TestFailure {
  const text = clipped(childrenOf(element, 'stackTrace')[0]?.text ?? element.text);
  const message = clipped(element.attributes.message?.trim() ?? '');
  if (!message) return { message: text || 'It failed, and the file does not say why.' };
  return text && text !== message ? { message, stack: text } : { message };
}

const EXPECTED_FAILURE = /^(x?fail|expect(ed)?[-_ ]?(to[-_ ]?)?fail(ure)?)$/i;

/** Whether a property or an attribute marks a pass as an expected failure, as `fail` does for Playwright's `test.fail()`. */
function isExpectedToFail(testCase: XmlElement): boolean {
  const properties = childrenOf(testCase, 'properties').flatMap(({ children }) => children);
  const marks = [
    ...properties.map(({ attributes }) => [attributes.name, attributes.value]),
    ...Object.entries(testCase.attributes),
  ];
  return marks.some(([name = '', value = '']) => EXPECTED_FAILURE.test(name) && !/^(false|0)$/i.test(value));
}

function reasonOf({ attributes: { type, message }, text }: XmlElement): string {
  const given = message && message !== 'true' ? message : text.split('\n', 1)[0];
  return given || type || 'skipped';
}

/** How a `<testcase>` went. */
function outcomeOf(testCase: XmlElement): Outcome {
  const { time, status = '', result = '', failure } = testCase.attributes;
  const [skipped] = childrenOf(testCase, 'skipped');
  const milliseconds = Number(time || Number.NaN) * 1000;
  const timed = Number.isFinite(milliseconds) && milliseconds >= 0 ? { duration: rounded(milliseconds) } : {};

  // In node:test, a todo may fail.
  if (skipped?.attributes.type === 'todo') return { status: 'pending', reason: reasonOf(skipped) };

  // A test has <rerunFailure> if its retries failed too, and <flakyFailure> if one passed.
  const last = childrenOf(testCase, 'failure', 'error');
  const failures = (last.length > 0 ? last : childrenOf(testCase, 'rerunFailure', 'rerunError')).map(failureIn);
  if (failures.length > 0) return { status: 'fail', failures, ...timed };

  // Some runners say it in an attribute alone.
  const marks = [status, result].filter((mark) => !/^(|run|pass(ed)?|ok|success(ful)?|completed|\d+)$/i.test(mark));
  if (failure !== undefined || marks.some((mark) => /^(fail|error|time.?d?.?out|broken)/i.test(mark))) {
    return { status: 'fail', failures: [{ message: failure || `Its status is "${marks[0]}".` }], ...timed };
  }
  if (skipped) return { status: 'pending', reason: reasonOf(skipped) };
  if (marks.length > 0) return { status: 'pending', reason: marks[0] };
  if (isExpectedToFail(testCase)) return { status: 'pending', reason: 'expected to fail' };

  const earlier = childrenOf(testCase, 'flakyFailure', 'flakyError').map(failureIn);
  return { status: 'pass', ...timed, ...(earlier.length > 0 && { flaky: true, failures: earlier }) };
}

/** The names that jest-junit, Gradle and Surefire give to a failure of a whole file or class. */
const OF_WHOLE_SUITE = /Test execution failure: could be caused by test hooks|^(executionError|classMethod|)$/;

const MOCHA_HOOK = /"after (?:all|each)" hook/;

/** Mocha's reporters put the suites into the name, the classname, or both. */
function mochaTitleOf(testCase: XmlElement): string {
  const name = nameOf(testCase);
  const className = testCase.attributes.classname?.trim() ?? '';
  if (name.endsWith(className)) return name;
  return className.endsWith(name) ? className : `${className} ${name}`;
}

/** The tests that `failed` was a hook of. There are none if it is an ordinary test. */
function testsOfHook(failed: XmlElement, suite: XmlElement, all: readonly XmlElement[]): XmlElement[] {
  const name = nameOf(failed);
  const siblings = childrenOf(suite, 'testcase');
  const isFileOrClass = name.includes('.') && `/${nameOf(suite)}`.endsWith(`/${name}`);
  if (isFileOrClass || OF_WHOLE_SUITE.test(name)) return siblings;

  // mocha-junit-reporter lists a hook in whichever suite began last, so only its title says where it belongs.
  const title = mochaTitleOf(failed);
  const hookAt = title.search(MOCHA_HOOK);
  if (hookAt >= 0) return all.filter((test) => mochaTitleOf(test).startsWith(title.slice(0, hookAt)));

  // Vitest lists a failed describe() after the tests, by its own name without those of the suites around it.
  return siblings.slice(0, siblings.indexOf(failed)).filter((test) => ` > ${nameOf(test)}`.includes(` > ${name} > `));
}

/**
 * The <testcase> elements that a failed hook belongs to. Runners write a failed afterAll hook as one more failed
 * <testcase>, and leave the tests of its suite as passes.
 */
function testsOfFailedHooks(suites: readonly XmlElement[]): Set<XmlElement> {
  const all = suites.flatMap((suite) => childrenOf(suite, 'testcase'));
  const tests = suites.flatMap((suite) =>
    childrenOf(suite, 'testcase')
      .filter((testCase) => outcomeOf(testCase).status === 'fail')
      .flatMap((failed) => testsOfHook(failed, suite, all)),
  );
  return new Set(tests);
}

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

const passAsPending = (test: TestResult, reason: string): TestResult =>
  test.status === 'pass' ? { ...test, status: 'pending', reason, flaky: undefined, failures: undefined } : test;

class JunitReader {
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
    const withoutPassedSubtest = parentsOfSkipped(suite);
    const tests = suite.children.flatMap((child) => {
      if (SUITES.includes(child.tag)) return this.testsIn(child, path);
      if (child.tag !== 'testcase') return [];
      const test = this.#testOf(child, path);
      if (this.#ofFailedHooks.has(child)) return passAsPending(test, 'its suite failed');
      if (withoutPassedSubtest.has(test.name)) return passAsPending(test, 'no subtest passed');
      const mayBeTodo = hasUncounted && child.attributes.time === '0';
      return mayBeTodo ? passAsPending(test, 'it took no time, and its file has a todo that looks the same') : test;
    });

    // What an inner suite is missing, the outer ones are missing too.
    const isExplained = this.errors.length > errorsBefore;
    const own = childrenOf(suite, 'failure', 'error').map(failureIn);
    const countMismatch = isExplained ? undefined : this.#countMismatchOf(suite, tests);
    if (own.length === 0 && !countMismatch) return tests;

    const subject = path.length > 0 ? `The suite "${path.at(-1)}"` : 'The file';
    for (const { message, stack } of own) this.#error(suite, `${subject} failed: ${message}`, stack);
    if (countMismatch) this.#error(suite, `${subject} ${countMismatch}.`);
    return tests.map((test) => passAsPending(test, 'its suite has an error'));
  }

  #countMismatchOf(suite: XmlElement, tests: readonly TestResult[]): string | undefined {
    const failed = tests.filter(({ status }) => status === 'fail').length;
    const shown = Math.max(failed, allWithin(suite, 'failure', 'error').length);
    const declared = countOf(suite, 'failures') + countOf(suite, 'errors');
    // Surefire may count each try: https://github.com/apache/maven-surefire/issues/2138
    if (declared > shown + allWithin(suite, ...RETRIES).length)
      return `counts ${counted(declared, 'failure')}, and holds ${shown}`;

    // Only these comments of node:test tell of a test that failed after its subtests had passed.
    const total = suite.comments.find((comment) => /^(fail|cancelled) [1-9]\d*$/.test(comment));
    if (total && failed === 0) return `says "${total}", and holds no test that failed`;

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

  const reader = new JunitReader(file, root);
  const tests = reader.testsIn(root, []);
  if (allWithin(root, 'testcase').length > tests.length) {
    throw new InputError('It has a <testcase> that is not directly inside a <testsuite>.');
  }
  return { tests, errors: reader.errors };
}
