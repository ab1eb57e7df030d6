import assert from 'node:assert/strict';
import { statSync, utimesSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { storyIn } from '../../lib/sources/features.ts';
import { project } from '../project.ts';

const feature = (sum) => `Feature: Sums\nScenario: One\nThen I have ${sum}\n`;

test('a feature file is parsed again exactly if its bytes have changed', () => {
  const path = project({ 'sums.feature': feature(1) }).path('sums.feature');
  const parsed = new Map();
  const first = storyIn(path, parsed);
  assert.equal(storyIn(path, parsed), first);

  const { atime, mtime } = statSync(path);
  writeFileSync(path, feature(2));
  utimesSync(path, atime, mtime);
  assert.equal(storyIn(path, parsed).scenarios[0].steps[0].text, 'I have 2');
});
