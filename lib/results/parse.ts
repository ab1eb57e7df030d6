import { InputError } from '../base/input-error.ts';
import { checkVersion, type Shape, shaped } from '../base/shape.ts';
import { WARNING_SHAPE } from '../base/warnings.ts';
import { CATALOGUE_SHAPE, type Scenario, STEP_SHAPE } from '../catalogue/model.ts';
import { type JudgedScenario, progressOf, storiesOf } from '../catalogue/progress.ts';
import { NOT_RUN_CAUSES } from '../story/result.ts';
import { scenarioKey } from '../story/wording.ts';
import { PROOF_VERDICTS } from './proof.ts';
import {
  CHANGE_KINDS,
  FAILED_BY_WARNINGS,
  type Problem,
  RESULTS_REVISION,
  RESULTS_VERSION,
  type Results,
  type TestResult,
} from './results.ts';

/** Near the longest text that Node can hold. */
export const LARGEST_RESULTS = 500 * 1024 * 1024;

const TIMES = { start: 'number', end: 'number' } as const;

const TEST_NAME = { kind: new Set(['scenario', 'test', 'empty', 'node']), story: 'string', name: 'string' } as const;

const DEFINITION = { pattern: 'string', file: 'string', line: 'number' } as const;

const TEST: Shape = {
  ...TEST_NAME,
  file: 'string',
  line: 'number',
  status: new Set(['pass', 'fail', 'pending']),
  steps: [STEP_SHAPE],
  'ticket?': 'string',
  'tags?': ['string'],
  'reason?': 'string',
  'notRun?': new Set(NOT_RUN_CAUSES),
  'unwritten?': 'boolean',
  'conditions?': ['string'],
  'leftOutBy?': ['string'],
  'failing?': 'string',
  'imported?': 'boolean',
  'replaced?': 'boolean',
  'openSteps?': [
    {
      step: 'number',
      why: new Set(['undefined', 'no closure', 'ambiguous']),
      definitions: [DEFINITION],
      'closeTo?': { wording: 'string', file: 'string', line: 'number' },
    },
  ],
  'earlier?': 'string',
  'output?': 'string',
  'proofs?': [
    {
      step: 'number',
      verdict: new Set(PROOF_VERDICTS),
      file: 'string',
      line: 'number',
      tried: ['string'],
      'by?': 'string',
      'reason?': 'string',
    },
  ],
  'stepDurations?': ['number'],
  'failures?': [
    {
      message: 'string',
      'fields?': 'string',
      'stack?': 'string',
      'expected?': 'string',
      'actual?': 'string',
      'attempt?': 'number',
    },
  ],
  'attachments?': [
    { name: 'string', mediaType: 'string', content: 'string', 'encoding?': new Set(['base64']), 'attempt?': 'number' },
  ],
};

const WORDING: Shape = { name: 'string', 'statement?': 'string', steps: [STEP_SHAPE] };

const CHANGES: Shape = [
  { story: 'string', name: 'string', status: 'string', 'why?': 'string', 'before?': WORDING, 'after?': WORDING },
];

const RESULTS: Shape = {
  'formatRevision?': 'number',
  testTime: 'string',
  duration: 'number',
  partial: 'boolean',
  'interrupted?': 'boolean',
  'only?': { file: 'string', line: 'number' },
  'selection?': { tags: ['string'], 'stories?': ['string'] },
  'failedEarlier?': [TEST_NAME],
  'shard?': { index: 'number', count: 'number', fingerprint: 'string', 'inputs?': { code: {}, settings: {} } },
  'proving?': 'boolean',
  tests: [TEST],
  'definitions?': [{ ...DEFINITION, 'regExp?': 'boolean', used: 'boolean' }],
  'usageIsPartial?': 'boolean',
  layers: [
    {
      name: 'string',
      setUps: 'number',
      setUp: 'number',
      tearDown: 'number',
      testSetUp: 'number',
      testTearDown: 'number',
    },
  ],
  timeline: [{ layer: 'string', hook: 'string', worker: 'number', ...TIMES }],
  errors: [{ 'id?': 'string', message: 'string' }],
  'warnings?': [WARNING_SHAPE],
  leaks: [{ culprit: 'string', things: ['string'] }],
  catalogue: CATALOGUE_SHAPE,
  'lock?': { lapses: CHANGES, gains: 'number', notJudged: 'number' },
  'since?': {
    ref: 'string',
    commit: 'string',
    notes: ['string'],
    ...Object.fromEntries(CHANGE_KINDS.map((kind) => [kind, CHANGES])),
  },
};

/** Checks the parsed content of a `results.json`. */
export function asResults(json: unknown): Results {
  checkVersion(json, RESULTS_VERSION, 'a results file');
  const results = shaped<Results>(json, RESULTS, 'results');
  if (Number.isNaN(Date.parse(results.testTime))) throw new InputError('results.testTime must be a time.');
  const invalid = results.tests.findIndex(({ steps, openSteps }) => openSteps?.some(({ step }) => !steps[step]));
  if (invalid >= 0) throw new InputError(`results.tests[${invalid}].openSteps must name steps that the test has.`);
  return { ...migrated(results), summary: progressOf(storiesOf(results.catalogue)) };
}

// Results without a `formatRevision` have some facts only in the text of a reason or message. The functions below are
// the only ones that read such text.

function migratedTest(test: TestResult, { partial, shard }: Results): TestResult {
  if (test.status !== 'pending') return test;
  if (/^no (steps|closure|scenarios|tests) yet/.test(test.reason ?? '')) return { ...test, unwritten: true };

  // A whole run left nothing out, so there these words are a user's own.
  if (!partial) return test;
  if (test.reason === 'interrupted') return { ...test, notRun: 'stopped' };
  if (test.reason !== 'not run') return test;
  return { ...test, notRun: shard && !shard.selective ? 'other-shard' : 'unselected' };
}

/** Errors were told apart by their messages. */
function migratedError(error: Problem): Problem {
  return { ...error, id: error.message === FAILED_BY_WARNINGS.message ? FAILED_BY_WARNINGS.id : error.message };
}

function migratedCatalogue({ catalogue, tests }: Results): Results['catalogue'] {
  const skippedAsNoTest = tests.filter(({ reason }) => reason === 'no test');
  const skipped = new Set(skippedAsNoTest.map(({ story, name }) => scenarioKey(story, name)));

  const migratedScenario = (id: string, scenario: Scenario): JudgedScenario => {
    const saysNoTest = scenario.status === 'pending' && scenario.reason === 'no test';
    const isSkipped = skipped.has(scenarioKey(id, scenario.testName ?? scenario.name));
    return saysNoTest && !isSkipped ? { ...scenario, untested: true } : scenario;
  };

  const epics = catalogue.epics.map((epic) => ({
    ...epic,
    stories: epic.stories.map((story) => ({
      ...story,
      scenarios: story.scenarios.map((scenario) => migratedScenario(story.id, scenario)),
    })),
  }));
  return { ...catalogue, epics };
}

/** Brings stored results up to date. It only adds keys. */
function migrated(results: Results): Results {
  if (results.formatRevision !== undefined) return results;

  return {
    ...results,
    formatRevision: RESULTS_REVISION,
    tests: results.tests.map((test) => migratedTest(test, results)),
    errors: results.errors.map(migratedError),
    catalogue: migratedCatalogue(results),
  };
}
