import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { judge } from '../../lib/results/judge.ts';
import { mergeShards } from '../../lib/results/merge.ts';
import { asResults } from '../../lib/results/parse.ts';
import { verdictOn } from '../../lib/results/verdict.ts';
import { ProcessTracker } from '../../lib/runner/process-tracker.ts';
import { Recorder } from '../../lib/runner/recorder.ts';
import { settle } from '../../lib/runner/settle.ts';
import { check } from '../seeded.ts';

// Journals are made up here, and go the way of real ones: tracker, recorder, results.json, merge and verdict.

const ROOT = '/project';
const STEPS = [{ kind: 'then', text: 't' }];

/** All failures and errors have the same words, and reasons have those that corejet itself uses. */
const ERROR = 'Error: boom';
const failures = [{ message: ERROR }];
const reason = fc.constantFrom('not run', 'interrupted', 'no test', 'no steps yet', 'later');

const mostly = (usual, ...others) =>
  fc.oneof({ weight: 6, arbitrary: fc.constant(usual) }, { weight: 1, arbitrary: fc.constantFrom(...others) });

const aTest = fc.record({
  story: fc.constantFrom('A', 'B'),
  kind: fc.constantFrom('scenario', 'test'),
  does: mostly('pass', 'fail', 'defect', 'skip', 'is skipped'),
  reason,
  retries: fc.nat(2),
  isChosen: mostly(true, false),
  only: mostly(false, false, true),
  shard: fc.nat(2),
  mishap: mostly(undefined, 'lost', 'end lost', 'late', 'stray', 'problem'),
  isLocked: fc.boolean(),
});

const aRun = fc.record({
  tests: fc.array(aTest, { minLength: 1, maxLength: 5 }),
  shards: fc.integer({ min: 1, max: 3 }),
  hasUntested: mostly(false, true),
  hasLock: fc.boolean(),
  /** A scenario of the lock that has lost its test, or is no requirement any more. */
  lost: mostly(undefined, 'wanted', 'removed'),
  stop: mostly(undefined, 'signal', 'fail-fast'),
  signalAt: fc.nat(5),
});

function outcomeOf({ does, reason, retries }) {
  if (does === 'pass') return retries > 0 ? { status: 'pass', flaky: true, failures } : { status: 'pass' };
  if (does === 'skip') return { status: 'pending', reason };
  return { status: 'fail', failures, defect: does === 'defect' ? 'BUG-1' : undefined };
}

function journalOf(test, id) {
  if (test.does === 'is skipped' || test.mishap === 'lost') return [];
  const starts = Array(test.retries + 1).fill({ type: 'start', id, at: 0, limit: null });
  if (test.mishap === 'end lost') return starts;

  const stray = { type: 'stray', message: `This activity created the error "${ERROR}".` };
  const afterwards = {
    late: [{ type: 'uncaught', text: ERROR, charged: true }, { type: 'late', id, failure: failures[0] }, stray],
    stray: [{ type: 'uncaught', text: ERROR, charged: false }, stray],
    problem: [{ type: 'problem', problem: { message: ERROR } }],
  };
  return [...starts, { type: 'end', id, at: 0, outcome: outcomeOf(test) }, ...(afterwards[test.mishap] ?? [])];
}

function catalogueOf({ tests, hasUntested }) {
  const stories = ['A', 'B'].map((id) => {
    const names = tests.flatMap(({ story, kind }, at) => (story === id && kind === 'scenario' ? [`test ${at}`] : []));
    const scenarios = names.map((name) => ({ name, steps: STEPS }));
    if (hasUntested) scenarios.push({ name: 'wanted', steps: [{ kind: 'then', text: 'something else' }] });
    return { id, title: id, steps: [], scenarios };
  });
  return { epics: [{ id: 'E', title: 'E', stories }] };
}

const isRecorded = ({ hasLock }, { isLocked, kind }) => hasLock && isLocked && kind === 'scenario';

function lockOf(run) {
  const entry = (story, name, steps) => ({ story, name, steps, by: 'chain', tests: [], links: [], conditions: [] });
  const entries = run.tests.flatMap((test, at) =>
    isRecorded(run, test) ? entry(test.story, `test ${at}`, STEPS) : [],
  );
  if (run.lost) entries.push(entry('A', run.lost, [{ kind: 'then', text: 'something else' }]));
  return run.hasLock ? entries : undefined;
}

function chosenIn({ tests }) {
  const selected = tests.filter(({ isChosen }) => isChosen);
  return selected.some(({ only }) => only) ? selected.filter(({ only }) => only) : selected;
}

