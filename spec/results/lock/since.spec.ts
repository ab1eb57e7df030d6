import assert from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import { CHANGE_KINDS } from '../../../lib/results/results.ts';
import { FEATURE, junit, library, locked } from './project.ts';

const POST = 'features/post.feature';

/** The lists that are not empty, as `name (status)`. */
async function since(p, ...words) {
  await p.corejet([...(words.length > 0 ? words : ['run']), '--since', 'main']);
  const lists = CHANGE_KINDS.map((kind) => [kind, p.results().since[kind].map((it) => `${it.name} (${it.status})`)]);
  return Object.fromEntries(lists.filter(([, list]) => list.length > 0));
}

describe('--since', { concurrency: 2 }, () => {
  it('lists what a branch added, reworded, removed and got done, without stored results', async () => {
    const p = await locked();
    p.git('checkout', '--quiet', '-b', 'work');
    p.replace(POST, '30 kg', '40 kg');
    p.replace(POST, /Scenario: Abroad.*/s, 'Scenario: Medium\nWhen I post 5 kg\nThen it costs 5\n');
    p.commit();
    rmSync(p.path('corejet-report'), { recursive: true });

    assert.deepEqual(await since(p), {
      removed: ['Abroad (removed)'],
      reworded: ['Heavy (pass)'],
      added: ['Medium (pass)'],
      done: ['Medium (pass)'],
    });
    assert.match(p.read('corejet-report/summary.md'), /^### Since ` main `.*was ` When I post \[-30-\] kg `/s);
    assert.equal(p.git('status', '--porcelain'), '');
  });

  it('shows a change that many scenarios share once in summary.md', async () => {
    const p = await locked();
    p.replace(POST, 'a counter', 'a machine');
    await since(p);
    assert.equal(p.read('corejet-report/summary.md').match(/now ` Given a \{\+machine/g).length, 1);
  });

  it('leaves out what the ref has gained since the branch left it', async () => {
    const p = await locked();
    p.git('branch', 'work');
    p.replace(POST, '30 kg', '40 kg');
    p.commit();
    p.git('checkout', '--quiet', 'work');
    assert.deepEqual(await since(p), {});
  });

  it('lists a loss as no longer guarded, before and after it is accepted', async () => {
    const p = await locked();
    p.write('a.story.ts', library(".skip('later')"));
    const lists = { unguarded: ['Heavy (pending)', 'Light (pending)'] };
    assert.deepEqual(await since(p), lists);
    await p.corejet(['accept', 'post']);
    assert.deepEqual(await since(p), lists);
  });

  it('lists all that a deleted lock guarded', async () => {
    const p = await locked();
    rmSync(p.path('corejet.lock'));
    assert.deepEqual(await since(p), { unguarded: ['Heavy (pass)', 'Light (pass)'] });
  });

  it('lists a move from steps to a name', async () => {
    const p = await locked({ 'j.xml': junit('Light', 'Heavy') });
    rmSync(p.path('a.story.ts'));
    assert.deepEqual(await since(p, 'run', '--import-junit', 'j.xml'), { unguarded: ['Heavy (pass)', 'Light (pass)'] });
  });

  it('lists the exempt thens under prove', async () => {
    const p = await locked();
    p.replace('a.story.ts', 'wanted));', "wanted)).unprovable('trust me');");
    assert.deepEqual(await since(p, 'prove'), { exempt: ['Light (pass)', 'Heavy (pass)'] });
  });

  it('sees requirements that were dropped from the setting', async () => {
    const other = 'Feature: Other\nScenario: Later\nThen it works\n';
    const p = await locked({ 'more/other.feature': other }, { catalogue: ['features', 'more'] });
    p.replace('package.json', ',"more"', '');
    assert.deepEqual(await since(p), { removed: ['Later (removed)'] });
  });

  it('goes by the lock alone for requirements that git does not hold', async () => {
    const p = await locked({ '.gitignore': 'node_modules\ncorejet-report\nfeatures\n' });
    p.replace(POST, '30 kg', '40 kg');
    assert.deepEqual(await since(p), { reworded: ['Heavy (pass)'] });
    assert.match(p.results().since.notes[0], /compared with the lock alone/);
  });

  it('reads the sources that requirements() names, in a run and in a merge', async () => {
    const story = library().replace('requirements()', "requirements('./features')");
    const p = await locked({ 'a.story.ts': story }, { catalogue: undefined });
    p.replace(POST, 'a form', 'two forms');
    assert.deepEqual(await since(p), { reworded: ['Abroad (pending)'] });
    await p.corejet(['run', '--shard', '1/1', '--out', 'shard']);
    assert.deepEqual(await since(p, 'merge', 'shard'), { reworded: ['Abroad (pending)'] });
  });

  it('says what to fetch in a shallow clone', async () => {
    const p = await locked();
    p.git('checkout', '--quiet', '-b', 'work');
    p.replace(POST, '30 kg', '40 kg');
    p.commit();
    writeFileSync(p.path('.git/shallow'), p.git('rev-parse', 'HEAD'));
    const { status, stderr } = await p.corejet(['run', '--since', 'main']);
    assert.equal(status, 2);
    assert.match(stderr, /--since: .*This clone is shallow: run "git fetch --unshallow"/);
  });
});

describe('a failing scenario that passes again', { concurrency: 2 }, () => {
  const failing = () => locked({ [POST]: FEATURE.replace('costs 20', 'costs 25') });

  it('is called fixed if the code changed', async () => {
    const p = await failing();
    p.replace('a.story.ts', '? 20', '? 25');
    await p.corejet(['run']);
    assert.match(p.read('corejet-report/summary.md'), /Fixed since the last run/);
  });

  it('is not called fixed if its wording changed', async () => {
    const p = await failing();
    p.replace(POST, 'costs 25', 'costs 20');
    assert.equal(await p.exitOf('run'), 0);
    assert.doesNotMatch(p.read('corejet-report/summary.md'), /Fixed/);
  });
});
