import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { project } from '../project.ts';

const ALBUMS = `
  import { execFileSync } from 'node:child_process';
  import fs from 'node:fs';
  import http from 'node:http';
  import { httpServer } from 'corejet/fixtures';
  import { steps } from 'corejet/steps';

  const at = (name = '') => 'photos/' + name;
  const remove = (name) => fs.rmSync(at(name), { recursive: true, force: true });
  const albums = steps()
    .given('the album {string} is open', (_, album) => ({ album }))
    .when('I start the album {string}', (_, album) => {
      fs.mkdirSync(at(album));
      return { album };
    })
    .when('I throw away the album {string}', (_, name) => remove(name))
    .then('the album {string} is there', (_, name) => assert.ok(fs.existsSync(at(name))));
`;

const PHOTOS = { 'photos/keep.txt': 'precious', 'photos/old/a.jpg': 'a', 'photos/something else/b.jpg': 'b' };

function contentsOf(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).map((entry) => {
    const path = join(entry.parentPath, entry.name);
    return [path.slice(folder.length), entry.isFile() ? readFileSync(path, 'utf8') : 'a folder'];
  });
  return Object.fromEntries(entries);
}

/** Proves a story, asserts that it leaves the photos as a run does, and gives the proofs of its scenarios by name. */
async function proofsLeavingPhotos(source) {
  const [run, prove] = await Promise.all(
    ['run', 'prove'].map(async (command) => {
      const p = project({ ...PHOTOS, 'a.story.ts': ALBUMS + source });
      const { output } = await p.corejet([command, '--workers', '1']);
      const { tests, errors } = p.results();
      assert.deepEqual([errors, tests.filter(({ status }) => status !== 'pass')], [[], []], output);
      return { photos: contentsOf(p.path('photos')), tests };
    }),
  );
  assert.deepEqual(prove.photos, run.photos);
  assert.equal(prove.photos[join('/', 'keep.txt')], 'precious');
  return Object.fromEntries(prove.tests.map(({ name, proofs }) => [name, proofs]));
}

test('a clean-up that stands after a then gets no false values, and runs after each try', async () => {
  const { 'A new album': proofs } = await proofsLeavingPhotos(`
    run(story('A').steps(albums)
      .scenario('A new album')
      .when('I start the album "summer"')
      .then('the album "summer" is there')
      .then('I throw away the album "summer"'));`);

  assert.deepEqual(
    proofs.map(({ verdict }) => verdict),
    ['proven', 'exempt'],
  );
});

test('a then that removes files gets no false path, wherever the path comes from', async () => {
  const proofs = await proofsLeavingPhotos(`
    const removing = steps().steps(albums)
      .then('{string} can be removed', (_, name) => remove(name))
      .then('these can be removed', (_, { table }) => table.flat().forEach(remove))
      .then('it can be removed', ({ album }) => fs.promises.rm(at(album), { recursive: true, force: true }))
      .then('{string} is removed later', (_, name, { defer }) => defer(() => remove(name)))
      .then('a program removes it', ({ album }) => {
        execFileSync(process.execPath, ['-e', 'fs.rmSync(process.argv[1], { recursive: true })', at(album)]);
      });

    run(story('A').steps(removing)
      .scenario('parameter').when('I start the album "a"').then('"a" can be removed')
      .scenario('table').when('I start the album "b"').then('these can be removed').table([['b']])
      .scenario('context').when('I start the album "c"').then('it can be removed')
      .scenario('context of a given')
      .given('the album "old" is open').when('I start the album "d"').then('it can be removed')
      .scenario('cleanup').when('I start the album "e"').then('"e" is removed later')
      .scenario('process').when('I start the album "f"').then('a program removes it'));`);

  for (const [name, [{ verdict, reason }]] of Object.entries(proofs)) {
    assert.equal(verdict, 'unknown', name);
    assert.match(reason, name === 'process' ? /starts a process/ : /removes a file/);
  }
});

test('a then that sends anything but GET or HEAD gets no false values', async () => {
  const proofs = await proofsLeavingPhotos(`
    const site = httpServer('site', [], () => (request, response) => {
      if (request.method === 'DELETE') remove(decodeURI(request.url));
      response.end();
    });
    const asking = steps().steps(albums)
      .then('fetch can {word} {string}', async ({ url }, method, name) => {
        assert.ok((await fetch(url + '/' + name, { method })).ok);
      })
      .then('node:http can delete {string}', ({ url }, name) => new Promise((done) => {
        http.request(url + '/' + name, { method: 'DELETE' }, (reply) => reply.resume().on('end', done)).end();
      }));

    run(story('A').layer(site).steps(asking)
      .scenario('fetch').then('fetch can DELETE "summer"')
      .scenario('node:http').then('node:http can delete "summer"')
      .scenario('HEAD').then('fetch can HEAD "summer"'));`);

  assert.match(proofs.fetch[0].reason, /sends a DELETE request/);
  assert.match(proofs['node:http'][0].reason, /sends a DELETE request/);
  assert.equal(proofs.HEAD[0].verdict, 'proven');
});

test('a then that has a side effect only on false values is kept from it', async () => {
  const { tidy } = await proofsLeavingPhotos(`
    run(story('A')
      .scenario('tidy')
      .when('I count the albums', () => ({ count: 2 }))
      .then('there are 2', ({ count }) => {
        if (count !== 2) remove('old');
      }));`);

  assert.equal(tidy[0].verdict, 'unknown');
});

test('leaving the whens out proves a then that has side effects', async () => {
  const { listed } = await proofsLeavingPhotos(`
    run(story('A')
      .scenario('listed')
      .given('no index', () => remove('index.txt'))
      .when('I make the index', () => fs.writeFileSync(at('index.txt'), 'old'))
      .then('the index is there', () => {
        fs.writeFileSync(at('checked.txt'), 'yes');
        assert.ok(fs.existsSync(at('index.txt')));
      }));`);

  assert.deepEqual([listed[0].verdict, listed[0].by], ['proven', 'the when was left out']);
});

test('a parameter, cell, doc string or example is never made empty, nor a shorter path', async () => {
  const p = project({
    'a.story.ts': `
      import { steps } from 'corejet/steps';
      const seen = new Set();
      process.on('exit', () => seen.forEach((text) => log(JSON.stringify(text ?? ''))));
      const note = (text) => void seen.add(text);
      const library = steps()
        .then('{string} is seen', (_, path) => note(path) ?? ['/', '..', 'a'])
        .then('the table is seen', (_, { table }) => note(table[0]?.[0]))
        .then('the text is seen', (_, { docString }) => note(docString));

      run(story('A').steps(library)
        .scenario('paths')
        .examples([{ place: 'a/b/c' }])
        .given('the folder "a/b"', ok)
        .then('"a/b/c" is seen')
        .then('the table is seen').table([['a/b/c']])
        .then('the text is seen').docString('a/b/c')
        .then('the example is seen', ({ place }) => note(place)));`,
  });
  await p.corejet(['prove']);

  const seen = p.log().map((line) => JSON.parse(line));
  assert.ok(seen.length > 1);
  assert.deepEqual(
    seen.filter((text) => !text.startsWith('a/b/c')),
    [],
  );
});

test('a false value does not reach a tear-down through the context', async () => {
  await proofsLeavingPhotos(`
    const noting = steps().steps(albums).then('I note the album {string}', (_, noted) => ({ noted }));
    run(story('A').steps(noting)
      .tearDown(({ noted }) => noted && remove(noted))
      .scenario('noted')
      .then('I note the album "summer"'));`);
});