/** Plays the whole run, or one shard of it, and gives what its results.json would hold. */
function play(run, index?: number) {
  const recorder = new Recorder(0, ROOT);
  const tracker = new ProcessTracker(recorder, 0);
  const declared = run.tests.map(({ story, kind, does, reason, only }, at) => {
    const pending = does === 'is skipped' ? reason : undefined;
    return { kind, story, name: `test ${at}`, file: `${ROOT}/a.ts`, line: at + 1, steps: STEPS, only, pending };
  });
  tracker.record({ type: 'declare', definitions: [], tests: declared, layers: [], files: [] });

  const chosen = chosenIn(run);
  const own = chosen.filter(({ shard }) => index === undefined || shard % run.shards === index);
  let stoppedBy: 'signal' | 'fail-fast' | undefined;
  for (const test of own) {
    const id = run.tests.indexOf(test);
    if (run.stop === 'signal' && id >= run.signalAt) stoppedBy = 'signal';
    if (stoppedBy) break;

    for (const record of journalOf(test, id)) tracker.record(record);
    if (run.stop === 'fail-fast' && test.does === 'fail' && !test.mishap) stoppedBy = 'fail-fast';
  }
  recorder.strayErrors(tracker.strayErrors, tracker.chargedErrors, tracker.slots);

  const slotsOf = (tests) => tests.map((test) => tracker.slots[run.tests.indexOf(test)]);
  const record = settle(recorder, ROOT, {
    slots: tracker.slots,
    chosen: slotsOf(chosen),
    own: slotsOf(own),
    plain: [],
    hasUnseenTests: false,
    shard: index === undefined ? undefined : { index: index + 1, count: run.shards, fingerprint: 'same' },
    stoppedBy,
  });
  return asResults(JSON.parse(JSON.stringify(judge(record, catalogueOf(run), { lock: lockOf(run) }))));
}

function playInShards(run) {
  const parts = Array.from({ length: run.shards }, (_, index) => ({ source: `${index}`, results: play(run, index) }));
  return judge(mergeShards(parts), parts[0].results.catalogue, { lock: lockOf(run) });
}

/** Worked out from what the tests did, and from nothing that corejet recorded. */
function deservesToPass(run, strict) {
  const chosen = chosenIn(run);
  const wasInterrupted = run.stop === 'signal' && chosen.some((test) => run.tests.indexOf(test) >= run.signalAt);
  const isFine = ({ does, mishap }) => does === 'is skipped' || (does !== 'fail' && !mishap);
  if (wasInterrupted || !chosen.every(isFine)) return false;

  const isWhole = chosen.length === run.tests.length;
  if (chosen.some((test) => isRecorded(run, test) && test.does !== 'pass')) return false;
  if (run.hasLock && run.lost && isWhole) return false;
  if (!strict) return true;

  const isAllChosen = ({ story }) => run.tests.every((test) => test.story !== story || chosen.includes(test));
  if (run.hasUntested && (isWhole || chosen.some(isAllChosen))) return false;
  return chosen.every(({ does, only }) => does === 'pass' && !only);
}

describe('the verdict', () => {
  it('is 0 just when every chosen test reported a pass, a pending or a known defect, with no error or lapse', () => {
    const seen = new Set();
    const property = fc.property(aRun, (run) => {
      const whole = play(run);
      const ofShards = playInShards(run);

      for (const strict of [false, true]) {
        const status = deservesToPass(run, strict) ? 0 : 1;
        assert.equal(verdictOn(whole, { strict }).status, status, `a single run, strict: ${strict}`);
        assert.equal(verdictOn(ofShards, { strict }).status, status, `a merge, strict: ${strict}`);
        seen.add(`${strict} ${status}`);
      }
    });
    check(property, 1500);
    assert.equal(seen.size, 4);
  });

  it('comes with one result for each test, and with every error', () => {
    const mishaps = fc.array(fc.constantFrom('late', 'stray', 'problem'));
    const property = fc.property(aRun, mishaps, (given, more) => {
      const tests = given.tests.map((test, at) => ({ ...test, mishap: more[at] ?? test.mishap }));
      const run = { ...given, tests, stop: undefined };
      const erring = chosenIn(run).filter(
        ({ does, mishap }) => does !== 'is skipped' && (mishap === 'stray' || mishap === 'problem'),
      );

      for (const { tests, errors } of [play(run), playInShards(run)]) {
        assert.deepEqual(
          tests.map(({ name }) => name),
          run.tests.map((_, at) => `test ${at}`),
        );
        assert.equal(errors.length, erring.length);
      }
    });
    check(property, 500);
  });

  it('fails a merge in which each shard left a test to another', () => {
    const test = { story: 'A', kind: 'scenario', does: 'pass', retries: 0, isChosen: true, shard: 0 };
    const other = play({ tests: [test], shards: 2 }, 1);
    const parts = [1, 2].map((index) => ({ source: '', results: { ...other, shard: { ...other.shard, index } } }));
    assert.deepEqual(verdictOn(judge(mergeShards(parts))).faults, [{ kind: 'failure', subject: 'A › test 0' }]);
  });
});
