import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { describe, it } from 'node:test';
import { project } from '../../project.ts';
import { repository } from '../../watch/repository.ts';
import { library, locked } from './project.ts';

const POST = 'features/post.feature';

describe('corejet accept', { concurrency: 2 }, () => {
  it('writes what passed, with its wording and what meets it', async () => {
    const p = await locked();
    assert.deepEqual(p.read('corejet.lock').split('\n').slice(1, 6), [
      'post |',
      'post | done by a step library: Heavy',
      'post |   Given a counter',
      'post |   When I post 30 kg',
      'post |   Then it costs 20',
    ]);
    assert.doesNotMatch(p.read('corejet.lock'), /Abroad/);
  });

  it('records a rewording whose steps ran, which a run only tells of', async () => {
    const p = await locked();
    const lock = p.read('corejet.lock');
    p.replace(POST, '30 kg', '40 kg');
    const { status, stdout } = await p.corejet(['run']);
    assert.deepEqual([status, p.read('corejet.lock')], [0, lock]);
    assert.match(stdout, /Lock +1 gain not recorded yet/);

    await p.corejet(['accept']);
    assert.equal(p.read('corejet.lock'), lock.replace('30 kg', '40 kg'));
  });

  it('records a new way to leave a test out only for a story that is named', async () => {
    const p = await locked();
    p.write('a.story.ts', library(".requires('scales')"));
    await p.corejet(['run', '--use', 'scales']);
    assert.match(
      (await p.corejet(['accept'])).stdout,
      /Left as they were.*may now be left out by .requires\(scales\)/s,
    );
    assert.doesNotMatch(p.read('corejet.lock'), /scales/);

    await p.corejet(['accept', 'post']);
    assert.match(p.read('corejet.lock'), /may be left out by: .requires\(scales\)/);
  });

  it('is narrowed by --name', async () => {
    const p = await locked();
    p.write('a.story.ts', library(".skip('later')"));
    await p.corejet(['run']);
    const { stdout } = await p.corejet(['accept', 'post', '--name', 'light']);
    assert.match(stdout, /Accepted\n +post › Light.*Left as they were\n +✖ post › Heavy/s);
    assert.deepEqual(p.read('corejet.lock').match(/library: .*/g), ['library: Heavy']);
  });

  it('drops nothing on the word of a run in which a file did not load', async () => {
    const p = await locked();
    const lock = p.read('corejet.lock');
    p.write('a.story.ts', "throw new Error('typo');");
    await p.corejet(['run']);
    assert.match((await p.corejet(['accept', 'post'])).stdout, /did not judge them/);
    assert.equal(p.read('corejet.lock'), lock);
  });

  it('keeps the line ends of the file', async () => {
    const p = await locked();
    const lock = p.read('corejet.lock').replaceAll('\n', '\r\n');
    p.write('corejet.lock', lock);
    await p.corejet(['accept']);
    assert.equal(p.read('corejet.lock'), lock);
  });

  it('refuses an unknown story, an unknown name, and a project without results', async () => {
    const p = await locked();
    assert.match((await p.corejet(['accept', 'pots'])).stderr, /no story or epic "pots". Did you mean "post"/);
    assert.equal(await p.exitOf('accept', 'post', '--name', 'Medium'), 2);
    assert.equal(await p.exitOf('accept', '--name', 'Light'), 2);
    rmSync(p.path('corejet-report'), { recursive: true });
    assert.match((await p.corejet(['accept'])).stderr, /no results yet/);
  });
});

describe('two branches that accept different stories', { concurrency: 2 }, () => {
  const feature = (name) => `Feature: ${name}\n  Scenario: Light\n    When I post 1 kg\n    Then it costs 5\n`;

  async function merged(p, work) {
    for (const name of ['a', 'b']) {
      p.git('checkout', '--quiet', '-b', name, 'main');
      await work(name);
      await p.corejet(['accept']);
      p.commit();
    }
    p.git('merge', '--quiet', '--no-edit', 'a');
    await p.corejet(['run']);
    return p.results().lock;
  }

  it('merge by the lines alone, if the stories were there', async () => {
    const files = { 'features/a.feature': feature('a'), 'features/b.feature': feature('b'), 'a.story.ts': library() };
    const p = repository({ '.gitignore': 'node_modules\ncorejet-report\n', ...files });
    await p.corejet(['init']);
    rmSync(p.path('.gitattributes'));
    p.commit();
    const lock = await merged(p, (name) => p.corejet(['run', '--story', name]));
    assert.deepEqual(lock, { lapses: [], gains: 0, notJudged: 0 });
  });

  it('merge by the rule in .gitattributes, if both stories are new', async () => {
    const p = await locked();
    const lock = await merged(p, (name) => {
      p.write(`features/${name}.feature`, feature(name));
      return p.corejet(['run']);
    });
    assert.deepEqual(lock, { lapses: [], gains: 0, notJudged: 0 });
  });
});

describe('corejet init', () => {
  it('makes an empty lock, and leaves one that is there', async () => {
    const p = project({ '.gitattributes': '* text=auto' });
    await p.corejet(['init']);
    assert.match(p.read('corejet.lock'), /^corejet lock 1: .*\nend of lock\n$/);
    assert.equal(p.read('.gitattributes'), '* text=auto\ncorejet.lock merge=union\n');

    await p.corejet(['run']);
    await p.corejet(['accept']);
    await p.corejet(['init']);
    assert.match(p.read('corejet.lock'), /done by a chain: Two packets/);
  });
});
