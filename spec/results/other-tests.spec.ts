import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { judge } from '../../lib/results/judge.ts';
import { parseJunit } from '../../lib/results/junit/read.ts';

const RUN = { testTime: '2026-01-01T00:00:00Z', duration: 1, partial: false, layers: [], timeline: [], leaks: [] };

/** Judges JUnit XML by criteria that are given as `{ id: [name] }`. */
function judged(xml, criteria) {
  const stories = Object.entries(criteria).map(([id, names]) => ({
    id,
    title: 'Desk',
    steps: [],
    scenarios: names.map((name) => ({ name, criterion: true, steps: [] })),
  }));
  const results = judge({ ...RUN, ...parseJunit(xml, 'r.xml') }, { epics: [{ id: 'E', title: '', stories }] });
  const scenarios = results.catalogue.epics[0].stories.flatMap(({ id, scenarios }) =>
    scenarios.map((each) => ({ id, ...each })),
  );
  return { ...results, scenarios };
}

const suite = (cases, attributes = '') => `<testsuites><testsuite ${attributes}>${cases}</testsuite></testsuites>`;

describe("a test's title", () => {
  const CRITERIA = {
    'LIB-1': ['Late loans are red', 'Loans are red', '5 days', 'Empty search', 'LIB-1 works', "A reader's iPhone"],
    'LIB-2': ['x > 5', 'x < 5'],
    '#1': ['It opens'],
    'a/US1': ['It opens'],
    login: ['It opens'],
    'admin/login': ['It opens'],
    search: ['Empty search'],
  };
  const RED = 'LIB-1: Late loans are red';
  const TITLES = [
    ['', 'LIB-1 Loans > late  loans are red.', RED],
    ['', 'LIB-1 › Late loans › are red', RED],
    ['test/lib-1-loans.test.ts', 'late loans are red', RED],
    ['', 'late loans are red @LIB-1 @smoke', RED],
    ['', '[LIB-1] all loans are red', 'LIB-1: Loans are red'],
    ['', 'LIB-1 works', 'LIB-1: LIB-1 works'],
    ['', 'LIB-1 empty search', 'LIB-1: Empty search'],
    ['tests.test_loans', 'test_lib_1_late_loans_are_red[a[1]]', RED],
    ['tests.TestLib1', 'test_late_loans_are_red', RED],
    ['', 'TestLib1LateLoansAreRed', RED],
    ['', 'test_lib_1_5_days', 'LIB-1: 5 days'],
    ['', 'test_lib_1_a_readers_iphone', "LIB-1: A reader's iPhone"],
    ['', 'LIB-2 x > 5', 'LIB-2: x > 5'],
    ['', '(#1) it opens', '#1: It opens'],
    ['', 'test_issue_1_it_opens', '#1: It opens'],
    ['', 'a/US1: it opens', 'a/US1: It opens'],
    ['admin/login', 'it opens', 'admin/login: It opens'],
    ...['LIB-12', 'LIB-1a', 'LIB-1.2', 'LIB-1-2', 'SUB-LIB-1', 'MY_LIB-1', 'GLIB-1', 'éLIB-1', ''].map((id) => [
      id,
      'late loans are red',
    ]),
    ...['#12', 'other/repo#1', 'a/US10', 'data/US1', 'login-page', '1'].map((id) => [id, 'it opens']),
    ...['overloans are red', 'non-loans are red', 'loans are red today', '1.5 days', '-5 days', '15 days'].map(
      (name) => ['LIB-1', name],
    ),
    ...['lib_12_loans_are_red', 'lib_1_2_loans_are_red', 'lib_1a_loans_are_red', 'lib_1_overloans_are_red'].map(
      (name) => ['', `test_${name}`],
    ),
    ['', 'test_lib_1_it_opens'],
    ['', 'test_lib_1_other[loans_are_red]'],
    ['', 'test_lib_2_x_5'],
  ];
  const judgedBy = (className, name) => judged(suite(`<testcase classname="${className}" name="${name}"/>`), CRITERIA);

  it('meets the longest name that ends it, in the story whose id it holds as a whole word', () => {
    for (const [className, name, ...expected] of TITLES) {
      const passed = judgedBy(className, name).scenarios.filter(({ status }) => status === 'pass');
      assert.deepEqual(
        passed.map((each) => `${each.id}: ${each.name}`),
        expected,
        `${className} ${name}`,
      );
    }
  });

  it('is warned of if it fits two names equally', () => {
    assert.match(judgedBy('', 'test_lib_2_x_5').warnings[0].message, /^r\.xml:1: .* matches "x > 5" and "x < 5"/);
  });
});

