import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { trendOf } from '../../lib/results/history.ts';
import { judge } from '../../lib/results/judge.ts';
import { project } from '../project.ts';

const scenario = (name, text) => ({ name, steps: [{ kind: 'when', text }] });
const criterion = (name) => ({ name, steps: [], criterion: true });
const test = (status, name, text) => ({ kind: 'scenario', story: 'S', file: 'a.ts', status, ...scenario(name, text) });

/** Adds a run to a history, and gives the new history and what the run shows as changed. */
function added(history, scenarios, tests) {
  const day = (history?.runs.length ?? 0) + 1;
  const required = { epics: [{ id: 'E', title: '', stories: [{ id: 'S', title: '', steps: [], scenarios }] }] };
  const results = judge({ testTime: `2030-01-0${day}T00:00:00.000Z`, tests, errors: [] } as never, required);

  const p = project(history ? { 'history.json': JSON.stringify(history) } : {});
  const { update, changeOf } = trendOf(results, p.path('history.json'), true);
  return { history: JSON.parse(update), changes: scenarios.flatMap(({ name }) => changeOf('S', name) ?? []) };
}

/** A history that lists each of these tests by its name, as one without `bySteps` does. */
function byName(tests) {
  const digestOf = (each) =>
    added(undefined, [criterion(each.name)], [{ ...each, status: 'pass' }]).history.last.passing;
  const joined = (status) =>
    tests
      .filter((each) => each.status === status)
      .map(digestOf)
      .join(' ');
  const last = { passing: joined('pass'), failing: joined('fail'), broke: '', fixed: '' };
  return { formatVersion: 1, runs: [{ time: '2030-01-01T00:00:00.000Z', points: 1, completePoints: 0 }], last };
}

describe('a history that lists scenarios by name', () => {
  const rows = [scenario('Late #01', 'a'), scenario('Late #02', 'b')];
  const tests = [test('pass', 'Late #01', 'a'), test('fail', 'Late #02', 'b')];

  it('shows no change in untouched rows, in the next run or the one after', () => {
    const next = added(byName(tests), rows, tests);
    assert.deepEqual([next.changes, added(next.history, rows, tests).changes], [[], []]);
  });

  it('shows the rows that did change', () => {
    const swapped = [test('fail', 'Late #01', 'a'), test('pass', 'Late #02', 'b')];
    assert.deepEqual(added(byName(tests), rows, swapped).changes, ['broke', 'fixed']);
  });

  it('shows no change for a name that both passed and failed', () => {
    const history = byName([test('pass', 'Twin', 'a'), test('fail', 'Twin', 'b')]);
    const twins = [scenario('Twin', 'a'), scenario('Twin', 'b')];
    assert.deepEqual(added(history, twins, [test('pass', 'Twin', 'a')]).changes, []);
  });
});

describe('a repeated criterion', () => {
  it('does not break in every run', () => {
    const criteria = [criterion('Fines are shown'), criterion('Fines are shown')];
    const tests = [test('pass', 'Fines are shown', 'a')];
    assert.deepEqual(added(added(undefined, criteria, tests).history, criteria, tests).changes, []);
  });
});
