import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import { parseCatalogue, serializeCatalogue } from '../../lib/catalogue.ts';
import { trendOf } from '../../lib/results/history.ts';
import { readResults } from '../../lib/settings/read-results.ts';
import { project } from '../project.ts';

// These files have what revision 1 added: criteria, warnings, imported tests, proofs and earlier results. They never change.
const stored = (name) => readFileSync(new URL(`v1-revision-1/${name}`, import.meta.url), 'utf8');

describe('files of format version 1, revision 1', () => {
  const p = project(
    Object.fromEntries(['prove.json', 'watch.json', 'history.json'].map((name) => [name, stored(name)])),
  );

  it('corejet.xml', () =>
    assert.equal(serializeCatalogue(parseCatalogue(stored('corejet.xml'))), stored('corejet.xml')));

  for (const name of ['prove.json', 'watch.json']) {
    it(name, async () => {
      assert.deepEqual(readResults(p.path(name)), JSON.parse(stored(name)));
      assert.equal((await p.corejet(['report', name])).status, 0);
      assert.match(p.read('corejet-report/summary.md'), /0 of 5 story points/);
    });
  }

  it('history.json, which a later run adds to', () => {
    const later = { ...readResults(p.path('prove.json')), testTime: '2030-01-01T00:00:00.000Z' };
    const { points } = trendOf(later, p.path('history.json'), true);
    assert.deepEqual(points.slice(0, -1), JSON.parse(stored('history.json')).runs);
  });
});
