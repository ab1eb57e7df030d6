import { InputError } from '../base/input-error.ts';
import { checkVersion, type Shape, shaped } from '../base/shape.ts';
import { WARNING_SHAPE } from '../base/warnings.ts';
import { CATALOGUE_SHAPE, STEP_SHAPE } from '../catalogue/model-shape.ts';
import { progressOf, storiesOf } from '../catalogue/progress.ts';
import { NOT_RUN_CAUSES } from '../story/result.ts';
import { migrated } from './migrate.ts';
import { PROOF_VERDICTS } from './proof.ts';
import { RESULTS_VERSION, type Results } from './results.ts';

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
};

/** Checks the parsed content of a `results.json`. */
export function asResults(json: unknown): Results {
  checkVersion(json, RESULTS_VERSION, 'a results file');
  const results = shaped<Results>(json, RESULTS, 'results');
  if (Number.isNaN(Date.parse(results.testTime))) throw new InputError('results.testTime must be a time.');
  const astray = results.tests.findIndex(({ steps, openSteps }) => openSteps?.some(({ step }) => !steps[step]));
  if (astray >= 0) throw new InputError(`results.tests[${astray}].openSteps must name steps that the test has.`);
  return { ...migrated(results), summary: progressOf(storiesOf(results.catalogue)) };
}
