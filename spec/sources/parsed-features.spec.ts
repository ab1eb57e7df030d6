import assert from 'node:assert/strict';
import { statSync, utimesSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { readAhead } from '../../lib/runner/requirements/read-ahead.ts';
import { storyIn } from '../../lib/sources/features.ts';
import { parsedFeatures } from '../../lib/sources/run-sources.ts';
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

test('reading ahead parses the features that a story file names, and keeps quiet about a bad one', async () => {
  const p = project({
    'features/a.feature': feature(1),
    'stories/near/b.feature': feature(2),
    'unnamed/c.feature': feature(3),
    'bad.feature': 'Not Gherkin',
    'stories/all.story.ts': `run(requirements('features', "./near", 'jira'), requirements('bad.feature'));`,
  });

  await readAhead([p.path('stories/all.story.ts')], p.path('.'), new AbortController().signal);
  assert.deepEqual([...parsedFeatures.keys()], [p.path('features/a.feature'), p.path('stories/near/b.feature')]);
});