describe('a match that may be by chance', () => {
  const CRITERIA = { 'LIB-2': ['Logged in'], 3: ['Happy path'] };
  const warningsOf = (name, className = '', suiteName = '') => {
    const xml = suite(`<testcase classname="${className}" name="${name}"/>`, `name="${suiteName}"`);
    const { scenarios, warnings = [] } = judged(xml, CRITERIA);
    assert.equal(scenarios.filter(({ status }) => status === 'pass').length, 1, name);
    return warnings.map(({ message }) => message).join('\n');
  };

  it('is warned of if the name is the tail of a longer sentence', () => {
    const jest = 'LIB-2 Login when not logged in';
    for (const title of [
      ['LIB-2 > shows the form when not logged in'],
      ['LIB-2 should not be logged in'],
      ['is never logged in @LIB-2'],
      ['test_lib_2_not_logged_in'],
      ['testNotLoggedIn', 'Lib2Test'],
      [jest, jest, 'LIB-2 Login'],
      [jest, 'when not logged in', 'LIB-2 Login'],
    ]) {
      assert.match(warningsOf(...title), /^r\.xml:1: .* "Logged in" of LIB-2, which is only the end/, title[0]);
    }
  });

  it('is warned of if the id is a bare number', () => {
    for (const name of ['Search with 3 filters > happy path', '3 filters > happy path', '#31 row [3] > happy path']) {
      assert.match(warningsOf(name), /"Happy path" of 3 by a bare number\. Write "#3"/, name);
    }
  });

  it('is not suspected where the name and the id stand apart', () => {
    const joined = 'LIB-2 Login logged in';
    for (const title of [
      ['LIB-2 Login > logged in'],
      ['LIB-2 logged in'],
      ['LIB-2 Desk logged in'],
      ['LIB-2 at night: logged in'],
      ['LIB-2 Login > logged > in'],
      ['@LIB-2 @smoke logged in'],
      ['test_lib_2_logged_in'],
      ['testLoggedIn', 'Lib2Test'],
      [joined, joined, 'LIB-2 Login'],
      [joined, 'logged in', 'LIB-2 Login'],
      ['#3 > happy path'],
      ['3 Desk > happy path'],
      ['test_issue_3_happy_path'],
    ]) {
      assert.equal(warningsOf(...title), '');
    }
  });
});

