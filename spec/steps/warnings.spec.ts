import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { project } from '../project.ts';

const LIBRARY = String.raw`import { requirements, steps } from 'corejet/steps';
  const shop = steps()
    .given('the cart has {int} items', (_, count) => ({ count }))
    .given('the shop is open')
    .when('I add tea', ok)
    .when('I pay', ok)
    .then(/the total is (\d+)/g, ok)
    .then('the receipt is right', ok);
  run(requirements().steps(shop));`;

const ROWS = '| n |\n| 1 |\n| 2 |\n| 3 |';

const CARELESS = `Feature: Cart
  Scenario: A given after a check
    Then the receipt is right
    But the cart has 999 items

  Scenario Outline: A given as the only then
    Then the cart has <n> items
    Examples:
    ${ROWS}

  Scenario: Only actions
    Given the receipt is right
    Then I pay
    * I add tea

  Scenario: Part of a step
    Then now the total is 8.99 euros

  Scenario Outline: No then
    Given the cart has <n> items
    Examples:
    ${ROWS}`;

const SOUND = `Feature: Cart
  Scenario: An action among the checks
    When the cart has 1 items
    Then I pay
    And the total is 8.

  Scenario: Bullets
    * the cart has 1 items
    * the receipt is right

  Scenario: Still to be written
    Then the shop is open

  Scenario: Still to be defined
    Then I pay
    And a voucher is sent`;

const shopWith = (feature) =>
  project({ 'cart.feature': feature, 'a.story.ts': LIBRARY }, { catalogue: 'cart.feature' });

describe('warnings about definitions', { concurrency: 2 }, () => {
  const expected = [
    /cart.feature:\d+: This scenario has no then.* 2 other scenarios/,
    /cart.feature:2: "Then the cart has 999 items" runs the .given\(\) at a.story.ts:4.* 3 other scenarios/,
    /cart.feature:14: "Then I pay" runs the .when\(\) at a.story.ts:7/,
    /cart.feature:19: .* RegExp at a.story.ts:8 only in part, which ignores "now" and ".99 euros"/,
  ];
  const commands = {
    'corejet run': (p) => p.corejet(['run', '--workers=2']),
    'node --test': (p) => p.report(['a.story.ts']),
  };

  for (const [name, start] of Object.entries(commands)) {
    it(`are given once for each cause by ${name}`, async () => {
      const p = shopWith(CARELESS);
      const { status, output } = await start(p);
      assert.deepEqual([status, p.results().warnings.length], [0, expected.length], output);
      for (const warning of expected) assert.match(output, warning);
    });
  }

  it('name a minus sign that a RegExp leaves out', async () => {
    const p = project({
      'a.story.ts': `
        import { steps } from 'corejet/steps';
        const library = steps().then(/(\\d+) is left/, () => {});
        run(story('S').steps(library).scenario('Debt').then('-8 is left'));`,
    });
    assert.match((await p.corejet(['check'])).output, /only in part, which ignores "-"/);
  });

  it('need no run', async () => {
    const { output } = await shopWith(CARELESS).corejet(['check']);
    for (const warning of expected) assert.match(output, warning);
  });

  it('are not given for ordinary use', async () => {
    const { status, output } = await shopWith(SOUND).corejet(['run', '--fail-on-warning']);
    assert.equal(status, 0, output);
  });
});
