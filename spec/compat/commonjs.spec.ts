import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { describe, it } from 'node:test';
import { importFrom, requireHooks, setRequireHooks } from '../../lib/compat/commonjs.ts';
import { project } from '../project.ts';

describe("Node's CommonJS loader", () => {
  it('resolves and loads with the hooks that are set', (test) => {
    const p = project({ 'tea.js': '' });
    const before = requireHooks(['.js']);
    test.after(() => setRequireHooks(before));

    setRequireHooks({
      resolve: () => p.path('tea.js'),
      loaders: { '.js': (module, filename) => Object.assign(module, { exports: filename }) },
    });

    assert.equal(createRequire(import.meta.url)('anything'), p.path('tea.js'));
  });

  it('imports as another file would', async () => {
    const p = project({ 'shop/tea.mjs': 'export const price = 4;' });
    assert.equal((await importFrom(p.path('shop/index.js'))('./tea.mjs')).price, 4);
  });
});
