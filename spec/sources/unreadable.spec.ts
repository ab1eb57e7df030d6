import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { warningsOf } from '../../lib/catalogue/progress.ts';
import { withCriteria } from '../../lib/sources/criteria.ts';
import { epicsOf } from '../../lib/sources/tickets.ts';
import { project } from '../project.ts';

const storyOf = (...parts) => withCriteria({ id: 'T-1', title: '' }, parts.join('\n\n'), { isCriteria: true });
const namesIn = ({ scenarios }) => scenarios.map(({ name }) => name);
const sound = (name) => `Scenario: ${name}\nWhen I pay\nThen I am thanked`;

const MISTAKES = [
  ['Scenario: Bad\nTBD', /has no steps/],
  ['Scenario: Bad\n- Given a card\n- When I pay', /has no Then/],
  ['Scenario: Bad\nAnd I pay\nThen I leave', /cannot come first/],
  ['Scenario: Bad\nThen I leave', /needs a Given or a When/],
  ['Scenario: Bad\nWhen I pay\nThn I leave', /"Thn" looks like/],
  ['Scenario: Bad\nWhen I pay\nThen I leave\nAdn I wave', /"Adn" looks like/],
  ['Scenario: Bad\nWhen I pay\n| a | b |\n| 1 |\nThen I leave', /This row has 1 cells/],
  ['Scenario: Bad\nWhen I write\n"""\nhello\nThen I leave', /never closed/],
  ['Scenario: Bad\nWhen I write\n"""\na\n"""\n"""\nb\n"""\nThen I leave', /only one doc string/],
  ['Scenario Outline: Bad\nWhen I pay <n>\nThen I leave\nExamples:\n| n |', /needs "Examples:"/],
];

describe('an unreadable scenario', () => {
  it('costs only itself, wherever it stands', () => {
    for (const [text, reason] of MISTAKES) {
      for (const at of [0, 1, 2]) {
        const story = storyOf(...[sound('A'), sound('B')].toSpliced(at, 0, text));
        assert.deepEqual(story.scenarios, storyOf(sound('A'), sound('B')).scenarios, text);
        assert.match(story.problem, reason);
      }
    }
  });

  it('leaves no part of itself among scenarios that have no header', () => {
    const story = storyOf('Given a card\nAdn a pin\nWhen I pay\nThen I leave', 'Given cash\nWhen I pay\nThen I wave');
    assert.deepEqual(
      story.scenarios.map(({ steps }) => steps[0].text),
      ['cash'],
    );
    assert.match(story.problem, /^line 2 of its criteria/);
  });

  it('gives one warning, as does each further one', () => {
    const stories = [storyOf('Scenario: A\nTBD', sound('B'), 'Scenario: C\nWhen I pay\nThn I leave')];
    const lines = warningsOf({ epics: [{ stories }] }).map(({ message }) => /^T-1: line (\d+)/.exec(message)[1]);
    assert.deepEqual(lines.sort(), ['1', '10']);
  });

  it('is numbered if only its name is at fault', () => {
    const story = storyOf(sound('A'), sound('A'));
    assert.deepEqual(namesIn(story), ['A #01', 'A #02']);
    assert.match(story.problem, /already used on line 1/);
  });

  it('is every scenario, if the mistake is in the background', () => {
    const story = storyOf('Background:\nGiven a card\nAdn a pin', sound('A'));
    assert.deepEqual(namesIn(story), []);
    assert.match(story.problem, /"Adn"/);
  });

  it('is named in a description that the criteria refer to', () => {
    const ticket = { id: 'T-1', level: 'story', criteria: () => 'See above.', description: () => 'Scenario: A\nTBD' };
    assert.match(epicsOf([ticket])[0].stories[0].problem, /"A" has no steps/);
  });

  it('lets the rest of its story run, in every kind of file', async () => {
    const p = project(
      {
        'sheet.csv': `id,criteria,points\nS-1,"${sound('Sheet')}\n\nScenario: Later\nTBD",\nS-2,"${sound('Points')}",many`,
        'spec.md': `# Paying\n\n## ${sound('Spec')}\n\n## Scenario: Later\nWhen I pay\n`,
        'pay.feature': `Feature: Paying
          ${sound('Feature')}
          Scenario Outline: Later
            When I pay <n>
            Examples:
              | n |`,
        'a.story.ts': `import { requirements, steps } from 'corejet/steps';
          run(requirements().steps(steps().when('I pay', ok).then('I am thanked', () => assert.ok(true))));`,
      },
      { catalogue: ['sheet.csv', 'spec.md', 'pay.feature'] },
    );
    await p.corejet(['pull', '-o', 'pulled.xml']);

    for (const flags of [[], ['--catalogue', 'pulled.xml']]) {
      const { status, stdout } = await p.corejet(['run', ...flags]);
      assert.equal(status, 0, stdout);
      assert.deepEqual(p.statuses(), { Sheet: 'pass', Points: 'pass', Spec: 'pass', Feature: 'pass' });
      assert.equal(p.results().summary.completeStories, 0);
      assert.equal(p.results().warnings.length, 4);
    }
  });
});
