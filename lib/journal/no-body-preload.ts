// The reporter has `node --test` load this in each test process, since a plain test file loads nothing of corejet.

import { markTestsWithoutBody } from '../compat/plain-tests.ts';
import { isChildOfTestRunner } from '../compat/test-process.ts';
import { preloadOption } from './node-flags.ts';

// The tests, and the processes that they start, see NODE_OPTIONS as the user set it.
const original = process.env.NODE_OPTIONS?.replace(preloadOption(__filename), '');
if (original) process.env.NODE_OPTIONS = original;
else delete process.env.NODE_OPTIONS;

if (isChildOfTestRunner()) markTestsWithoutBody();
