import type { Shape } from '../base/shape.ts';
import { WARNING_SHAPE } from '../base/warnings.ts';
import { KINDS } from '../story/step.ts';
import { STATUSES } from './model.ts';

export const STEP_SHAPE: Shape = {
  kind: new Set(KINDS),
  text: 'string',
  'table?': [['string']],
  'docString?': 'string',
  'duration?': 'number',
};

const texts = (...keys: string[]) => Object.fromEntries(keys.map((key) => [`${key}?`, 'string' as const]));

export const OUTLINE_SHAPE: Shape = { name: 'string', steps: [STEP_SHAPE], row: {} };

const SCENARIO: Shape = {
  name: 'string',
  steps: [STEP_SHAPE],
  'status?': new Set(STATUSES),
  'criterion?': 'boolean',
  'outline?': OUTLINE_SHAPE,
  'tags?': ['string'],
  'duration?': 'number',
  'failures?': [texts('step', 'cause', 'link', 'stack')],
  'otherTests?': [{ title: 'string', file: 'string', line: 'number', status: new Set(['pass', 'fail', 'pending']) }],
  ...texts('defect', 'reason', 'testName'),
};

const STORY: Shape = {
  id: 'string',
  title: 'string',
  'points?': 'number',
  steps: [STEP_SHAPE],
  scenarios: [SCENARIO],
  'warnings?': [WARNING_SHAPE],
  ...texts('status', 'resolution', 'priority', 'link', 'problem'),
};

export const CATALOGUE_SHAPE: Shape = {
  epics: [{ id: 'string', title: 'string', stories: [STORY] }],
  'warnings?': [WARNING_SHAPE],
  ...texts('project', 'extractTime', 'testTime'),
};
