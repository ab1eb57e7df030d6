import assert from 'node:assert/strict';
import { statSync, utimesSync, writeFileSync } from 'node:fs';
import { describe, it, test } from 'node:test';
import { storiesOf, warningsOf } from '../../../lib/catalogue/progress.ts';
import { loadCatalogue } from '../../../lib/catalogue.ts';
import { parseFeature } from '../../../lib/sources/gherkin/parse.ts';
import { storyIn } from '../../../lib/sources/gherkin/read.ts';
import { project } from '../../project.ts';

const STORY = `import { requirements, steps } from 'corejet/steps';
  run(requirements().steps(steps().then('{int} is {int}', (_, a, b) => assert.equal(a, b))));`;
const LAMP = 'Feature: Lamp\nScenario: On\nThen 1 is 1';
const KETTLE = '# Feature: Kettle\n\n## Scenario: Broken\n\n* Then 1 is 2\n';

const load = (files, sources = ['.']) => loadCatalogue(sources, { directory: project(files).directory });
const placesOf = (catalogue) => warningsOf(catalogue).map(({ source, line }) => [source.split('/').at(-1), line]);

describe('a mistake in a feature file', () => {
  const sound = (name) => `  @${name}\n  Scenario: ${name}\n    When I write\n    """\n    Scenario: Text\n    """`;
  const storyOf = (...parts) => parseFeature(['Feature: F', ...parts].join('\n'), 'f');

  it('costs only its scenario', () => {
    for (const steps of ['When a\n    Adn b', 'when a\n    Then b', 'When a\n    | a | b |\n    | 1 |']) {
      for (const at of [0, 1, 2]) {
        const story = storyOf(...[sound('A'), sound('B')].toSpliced(at, 0, `  @bad\n  Scenario: Bad\n    ${steps}`));
        assert.deepEqual(story.scenarios, storyOf(sound('A'), sound('B')).scenarios, steps);
        assert.match(story.problem, /^f:\d+: /);
      }
    }
  });

  it('refuses the file if it is not clearly in one scenario', () => {
    const mistakes = ['    Scenaro: C\n    When a', '  Test: C', '  @a b\n  Scenario: C', '    When a\n    """'];
    for (const text of mistakes) assert.throws(() => storyOf(sound('A'), sound('B'), text), { name: 'InputError' });
    assert.throws(() => storyOf('Background:\nGiven a\nAdn b', sound('A')), { line: 4 });
  });
});

describe('a feature file with no scenario', () => {
  it('gives a warning', async () => {
    const catalogue = await load({ 'a.feature': '', 'b.feature': 'Feature: B\n# Scenario: Off', 'c.feature': LAMP });
    assert.deepEqual(placesOf(catalogue), [
      ['a.feature', undefined],
      ['b.feature', undefined],
    ]);
  });

  it('fails --strict if there is nothing else to judge', async () => {
    const p = project({ 'features/a.feature': '', 'a.story.ts': STORY }, { catalogue: 'features' });
    assert.equal((await p.corejet(['run', '--shard', '1/1', '--out', 'shard'])).status, 0);

    for (const command of [['run'], ['merge', 'shard'], ['check']]) {
      const { status, output } = await p.corejet([...command, '--strict']);
      assert.equal(status, 1, output);
      assert.match(output, /no scenario and no test was found/);
    }
  });
});

