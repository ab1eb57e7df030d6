import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { findSourceMap, SourceMap } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { pathToFileURL } from 'node:url';
import { buildSync, transformSync } from 'esbuild';
import { originFinderOf } from '../../lib/loader/mappings.ts';
import { encodedMapsOf } from '../../lib/loader/source-maps.ts';

const placeOf = ({ originalSource, originalLine, originalColumn }) => [originalSource, originalLine, originalColumn];

function assertSameAsNode(payload, code) {
  const ours = originFinderOf(payload);
  const nodes = new SourceMap(payload);
  for (const [line, text] of code.split('\n').entries()) {
    for (let column = 0; column <= text.length; column++) {
      assert.deepEqual(placeOf(ours.findEntry(line, column)), placeOf(nodes.findEntry(line, column)));
    }
  }
}

describe('source maps of story files', () => {
  it('give the places that Node gives, for one long line and for a bundle', () => {
    const source = readFileSync('lib/story/story-builder.ts', 'utf8');
    const { code, map } = transformSync(source, { loader: 'ts', sourcefile: 'a.ts', sourcemap: true, minify: true });
    assertSameAsNode(JSON.parse(map), code);

    const options = { bundle: true, platform: 'node', sourcemap: true, write: false, outdir: 'unused' };
    const [bundleMap, bundle] = buildSync({
      entryPoints: ['lib/story/moved-givens.ts'],
      format: 'esm',
      ...options,
    }).outputFiles;
    assertSameAsNode(JSON.parse(bundleMap.text), bundle.text);
  });

  it('give no place for code that has no source', () => {
    const code = '          \n'.repeat(5);
    for (const mappings of ['', ';;', ';EAAA,E,EACA;;C,CADC;']) assertSameAsNode({ sources: ['a'], mappings }, code);
  });

  it('are left to Node if they are out of order', () => {
    assert.equal(originFinderOf({ sources: ['a'], mappings: 'IAAA,FACA' }), undefined);
  });

  it('are taken from Node without a trace', async (test) => {
    const folder = realpathSync(mkdtempSync(join(tmpdir(), 'corejet-maps-')));
    test.after(() => rmSync(folder, { recursive: true }));
    const url = pathToFileURL(join(folder, 'a.mts')).href;
    writeFileSync(new URL(url), 'type A = 1;\n\nexport const a: A = 1;');
    await import(url);

    const maps = encodedMapsOf([url, `${url}?unloaded`]);

    assert.deepEqual([...maps.keys()], [url]);
    assert.equal('sections' in {}, false);
    assert.deepEqual(maps.get(url), findSourceMap(url).payload);
    assert.equal(findSourceMap(url).findEntry(0, 0).originalSource, url);
  });
});
