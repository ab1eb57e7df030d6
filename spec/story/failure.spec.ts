import assert from 'node:assert/strict';
import { Socket } from 'node:net';
import { describe, it } from 'node:test';
import { attachmentOf } from '../../lib/story/attachments.ts';
import { failureOf, failureText } from '../../lib/story/failure.ts';

const errorWith = (fields) => Object.assign(new Error('boom'), fields);
const textOf = (error) => failureText(failureOf(error));

function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  assert.fail('It did not throw.');
}

describe('the text of a failure', () => {
  it('has a diff of whatever was compared, once', () => {
    assert.match(textOf(errorWith({ expected: { a: 1 }, actual: { a: 2 } })), /- {3}a: 1\n\+ {3}a: 2/);
    assert.match(textOf(errorWith({ matcherResult: { expected: '1', actual: 1, pass: false } })), /- '1'\n\+ 1/);
    assert.match(textOf({ expected: 1, actual: undefined }), /- 1\n\+ undefined/);
    assert.match(textOf(thrownBy(() => assert.equal(1, 2, 'my words'))), /- 2\n\+ 1/);
    assert.doesNotMatch(textOf(thrownBy(() => assert.deepEqual({ a: 1 }, { a: 2 }))), /- expected, \+ actual/);
    assert.match(textOf(thrownBy(() => assert.match('a', /b/, 'my words'))), /actual: 'a'/);
    assert.equal(failureOf(thrownBy(() => assert.match('a', /b/))).expected, undefined);
  });

  it('finds the difference in the middle of a huge value, and stays short', () => {
    const list = (odd) => Array.from({ length: 40_000 }, (_, index) => (index === 20_000 ? odd : index));
    const line = (odd) => `${'x'.repeat(500_000)}${odd}${'y'.repeat(500_000)}`;
    for (const make of [list, line]) {
      const text = textOf(errorWith({ expected: make('WANTED'), actual: make('GOT') }));
      assert.match(text, /^-.*WANTED.*\n\+.*GOT/m);
      assert.ok(text.length < 3000);
    }
  });

  it('has the fields of an error and of its causes, through circles and getters that throw', () => {
    const inner = errorWith({ code: '23505', detail: 'Key (a)=(1) already exists.' });
    const outer = new AggregateError([inner, 'a text'], 'many');
    inner.cause = outer;
    Object.defineProperty(inner, 'broken', { enumerable: true, get: assert.fail });
    const text = textOf(outer);
    assert.match(
      text,
      /Caused by Error: boom\n +code: '23505'\n +detail: 'Key \(a\)=\(1\) already exists.'.*'a text'/s,
    );
    assert.equal(text.match(/many/g).length, 1);
  });

  it('keeps secrets out, as an attached error does', () => {
    const fields = {
      status: 401,
      config: {
        url: 'https://ada:S3CRET@example.test/a?api_key=S3CRET&page=2',
        headers: { Authorization: 'S3CRET', 'X-Api-Key': 'S3CRET', 'set-cookie': ['S3CRET'] },
        data: '{"user":"ada","password":"S3CRET"}',
        body: Buffer.from('user=ada&client_secret=S3CRET'),
      },
      request: Object.assign(new Socket(), { sent: 'S3CRET' }),
      rawHeaders: ['Cookie', 'S3CRET'],
      pairs: [{ name: 'authorization', value: 'S3CRET' }, new Map([['token', 'S3CRET']])],
      head: 'GET / HTTP/1.1\r\nAuthorization: Digest S3CRET\r\n',
      address: new URL('postgres://ada:S3CRET@db/shop'),
    };
    const error = errorWith({ ...fields, toJSON: () => fields, cause: new Error('redis://:S3CRET@cache is down') });
    for (const text of [textOf(error), textOf(fields), attachmentOf('e', error, undefined).content]) {
      assert.doesNotMatch(text, /S3CRET/);
      assert.match(text, /401.*example\.test.*page=2/s);
    }
  });

  it('explains a missing __name', () => {
    assert.match(textOf(new Error('page.evaluate: ReferenceError: __name is not defined')), /Hint: tsx/);
  });
});

describe('attached data', () => {
  it('keeps the content of errors, maps and sets', () => {
    const shared = new Set([1]);
    const data = { map: new Map([['a', shared]]), pairs: new Map([[1, shared]]), error: errorWith({ code: 'E' }) };
    data.error.cause = data;
    const { map, pairs, error } = JSON.parse(attachmentOf('data', data, undefined).content);
    assert.deepEqual([map, pairs], [{ a: [1] }, [[1, [1]]]]);
    assert.deepEqual([error.message, error.code, error.cause], ['boom', 'E', '[Circular]']);
  });
});
