import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { definitionOf, layer } from '../../lib/layer/builder.ts';

const defined = (builder) => definitionOf(() => 'spec', builder);

describe('layer()', () => {
  it('leaves the builder that it was called on as it was', () => {
    const plain = layer('db');
    assert.equal(defined(plain.cost(5).exclusive()).cost, 5);
    assert.deepEqual(defined(plain), { name: 'db', bases: [], hooks: {}, requires: [] });
  });

  it('copies hooks onto other bases', () => {
    const [setUp, other] = [() => {}, layer('other')];
    const copy = defined(
      layer('seed', [layer('db')])
        .setUp(setUp)
        .rebase('seed 2', [other]),
    );
    assert.deepEqual([copy.name, copy.bases, copy.hooks.setUp], ['seed 2', [defined(other)], setUp]);
  });

  it('refuses bad arguments, naming the layer', () => {
    assert.throws(() => layer(''), /layer\(\) needs a name/);
    assert.throws(() => layer('a', layer('b')), /layer "a" needs its bases as an array/);
    assert.throws(() => layer('a', [undefined]), /layer "a" needs a layer made by layer\(\)/);
    assert.throws(() => layer('a').setUp(Date).setUp(Date), /layer "a": \.setUp\(\) was given twice/);
    assert.throws(() => layer('a').cost(-1), /layer "a": \.cost\(\)/);
  });
});
