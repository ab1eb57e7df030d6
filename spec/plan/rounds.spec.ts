import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { inOrderForRound, inTheWay, splitAmongKept } from '../../lib/plan/rounds.ts';

const database = { name: 'database', bases: [], cost: 3000 };
const site = { name: 'site', bases: [database], cost: 10 };
const port = { name: 'port', bases: [], cost: 20, exclusive: true };
const layers = [database, site, port];
const costs = { ofLayer: ({ cost }) => cost, ofTest: () => 1, startUp: 500 };

const [onDatabase, onSite, onPort, bare] = [database, site, port, undefined].map((layer) => ({ layer }));

describe('planning a round of --watch', () => {
  it('runs failures first, then what is up, and ends on the costliest layers', () => {
    const lane = [onDatabase, onSite, onPort, bare];
    assert.deepEqual(inOrderForRound(lane, [], new Set(), costs), [bare, onPort, onDatabase, onSite]);
    assert.deepEqual(inOrderForRound(lane, ['port'], new Set([onSite]), costs), [onSite, onDatabase, onPort, bare]);
  });

  it('gives tests to the worker that has their layers, and spares a costly layer if it may', () => {
    const up = new Map([[0, ['database']]]);
    assert.deepEqual(splitAmongKept([bare, onSite], { up, layers, most: 2 }, costs), [[onSite], [bare]]);
    assert.deepEqual(splitAmongKept([bare, onSite], { up, layers, most: 1 }, costs), [[bare, onSite]]);
  });

  it('starts no worker to spare a cheap layer', () => {
    const up = new Map([[0, ['port']]]);
    assert.deepEqual(splitAmongKept([bare], { up, layers, most: 2 }, costs), [[bare], []]);
  });

  it('never has an exclusive layer up in two workers', () => {
    const up = new Map([[1, ['port']]]);
    assert.deepEqual(splitAmongKept([onPort], { up, layers, most: 2 }, costs), [[], [onPort]]);
    assert.deepEqual(inTheWay([[], [onPort]], up), []);
    assert.deepEqual(inTheWay([[onPort], []], up), [1]);
  });
});
