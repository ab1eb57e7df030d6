import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { logged, project } from '../project.ts';

const fenced = (examples) => `# Title\n\n\`\`\`ts\n${examples}\n\`\`\`\n`;
const MATHS = `/**
 * > await twice(4)
 * 8
 * > const only = 1
 */
export const twice = async (n: number) => n * 2;
/**
 * > typeof only
 * 'undefined'
 */
export type Pair = [number, number];`;

const REPL = `> import { twice, Pair } from './maths.ts'
> const n: number = await twice(2)
> ({ n })
{ n: 4 }
> for (const word of ['a', '', 'b']) {
...   console.log(word)
... }
a
<BLANKLINE>
b
> throw new RangeError('too big')
Uncaught RangeError: too big
> console.log(\`took \${Date.now()} ms\`) // doctest: +ELLIPSIS
took ... ms
> process.exit(1) // doctest: +SKIP
> n = 5 // doctest: +IGNORE_EXCEPTION_DETAIL
Uncaught TypeError: whatever
> let [count, { rest = 0 }] = [0, {}]; function bump() { return ++count }
> bump(); { a: bump() }; count
2
> { count, rest }
{ count: 2, rest: 0 }
> enum Colour { Red }; class Box<T> { constructor(public item: T) {} }
> new Box(Colour.Red)
Box { item: 0 }
> 'text'
'text'
> Promise.resolve(1)
Promise { 1 }
> void process.stdout.write('no end of line')
no end of line
> import * as path from 'node:path'
> import data from './data.json' with { type: 'json' }
> [path.basename(import.meta.url), (await import('./maths.ts')).twice === twice, data.k]
[ 'guide.md', true, 1 ]
> const n = 'again'
> throw n
Uncaught 'again'`;

describe('doctests', { concurrency: 2 }, () => {
  for (const type of ['module', 'commonjs']) {
    it(`behave like the REPL, in a project of type ${type}`, async () => {
      const guide = `\ufeff${fenced(REPL).replaceAll('\n', '\r\n')}`;
      const p = project({
        'package.json': JSON.stringify({ type }),
        'docs/guide.md': guide,
        'docs/maths.ts': MATHS,
        'docs/data.json': '{"k":1}',
      });
      const { status, output } = await p.corejet(['doctest', 'docs']);
      assert.match(output, /Tests +3 pass\n/);
      assert.deepEqual([status, p.has('corejet-report'), /Leaks|Warning/.test(output)], [0, false, false], output);
    });
  }

  it('give the place, source and diff of each failure, with stacks in the document', async () => {
    const examples = [
      '> function fails() {',
      '...   const a: number = 1',
      '...   null.x',
      '... }',
      '> 1 + 1',
      '3',
      '> fails() // doctest: +ELLIPSIS',
      '<BLANKLINE>',
      '> 2 +',
    ];
    const p = project({
      'a.md': fenced(examples.join('\n')),
      'dots.txt': "> console.log('a'); throw 1 // doctest: +ELLIPSIS\na...",
    });
    const { status, output } = await p.corejet(['doctest', 'a.md', 'dots.txt']);
    assert.equal(status, 1);
    assert.match(
      output,
      /3 of 4 examples failed.*a\.md:8\n +> 1 \+ 1\n.*- 3\n +\+ 2\n.*a\.md:10\n.*a\.md:12\n.*SyntaxError/s,
    );
    assert.match(output, /at .*fails \(.*a\.md:6:1\)\n +at .*a\.md:10:1/);
    assert.match(output, /Tests +2 fail/);
    assert.doesNotMatch(
      (await p.corejet(['doctest', 'a.md', '--option', 'REPORT_ONLY_FIRST_FAILURE'])).output,
      /a\.md:12/,
    );
  });

  it('run on layers with globals, hooks, a checker and a time limit, like any test', async () => {
    const p = project({
      'a.txt': "> console.log(db, own, extra, Date.now()); note('example')\n1 2 3 1234",
      'a.story.ts': `import { checker, doctest } from 'corejet/doctest';
        const db = layer('db', [${logged('base')}]).setUp(() => ({ db: 1 }));
        run(doctest('./a.txt').layer(db).globals({ extra: 3, note: log }).checker(checker([[/\\d{4,}/, 'N']]))
            .setUp(({ db }) => ({ own: db + 1 })).tearDown(({ own }) => log('tearDown ' + own)),
          doctest.text('skipped', '> 1').options('SKIP'),
          doctest.text('hangs', \`
            > await new Promise(() => {})
            > note('never')\`).globals({ note: log }).timeout(3000));`,
    });
    const { output } = await p.report(['a.story.ts']);
    assert.deepEqual(
      p.results().tests.map(({ story, status }) => `${story} ${status}`),
      ['a.txt pass', 'skipped pending', 'hangs fail'],
    );
    assert.match(output, /Timed out.*a\.story\.ts:8\n.*did not finish/s);
    assert.deepEqual(p.log(), ['up base', 'example', 'tearDown 2', 'down base']);
  });

  it('refuse files without an example', async () => {
    const p = project({ 'a.md': '> only a quotation', 'b.md': fenced('> 1\n1') });
    for (const [words, status] of [
      [['a.md', 'b.md'], 2],
      [['a*.md'], 2],
      [['c.md'], 2],
      [[], 2],
      [['*.md'], 0],
    ]) {
      assert.equal((await p.corejet(['doctest', ...words])).status, status, words.join());
    }
  });

  it('are updated where they fail, and nowhere else', async () => {
    const markdown = (one, two) =>
      `\ufeff- Item\r\n\t\`\`\`js\r\n\t> 'kept' // doctest: +ELLIPSIS\r\n\t'k...'\r\n\t> console.log('a\\n\\n b')${one}\r\n\t> void 0${two}\r\n\t\`\`\``;
    const source = (value) => `/**\n * > one\n * ${value}\n */\nexport const one = 1;\n`;
    const p = project({ 'a.md': markdown('', '\r\n\told\r\n\tlines'), 'b.ts': source(0), 'c.txt': '> 2' });
    assert.equal((await p.corejet(['doctest', '--update', 'a.md', 'b.ts', 'c.txt'])).status, 0);
    assert.deepEqual(['a.md', 'b.ts', 'c.txt'].map(p.read), [
      markdown('\r\n\ta\r\n\t<BLANKLINE>\r\n\t b', ''),
      source(1),
      '> 2\n2',
    ]);
  });

  it('are not updated with output that would damage the file', async () => {
    const source = "/**\n * > console.log('*' + '/')\n * > console.log('> 1')\n */\n/** > 1 */\nexport {};\n";
    const p = project({ 'a.ts': source });
    const { status, stderr } = await p.corejet(['doctest', '--update', 'a.ts']);
    assert.deepEqual([status, stderr.match(/a\.ts:\d/g), p.read('a.ts')], [1, ['a.ts:2', 'a.ts:3', 'a.ts:5'], source]);
  });
});
