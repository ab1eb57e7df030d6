import { clipped } from '../../story/failure.ts';
import { type Outcome, rounded, type TestFailure } from '../../story/result.ts';
import type { XmlElement } from './elements.ts';

export const childrenOf = (element: XmlElement, ...tags: string[]): XmlElement[] =>
  element.children.filter(({ tag }) => tags.includes(tag));

/** Node 20 escapes a quotation mark twice. */
export const nameOf = ({ attributes }: XmlElement): string => (attributes.name ?? '').replaceAll('&quot;', '"').trim();

export function failureIn(element: XmlElement): TestFailure {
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
export function outcomeOf(testCase: XmlElement): Outcome {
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