describe('JUnit XML', () => {
  const test = (body = '', attributes = '') => `<testcase name="S-1 > it works" ${attributes}>${body}</testcase>`;
  const verdictOf = (xml) => {
    const { scenarios, errors } = judged(xml, { 'S-1': ['It works'] });
    return [scenarios[0].status, errors.length];
  };

  it('gives a scenario the worst status of its tests', () => {
    const jestTest = (name) => `<testcase classname="${name}" name="${name}" time="0.1"/>`;
    const FILES = [
      ['pass', test() + test('<system-out>\x1b[31m&#27;\x07</system-out>')],
      ['pass', test('<flakyFailure message="once"/>')],
      ['pass', test(), 'name="pytest" tests="3"'],
      ['fail', test() + test('<failure/>')],
      ['fail', test('<skipped/><error message="teardown"/>')],
      ['fail', test('<rerunFailure/>')],
      ['fail', test('', 'status="failed"')],
      ['pending', test() + test('<skipped/>')],
      ['pending', test('<skipped type="todo"/><failure/>'), 'failures="1"'],
      ['pending', test('', 'status="notrun"')],
      ['pending', test('<properties><property name="fail" value=""/></properties>')],
      ['pending', test('<properties><property name="xfail" value="True"/></properties>')],
      ['pending', test('', 'expected-failure="true"')],
      ['pass', test('', 'expected-failure="false"')],
      ['pending', test('', 'time="0"'), 'tests="0"'],
      ['pending', `${test()}<testcase name="S-1"><failure message="afterAll"/></testcase>`],
      ['pending', jestTest('S-2 it works'), 'name="S-1"'],
    ];
    for (const [status, cases, attributes] of FILES) {
      assert.deepEqual(verdictOf(suite(cases, attributes)), [status, 0], cases);
    }
  });

  it('fails the run, and holds back passes, where a suite has an error or its counts do not add up', () => {
    for (const xml of [
      suite(`${test()}<error message="no database"/>`),
      suite(test(), 'failures="1"'),
      suite(test(), 'errors="1"'),
      suite(test(), 'tests="2"'),
      `<testsuites errors="1"><testsuite>${test()}</testsuite></testsuites>`,
      `<testsuites>${test()}<!-- fail 1 --></testsuites>`,
    ]) {
      assert.deepEqual(verdictOf(xml), ['pending', 1], xml);
    }
  });

  it('holds back the passes that a failed hook served', () => {
    const passed = (name) => `<testcase name="${name}"/>`;
    const failed = (name) => `<testcase name="${name}"><failure/></testcase>`;
    const nested = passed('S-1 > desk > front > it works');
    const joined = passed('S-1 desk it works');
    const FILES = [
      ['pending', nested + failed('desk')],
      ['pending', nested + failed('S-1 > other') + failed('S-1')],
      ['pending', nested + failed('test/a.test.ts')],
      ['pending', joined + failed(" Test execution failure: could be caused by test hooks like 'afterAll'.")],
      ['pending', joined + failed('S-1 desk &quot;after all&quot; hook for &quot;it works&quot;')],
      ['pass', joined + failed('S-1 shelf &quot;after all&quot; hook')],
      ['pass', nested + failed('shelf') + failed('S-1 > other')],
      ['pass', failed('S-1') + nested + failed('S-1 > other')],
    ];
    for (const [status, cases] of FILES) {
      assert.deepEqual(verdictOf(suite(cases, 'name="test/a.test.ts"')), [status, 0], cases);
    }
  });

  it('holds back a Go test whose subtests were all skipped', () => {
    const parent = '<testcase name="TestS1ItWorks"/><testcase name="TestS1ItWorks/a"/>';
    const skipped = '<testcase name="TestS1ItWorks/a/b"><skipped/></testcase>';
    assert.deepEqual(verdictOf(suite(parent + skipped)), ['pending', 0]);
    assert.deepEqual(verdictOf(suite(`${parent}${skipped}<testcase name="TestS1ItWorks/c"/>`)), ['pass', 0]);
  });

  it('takes totals that skipped or retried tests explain', () => {
    const flaky = test('<flakyFailure/><flakyError/>');
    const mocha = (totals) => `<testsuites ${totals}><testsuite tests="3">${test()}</testsuite></testsuites>`;
    const FILES = [
      ['pass', 0, mocha('tests="3" skipped="2"')],
      ['pass', 0, mocha('name="Mocha Tests" tests="1"')],
      ['pass', 0, suite(test(), 'tests="2" skipped="1"')],
      ['pass', 0, suite(flaky, 'tests="3" failures="1" errors="1"')],
      ['pass', 0, `<testsuite tests="1">${flaky}${test('', 'time="0"')}</testsuite>`],
      ['fail', 0, suite(test('<failure/><rerunFailure/>'), 'tests="2" failures="2"')],
      ['pending', 1, mocha('tests="3" skipped="1"')],
      ['pending', 1, suite(`${test()}<testcase name="x"><skipped/></testcase>`, 'tests="3" skipped="1"')],
      ['pending', 1, suite(flaky, 'tests="4"')],
      ['pending', 1, suite(flaky, 'failures="3"')],
    ];
    for (const [status, errors, xml] of FILES) assert.deepEqual(verdictOf(xml), [status, errors], xml);
  });

  it('is refused when it is cut off anywhere, or is something else', () => {
    const whole = suite(test('<failure><![CDATA[no]]></failure>'));
    const others = ['<html/>', `<!DOCTYPE a [<!ENTITY b "c">]>${whole}`, whole + whole, suite(`<a>${test()}</a>`)];
    for (const xml of [...Array.from(whole, (_, at) => whole.slice(0, at)), ...others]) {
      assert.throws(() => parseJunit(xml, 'r.xml'), { name: 'InputError' }, xml);
    }
  });
});
