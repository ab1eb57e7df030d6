import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { project } from '../project.ts';

/** Runs a project. Its warnings must be those that its `// warns: …` comments announce, at the comments' lines. */
async function warnsAsMarked(files: Record<string, string>, words: string[] = []) {
  const p = project(files);
  const { status, output } = await p.corejet(['run', '--workers=1', ...words]);
  assert.equal(status, 0, output);

  const marked = Object.keys(files).flatMap((file) =>
    p
      .read(file)
      .split('\n')
      .flatMap((text, index) => {
        const parts = text.split(' // warns: ').slice(1);
        return parts.map((part) => ({ place: `${file}:${index + 1}: `, part }));
      }),
  );
  const messages = (p.results().warnings ?? []).map(({ message }) => message);
  for (const { place, part } of marked) {
    const isGiven = messages.some((message) => message.startsWith(place) && message.includes(part));
    assert.ok(isGiven, `No ${place}${part} in:\n${messages.join('\n')}`);
  }
  assert.equal(messages.length, marked.length, messages.join('\n'));
}

describe('warnings about stories', { concurrency: 2 }, () => {
  it('name the step that cannot be a real check', () =>
    warnsAsMarked({
      'a.story.ts': `const reusable = step('it is reused', () => false);
        const filled = step('the cart has tea', () => ({ cart: ['tea'] }));
        const checked = (scenario) => scenario.then('a function adds it', () => false);
        run(
          story('S-1') // warns: "Then the background holds" returns false
            .then('the background holds', () => false)

            .scenario('false') // warns: "Then it fails" returns false
            .when('it gives false', () => Promise.resolve().then(() => false))
            .then('it holds', ok)
            .and('it fails', async () => false)

            .scenario('pending') // warns: returns "pending", which does not skip it
            .then('it is ported', () => 'pending')

            .scenario('reused') // warns: "Then it is reused" returns false
            .then(reusable)

            .scenario('a function') // warns: returns a function
            .then('it is 2', () => () => assert.fail())

            .scenario('a step') // warns: returns a step
            .then('it is a step', () => reusable)

            .scenario('an error') // warns: returns an Error
            .then('it is wrong', async () => new TypeError('wrong'))

            .scenario('only a header') // warns: no rows
            .then('each row holds', (_, { records }) => records.forEach(assert.fail))
            .table([['tea', 4]]),

          story('S-2')
            .scenario('no then <n>') // warns: has no then
            .examples([{ n: 1 }, { n: 2 }])
            .when('w', ok)

            .scenario('ordering <n>') // warns: replaces the row's "total"
            .examples([{ n: 1, total: 4 }, { n: 2, total: 8 }])
            .when('I order <n>', ({ n }) => ({ n, total: n * 5 }))
            .then('I pay <total>', ok)

            .scenario('shown in a table') // warns: replaces the row's "total"
            .examples([{ total: 4 }])
            .when('I order', () => ({ total: 5 }))
            .then('the bill is', ok)
            .table([['<total>']])

            .scenario('a given as a then') // warns: runs a given again
            .given(filled)
            .then(filled)

            .scenario('a defect') // warns: fails before the known defect (BUG-1)
            .failing('BUG-1')
            .given('a typo', () => assert.fail())
            .then('t', ok),

          checked(story('S-3').scenario('a')), // warns: "Then a function adds it" returns false
          suite('plain').test('compares', () => 1 > 2), // warns: The test "compares" returns false
        );`,
    }));

  it('name the call whose builder was dropped', () =>
    warnsAsMarked({
      'shared.ts': `import { story } from 'corejet';
        export const lost = story('S-9').scenario('a').then('t', () => {}); // warns: "S-9" is never run`,
      'a.story.ts': `import './shared.ts';
        const base = story('S-1'); // warns: "Given lost" is never run
        base.given('lost', ok);
        const s = base.scenario('a').tag('kept').then('kept', ok); // warns: "Then lost" is never // warns: .tag() has no
        s.then('lost', ok).and('lost too', ok);
        s.tag('lost');
        for (const n of [1, 2]) s.scenario('n' + n).then('t', ok); // warns: This scenario is never run
        const forgotten = story('S-2').scenario('a').then('t', ok); // warns: "S-2" is never run
        const plain = suite('plain').test('kept', ok);
        plain.test('lost', ok); // warns: This test is never run
        run(s, plain);`,
    }));

  it('are not given for ordinary use, also in a partial run', () =>
    warnsAsMarked(
      {
        'shared.ts': `import { story } from 'corejet';
          export const base = story('S-1').given('g', () => {});
          export const unusedBase = story('S-7').given('g', () => {});
          export const forB = story('S-8').scenario('a').then('t', () => {});`,
        'b.story.ts': `import { forB } from './shared.ts'; import { alsoForB } from './a.story.ts'; run(forB, alsoForB);`,
        'a.story.ts': `import { base } from './shared.ts';
export const alsoForB = story('S-6').scenario('a').then('t', ok);
const caught = { throws(work) { try { work(); } catch (error) { return error; } } };
story('S-5').scenario('only data').build();
run(
  base.scenario('a').when('w', () => false)
    .then('it is refused', () => caught.throws(() => JSON.parse('{')))
    .and('it gives a value', () => ({ n: 0 }))
    .and('it has rows', (_, { records }) => records.length).table([['n'], [1]]),
  base.scenario('pending').when('w').scenario('skipped').skip('later').when('w', ok),
  base.scenario('rows').examples([{ n: '2', hidden: 1 }])
    .when('<hidden> and <n>', ({ n }) => ({ n: Number(n), hidden: 2 }))
    .then('it is <n>', ok),
  await base.scenario('a defect').failing('BUG-1').given('g', ok).then('t', () => assert.fail()),
  story('S-2').then('the background checks', ok).scenario('a').when('w', ok),
);`,
      },
      ['a.story.ts'],
    ));

  for (const type of ['module', 'commonjs']) {
    it(`under node --test, spare only the builders that a file of type ${type} exports`, async () => {
      const p = project({
        'b.story.ts': `run(story('S-4').scenario('a').then('t', ok));`,
        'package.json': JSON.stringify({ type }),
        'a.story.ts': `// Without the prelude.
          import { run, story } from 'corejet';
          export const shared = story('S-1').scenario('a').then('t', () => {});
          const forgotten = story('S-2').scenario('a').then('t', () => {});
          run(story('S-3').scenario('a').then('t', () => {}));`,
      });
      const { output } = await p.tap('a.story.ts');
      assert.deepEqual(output.match(/"S-\d" is never run/g), ['"S-2" is never run']);
    });
  }
});