describe('Markdown with Gherkin', () => {
  const inMarkdown = (...lines) => parseFeature(lines.join('\n'), 'f', 'f.feature.md');

  it('runs beside feature files', async () => {
    const files = { 'features/lamp.feature': LAMP, 'features/kettle.feature.md': KETTLE, 'a.story.ts': STORY };
    const p = project(files, { catalogue: 'features' });
    assert.equal((await p.corejet(['run'])).status, 1);
    assert.deepEqual(p.statuses(), { On: 'pass', Broken: 'fail' });
  });

  it('reads as the plain Gherkin does', () => {
    const markdown = `
\`@AB-1\` \`@slow\`
# Paying
Some prose.
\`\`\`
* Given an example
\`\`\`
## Scenario Outline: By card
- When I write
  \`\`\`\`
  """
  \`\`\`
  \`\`\`\`
* Then I pay <n>
### Examples:
  | n |
  | - |
  | 1 |
  | - |`;
    const plain = `@AB-1 @slow
      Feature: Paying
        Scenario Outline: By card
          When I write
            """
            \\"\\"\\"
            \`\`\`
            """
          Then I pay <n>
          Examples:
            | n |
            | 1 |
            | - |`;
    assert.deepEqual(inMarkdown(markdown), parseFeature(plain, 'f'));
  });

  it('warns of what looks like a step and is prose', () => {
    for (const line of ['* Adn b', '1. Then b', '* **Then** b', 'Then b', '| a |', '## scenario: B']) {
      const { warnings } = inMarkdown('# Feature: F', '## Scenario: A', '* When a', line);
      assert.match(warnings[0].message, /^f\.feature\.md:4: Markdown with Gherkin skips/, line);
    }
  });

  it('warns of the second line of a wrapped step', () => {
    const { warnings } = inMarkdown('# Feature: F', '## Scenario: A', '* Then I pay', '  and get a voucher.');
    assert.match(warnings[0].message, /:4: Markdown with Gherkin skips "and get a voucher\."/);
  });

  it('warns of a step that has lost its bullet', () => {
    const { warnings } = inMarkdown('# Feature: F', '## Scenario: A', '* Then I pay', '', 'And I get a voucher');
    assert.match(warnings[0].message, /:5: Markdown with Gherkin skips "And I get a voucher"/);
  });

  it('gives no warning for a paragraph or a comment between steps', () => {
    const steps = ['* When a', '<!-- slow -->', '', 'When it rains, this takes longer.', '', '* Then b'];
    assert.equal(inMarkdown('# Feature: F', '## Scenario: A', ...steps).warnings, undefined);
  });

  it('turns off no spec file in its folder', async () => {
    const catalogue = await load({ 'kettle.feature.md': KETTLE, 'pay.md': '# Pay\n## Scenario: A\nWhen a\nThen b' });
    assert.deepEqual(
      storiesOf(catalogue).map(({ title }) => title),
      ['Kettle', 'Pay'],
    );
  });
});

describe('a feature file with capitals in its ending', () => {
  it('is named when its folder is read without it', async () => {
    const catalogue = await load({ 'lamp.feature': LAMP, 'fan.FEATURE': LAMP, 'kettle.Feature.md': KETTLE });
    assert.deepEqual(
      placesOf(catalogue).map(([name]) => name),
      ['fan.FEATURE', 'kettle.Feature.md'],
    );
  });
});

describe('other Markdown beside feature files', () => {
  const files = { 'lamp.feature': LAMP, 'README.md': '# Lamps\n\nWhen in doubt, ask.', 'kettle.md': KETTLE };

  it('is named if it holds steps', async () => assert.deepEqual(placesOf(await load(files)), [['kettle.md', 3]]));

  it('is not named if it is a source, or is excluded', async () => {
    for (const source of ['kettle.md', '!kettle.md']) assert.deepEqual(placesOf(await load(files, ['.', source])), []);
  });
});

const feature = (sum) => `Feature: Sums\nScenario: One\nThen I have ${sum}\n`;

test('a feature file is parsed again exactly if its bytes have changed', () => {
  const path = project({ 'sums.feature': feature(1) }).path('sums.feature');
  const parsed = new Map();
  const first = storyIn(path, parsed);
  assert.equal(storyIn(path, parsed), first);

  const { atime, mtime } = statSync(path);
  writeFileSync(path, feature(2));
  utimesSync(path, atime, mtime);
  assert.equal(storyIn(path, parsed).scenarios[0].steps[0].text, 'I have 2');
});
