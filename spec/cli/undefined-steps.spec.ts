import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { project } from '../project.ts';

const LIBRARY = `import { steps } from 'corejet/steps';
export const shop = steps()
  .when('I buy {int} packet(s) of tea', () => {})
  .when(/^I return (\\d+) books?$/, () => {})
  .then('I get a receipt', () => {})
  .then('I get points');`;

const storyOf = (id, scenarios) => {
  const chains = Object.entries(scenarios).map(([name, chain]) => `\n  .scenario('${name}')${chain}`);
  return `import { shop } from './shop.ts'; run(story('${id}').steps(shop)${chains.join('')});`;
};
const doing = (text) => `.when('${text}').then('I get a receipt')`;
const BUY = doing('I buy 2 packets of tea');
const PURCHASE = doing('I purchase 2 packets of tea');
const RETURN = doing('I return 1 book');

describe('undefined steps', { concurrency: 2 }, () => {
  it('are pending, with one definition to paste for each kind', async () => {
    const many = [...'abcdefghijkl'].map((letter) => [letter, doing(`${letter.repeat(5)} happens`)]);
    const scenarios = { One: doing('I wait 1 days'), Two: doing('I wait 2 days'), Points: ".then('I get points')" };
    const p = project({
      'shop.ts': LIBRARY,
      'a.story.ts': storyOf('A', { ...scenarios, ...Object.fromEntries(many) }),
    });

    for (const { status, stdout } of [await p.corejet(['run']), await p.report(['a.story.ts'])]) {
      assert.equal(status, 0, stdout);
      assert.equal(stdout.split(".when('I wait {int} days', (").length, 2);
      assert.match(stdout, /… and 3 more\. "corejet generate --steps"/);
      assert.match(stdout, /Definitions without a closure\n +○ I get points shop\.ts:6/);
    }
    assert.equal(p.result('One').reason, 'no definition yet for "When I wait 1 days"');
    assert.match(p.result('Points').reason, /closure/);
  });

  it('are mismatches when close to an unused definition, however the run is made', async () => {
    const files = { 'a.story.ts': storyOf('A', { Buy: PURCHASE }), 'b.story.ts': storyOf('B', { Return: RETURN }) };
    const p = project({ 'shop.ts': LIBRARY, ...files });
    await Promise.all([1, 2].map((index) => p.corejet(['run', '--shard', `${index}/2`, '--out', `s${index}`])));

    const ways = [
      () => p.corejet(['run']),
      () => p.corejet(['run', '--story', 'B']),
      () => p.corejet(['merge', 's1', 's2']),
      () => p.corejet(['check']),
      () => p.report(Object.keys(files)),
    ];
    for (const way of ways) {
      const { status, stdout } = await way();
      assert.equal(status, 1, stdout);
      assert.match(stdout, /When I \[-purchase-\] 2 packets of tea\n +code +When I \{\+buy\+\} 2 packets of tea/);
      assert.match(stdout, /unused definition at shop\.ts:3/);
      assert.doesNotMatch(stdout, /add these to a library/);
    }
    assert.match(p.read('corejet-report/junit.xml'), /type="mismatch">[^<]*\[-purchase-\][^<]*\{\+buy\+\}/);
  });

  it('are no mismatches while any scenario uses the definition, in any process', async () => {
    const files = {
      'a.story.ts': storyOf('A', { New: PURCHASE }),
      'b.story.ts': storyOf('B', { Old: `.skip('later')${BUY}` }),
    };
    const p = project({ 'shop.ts': LIBRARY, ...files });
    assert.equal((await p.corejet(['run', '--story', 'A', '--fail-on-warning'])).status, 0);
    assert.equal((await p.report(Object.keys(files))).status, 0);

    const alone = await p.corejet(['run', 'a.story.ts']);
    assert.equal(alone.status, 0);
    assert.match(alone.stdout, /a mismatch, unless a file that was not loaded uses that/);
  });

  it('are set against the last whole run', async () => {
    const files = { 'a.story.ts': storyOf('A', { Buy: BUY }), 'b.story.ts': storyOf('B', { Return: RETURN }) };
    const p = project({ 'shop.ts': LIBRARY, ...files });
    assert.equal((await p.corejet(['run'])).status, 0);

    p.write('a.story.ts', storyOf('A', { Buy: PURCHASE }));
    assert.equal((await p.corejet(['run', 'a.story.ts'])).status, 1);

    p.write('a.story.ts', storyOf('A', { Buy: doing('some leaves change hands') }));
    for (const time of ['first', 'second']) {
      const { status, stdout } = await p.corejet(['run']);
      assert.equal(status, 0);
      assert.match(stdout, /! a\.story\.ts:3: A › Buy used to pass, and now "When some leaves/, time);
    }

    p.write('a.story.ts', files['a.story.ts']);
    assert.equal((await p.corejet(['run', '--fail-on-warning'])).status, 0);
    assert.doesNotMatch(p.read('corejet-report/history.json'), /lapsed/);
  });

  it('turn the run red when a feature file is reworded', async () => {
    const files = {
      'shop.ts': LIBRARY,
      'shop.feature':
        'Feature: Shop\n  Scenario: Buy\n    When I purchase 2 packets of tea\n    Then I get a receipt\n',
      'a.story.ts': `import { requirements } from 'corejet/steps'; import { shop } from './shop.ts';
        run(requirements().steps(shop));`,
    };
    const p = project(files, { catalogue: 'shop.feature' });
    const { status, stdout } = await p.corejet(['run']);

    assert.equal(status, 1);
    assert.match(stdout, /≠ .* › Buy .*\n.*\[-purchase-\]/);
    assert.equal((await p.corejet(['report'])).status, 0);
  });

  it('are mismatches in a closed story', async () => {
    const xml = `<requirementscatalogue><epic id="E"><story id="A" requirementStatus="Done">
      <scenario name="Wait"><when>I wait</when><then>I get a receipt</then></scenario>
      <scenario name="Points"><then>I get points</then></scenario></story></epic></requirementscatalogue>`;
    const story = storyOf('A', { Wait: doing('I wait'), Points: ".then('I get points')" });
    const p = project({ 'shop.ts': LIBRARY, 'r.xml': xml, 'a.story.ts': story }, { catalogue: 'r.xml' });
    const { status, stdout } = await p.corejet(['run']);

    assert.equal(status, 1);
    assert.deepEqual(p.statuses(), { Wait: 'mismatch', Points: 'pending' });
    assert.match(stdout, /\[-When I wait-\]\n +code +\(no such step\).*its story is closed/s);
  });
});

describe('corejet check', () => {
  it('lists undefined, unused and ambiguous definitions, and fails by the last', async () => {
    const p = project({ 'shop.ts': LIBRARY, 'a.story.ts': storyOf('A', { Buy: BUY, Wait: doing('I wait') }) });
    const [plain, strict] = await Promise.all([p.corejet(['check']), p.corejet(['check', '--strict'])]);
    assert.deepEqual([plain.status, strict.status], [0, 1]);
    assert.match(plain.stdout, /Undefined steps\n +\? When I wait a\.story\.ts:4\n/);
    assert.match(plain.stdout, /Unused definitions\n +- \/\^I return .*\/ shop\.ts:4\n +- I get points shop\.ts:6\n\n/);

    p.write('shop.ts', LIBRARY.replace(/;$/, "\n  .when('I buy {}', () => {});"));
    const { status, stdout } = await p.corejet(['check']);
    assert.equal(status, 1);
    assert.match(
      stdout,
      /Ambiguous steps\n +✖ When I buy 2 packets of tea a\.story\.ts:3\n.*shop\.ts:3\n.*shop\.ts:7\n/,
    );
  });
});
