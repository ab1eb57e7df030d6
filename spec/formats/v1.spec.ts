import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import { parseCatalogue, serializeCatalogue } from '../../lib/catalogue.ts';
import { trendOf } from '../../lib/results/history.ts';
import { readResults, readTimings } from '../../lib/settings/read-results.ts';
import { cachedTimings } from '../../lib/settings/timings.ts';
import { project } from '../project.ts';

// The files in v1/ are as version 1 wrote them. They never change, and every release must open them whole.
const stored = (name) => readFileSync(new URL(`v1/${name}`, import.meta.url), 'utf8');

describe('files of format version 1', () => {
  const p = project({
    ...Object.fromEntries(['results.json', 'history.json', 'bench.json'].map((name) => [name, stored(name)])),
    'node_modules/.cache/corejet/timings.json': stored('timings.json'),
  });

  it('corejet.xml', () =>
    assert.equal(serializeCatalogue(parseCatalogue(stored('corejet.xml'))), stored('corejet.xml')));

  it('results.json', async () => {
    const added = ['formatRevision', 'untested', 'unwritten'];
    const kept = JSON.stringify(readResults(p.path('results.json')), (key, value) =>
      added.includes(key) ? undefined : value,
    );
    assert.deepEqual(JSON.parse(kept), JSON.parse(stored('results.json')));
    assert.equal((await p.corejet(['report', 'results.json', '--history', 'history.json'])).status, 0);
    assert.match(
      p.read('corejet-report/summary.md'),
      /3 of 6 story points.*\| 2 \| 2 \| 1 \| 1 \| 1 \|.*Broke.*S2 › breaks/s,
    );
  });

  it('history.json, which a later run adds to', () => {
    const later = { ...readResults(p.path('results.json')), testTime: '2030-01-01T00:00:00.000Z' };
    later.catalogue.epics[0].stories[1].scenarios[0].status = 'pass';
    const { points, changeOf } = trendOf(later, p.path('history.json'), true);
    assert.deepEqual(points.slice(0, -1), JSON.parse(stored('history.json')).runs);
    assert.equal(changeOf('S2', 'breaks'), 'fixed');
  });

  it('timings', () => {
    const { layers, stories } = JSON.parse(stored('timings.json'));
    assert.deepEqual(cachedTimings(p.directory), {
      layers: new Map(Object.entries(layers)),
      stories: new Map(Object.entries(stories)),
    });
    assert.equal(readTimings(p.path('bench.json')).layers.get('db'), layers.db);
  });
});
