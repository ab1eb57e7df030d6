// Runners write a failed afterAll hook as one more failed <testcase>, and leave the tests that it served as passes.
import type { XmlElement } from './elements.ts';
import { childrenOf, nameOf, outcomeOf } from './outcome.ts';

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
function servedBy(failed: XmlElement, suite: XmlElement, all: readonly XmlElement[]): XmlElement[] {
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

/** The <testcase> elements of these suites that a failed hook served. */
export function testsOfFailedHooks(suites: readonly XmlElement[]): Set<XmlElement> {
  const all = suites.flatMap((suite) => childrenOf(suite, 'testcase'));
  const served = suites.flatMap((suite) =>
    childrenOf(suite, 'testcase')
      .filter((testCase) => outcomeOf(testCase).status === 'fail')
      .flatMap((failed) => servedBy(failed, suite, all)),
  );
  return new Set(served);
}
