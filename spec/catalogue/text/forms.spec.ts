import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { appendScenarios, InputError } from '../../../lib/catalogue.ts';
import { withCriteria } from '../../../lib/sources/criteria.ts';
import { check } from '../../seeded.ts';

const brief = (steps) => steps.map(({ kind, text }) => `${kind[0].toUpperCase()} ${text}`).join(' / ');

/** What a text gives, a line for each scenario, criterion (`-`) and warning (`!`). */
function reading(text, options = { isCriteria: true }) {
  const { steps, scenarios, warnings = [], problem } = withCriteria({ id: 'T-1', title: '' }, text, options);
  return [
    ...(problem ? [`problem: ${problem}`] : []),
    ...(steps.length > 0 ? [`background: ${brief(steps)}`] : []),
    ...scenarios.map(({ name, steps, criterion }) => (criterion ? `- ${name}` : `${name}: ${brief(steps)}`)),
    ...warnings.map(({ line }) => `! ${line}`),
  ];
}

function reads(table, options) {
  for (const [text, ...expected] of table) assert.deepEqual(reading(text, options), expected, text);
}

const STEPS = 'G a bus / W it stops / T I board';
const ONE = `Scenario #01: ${STEPS}`;
const PLAIN = 'Given a bus\nWhen it stops\nThen I board';

describe('steps', () => {
  it('stand behind any mark', () => {
    const leads = [
      '- ',
      '-',
      '• ',
      '3) ',
      '1.2 ',
      '1.',
      'A. ',
      '- [ ] ',
      '* [x] ',
      '[X ] ',
      '☐ ',
      '✅ ',
      '- 👩‍💻 ',
      ':tada: ',
      '(/) ',
    ];
    const more = ['[ IN REVIEW ] ', '[done] ', '> ', '> - ', '### ', '# ', 'h4. ', '\t', '\u00a0'];
    for (const lead of [...leads, ...more]) reads([[PLAIN.replace(/^/gm, lead), ONE]]);
  });

  it('have their keyword set off in any way', () => {
    const ways = [
      '**$&**',
      '**$&:**',
      '**$&**:',
      '_$&_',
      '***$&***',
      '**_$&_**',
      '`$&`',
      '[$&]',
      '[ $& ]',
      '$&...',
      '<b>$&</b>',
    ];
    for (const way of ways) reads([[PLAIN.replace(/^\w+/gm, way), ONE]]);
  });

  it('stand under a keyword that is alone on its line', () => {
    reads([
      ['### Given\n\na bus\n\n### When\n\nit stops\n\n### Then\n\nI board', ONE],
      ['**Given**\n- a bus\n**When**\n- it stops\n**Then**\n- I board\n- I pay', `${ONE} / T I pay`],
    ]);
  });

  it('stand in tables', () => {
    reads([
      ['|Given| a bus\n|When| it stops\n|Then| I board', ONE],
      ['| Step | Done |\n|---|---|\n| Given a bus | ✅ |\n| When it stops | |\n| Then I board | |', ONE],
      ['| Given | When | Then |\n|---|---|---|\n| a bus | it stops | I board |', ONE],
      ['| # | Name | Given | When | Then |\n| 1 | Board | a bus | it stops | I board |', `Board: ${STEPS}`],
      ['| AC1 | Given a bus<br>When it stops<br>Then I board |', ONE],
    ]);
  });

  it('stand in HTML, while a step may still speak of tags', () => {
    reads([
      ['<div>Given a bus<br>When it&nbsp;stops<br/>Then I board</div>', ONE.replace('it stops', 'it\u00a0stops')],
      [
        '<h3>Board</h3><ul>\n<li><p>Given a bus</p></li>\n<li>When it stops</li><li>Then I board</li></ul>',
        `Board: ${STEPS}`,
      ],
      ['<p><b>Given</b> a bus <b>when</b> it stops <b>then</b> I board</p>', ONE],
      [
        '<table><tr>\n<td>When</td>\n<td>a &lt; b</td></tr><tr><td>Then</td><td><n></td></tr></table>',
        'Scenario #01: W a < b / T <n>',
      ],
      ['When I type <b>x</b>\nThen I see &lt;b&gt;', 'Scenario #01: W I type <b>x</b> / T I see &lt;b&gt;'],
      [`<!--\nGiven a hint\nThen another\n-->\n${PLAIN}`, ONE],
    ]);
  });

  it('are read in a language that is not named', () => {
    reads([
      ['Dado un bus\nCuando para\nEntonces subo\nY pago', 'Scenario #01: G un bus / W para / T subo / T pago'],
      ['#### Scenario: 上车\n- **当** 车停\n- **那么** 上车', '上车: W 车停 / T 上车'],
    ]);
  });
});

describe('a scenario on one line', () => {
  it('is cut at keywords that stand out', () => {
    reads([
      ['Given a bus, when it stops; then I board', ONE],
      ['1. **Given** a bus, **When** it\n   stops, **Then** I board', ONE],
      ['GIVEN a bus WHEN it stops THEN I board', ONE],
      ['- **[Night]** Given a bus, when it stops, then I board', `[Night]: ${STEPS}`],
      ['Given a bus When it stops Then I board', ONE],
      ['- **Board:** Given a bus, when it stops, then I board', `Board: ${STEPS}`],
      ['Given a bus, when it stops, then I board, and I pay', `${ONE} / T I pay`],
    ]);
  });

  it('is not cut in quotes, code, an enumeration or a scenario that reads properly', () => {
    reads([
      [
        'When I say "go, then stop", then `a, when b` shows',
        'Scenario #01: W I say "go, then stop" / T `a, when b` shows',
      ],
      ['When I ask, then I get a, b, and c', 'Scenario #01: W I ask / T I get a, b, and c'],
      ['**When** I ask, and wait, **Then** ok\n', 'Scenario #01: W I ask, and wait / T ok'],
      ['Scenario: S\nWhen I pay, then wait\nThen ok, and done', 'S: W I pay, then wait / T ok, and done'],
      [
        'Given a bus, when empty\nWhen it stops\nThen I board',
        'Scenario #01: G a bus, when empty / W it stops / T I board',
      ],
    ]);
  });

  it('is a criterion with a warning where it cannot be cut', () => {
    reads([['- Given a bus when it stops then I board', '- Given a bus when it stops then I board', '! 1']]);
  });
});

describe('a line under a step', () => {
  it('continues it if it is indented, carries the sentence on or is a sub-bullet', () => {
    reads([
      [`${PLAIN}\n  Right away`, `${ONE} Right away`],
      [`${PLAIN}\nfor 2.50 euros`, `${ONE} for 2.50 euros`],
      [`${PLAIN} for\n2.5 euros`, `${ONE} for 2.5 euros`],
      [`${PLAIN} with the\nOyster card`, `${ONE} with the Oyster card`],
      [`${PLAIN} with:\n\n- a dog\n- a bag`, `${ONE} with: a dog; a bag`],
      [
        '- **WHEN** it stops\n  - at a sign\n- **THEN** I board\n  and pay',
        'Scenario #01: W it stops: at a sign / T I board and pay',
      ],
    ]);
  });

  it('is otherwise named in a warning', () => {
    reads([
      [`${PLAIN}.\nDogs ride free.`, `${ONE}.`, '! 4'],
      [`${PLAIN}\n\n- Dogs ride free`, ONE, '! 5'],
      ['Given a bus\nWhen it stops', '! 1', '! 2'],
    ]);
  });
});

describe('scenarios', () => {
  it('take their name from whatever stands above them', () => {
    const titles = [
      'Scenario 2 - Board',
      'AC1: Board',
      '**AC-1.2** – Board',
      '## Board',
      '**Board**',
      'Board:',
      '1. Board',
      'Scenario 3:\nBoard',
      'Board\n-----',
    ];
    for (const title of titles)
      reads([
        [`${title}\n${PLAIN}\n\n${title.replace('Board', 'Again')}\n${PLAIN}`, `Board: ${STEPS}`, `Again: ${STEPS}`],
      ]);
  });

  it('end where the next title or list item starts, however their steps are laid out', () => {
    const layouts = [
      [PLAIN, STEPS],
      ['**Given** a bus, **When** it stops, **Then** I board', STEPS],
      ['Given a bus\nWhen it stops, then I board', STEPS],
      ['When it stops\nThen I board', 'W it stops / T I board'],
      ['**When** it stops, **Then** I board', 'W it stops / T I board'],
    ];
    const item = (start, text) => `${start}\n${text.replace(/^/gm, '   ')}\n`;

    for (const [text, steps] of layouts) {
      for (const first of ['Scenario: Early', '**Early**', 'Early']) {
        const above = item(`1. ${first}`, text);
        for (const next of ['Scenario: Late', '**Late**', 'Late', 'Late:', '**Late**:']) {
          reads([[above + item(`2. ${next}`, text), `Early: ${steps}`, `Late: ${steps}`]]);
        }
        reads([
          [`${above}2. **Late**: Given a bus, when it stops, then I board`, `Early: ${steps}`, `Late: ${STEPS}`],
          [`${above}2. ${text.replaceAll('\n', '\n   ')}`, `Early: ${steps}`, `Scenario #01: ${steps}`],
        ]);
      }
    }
    const line = layouts[1][0];
    for (const title of ['**Late**', '### Late']) {
      reads([[`Scenario: Early\n${line}\n\n${title}\n${line}`, `Early: ${STEPS}`, `Late: ${STEPS}`]]);
    }
  });

  it('take none from a user story or a general heading', () => {
    for (const above of ['As a rider I want a seat', '## Acceptance criteria', '### Scenarios', 'AC1'])
      reads([[`${above}\n${PLAIN}`, ONE]]);
  });

  it('start at a Given after a Then, unless a header holds them together', () => {
    reads([
      [`${PLAIN}\n${PLAIN}`, ONE, `Scenario #02: ${STEPS}`],
      [`Scenario: S\n${PLAIN}\n${PLAIN}`, `S: ${STEPS} / ${STEPS}`],
      [`${PLAIN}\nWhen it goes\nThen I sit`, `${ONE} / W it goes / T I sit`],
    ]);
  });

  it('share the Given above a list of when-then items', () => {
    const both = ['background: G a bus', 'Scenario #01: W a / T b', 'Scenario #02: W c / T d'];
    reads([
      ['Given a bus\n- When a, then b\n- When c, then d', ...both],
      ['Given a bus\n1. When a\n   Then b\n2. When c\n   Then d', ...both],
      [
        'Given x\n- When a, then b\n- When c, then d\n\nGiven y\n- When e, then f',
        'Scenario #01: G x / W a / T b',
        'Scenario #02: G x / W c / T d',
        'Scenario #03: G y / W e / T f',
      ],
    ]);
  });

  it('need no When, and may have a Given after one', () => {
    reads([
      ['Given a\nThen b', 'Scenario #01: G a / T b'],
      ['When a\nGiven b\nThen c', 'Scenario #01: W a / G b / T c'],
    ]);
  });

  it('leave prose alone, and name it where it might have been a step', () => {
    reads([
      [`When it rains, riders get wet.\n\nScenario: S\n${PLAIN}`, `S: ${STEPS}`, '! 1'],
      [`Given the rain, we need a shelter.\n\n${PLAIN}`, ONE, '! 1'],
      [
        `Given a stop in Leeds, England.\nScenario: S\n${PLAIN}`,
        'background: G a stop in Leeds, England.',
        `S: ${STEPS}`,
      ],
    ]);
    reads(
      [[`We list buses\nand their stops.\n\nWhen it rains, riders get wet.\n\n## Board\n${PLAIN}`, `Board: ${STEPS}`]],
      {},
    );
  });

  it('count on where appended ones have no name', () => {
    const story = appendScenarios(appendScenarios({ id: '1', title: '', steps: [], scenarios: [] }, PLAIN), PLAIN);
    assert.deepEqual(
      story.scenarios.map(({ name }) => name),
      ['Scenario #01', 'Scenario #02'],
    );
  });
});

describe('criteria', () => {
  it('are the items of a list', () => {
    reads([
      [
        '- [ ] **Buses** run\n  at night\n- [x] When it rains, they wait',
        '- Buses run at night',
        '- When it rains, they wait',
      ],
      [
        '1. The sign shows:\n   - the route\n   - the time\n2. It is lit',
        '- The sign shows: the route; the time',
        '- It is lit',
      ],
      ['- **Signs**\n  - They are lit\n  - They are tall', '- They are lit', '- They are tall'],
      ['AC1: Buses run\nAC2: Signs are lit', '- Buses run', '- Signs are lit'],
      ['Buses run.\nSigns are lit.', '- Buses run.', '- Signs are lit.'],
      ['- Buses run\n- Given a bus, when it stops, then I board', '- Buses run', ONE],
      ['### Scenario: Night\nBuses keep running.', '- Night', '! 1'],
    ]);
  });

  it('stand under their heading in a description', () => {
    const headings = [
      '## Acceptance Criteria',
      '**Acceptance criteria:**',
      'ACCEPTANCE CRITERIA',
      'AC:',
      'h2. ✅ Acceptance criteria (draft)',
      '<h2>Criterios de aceptación</h2>',
    ];
    for (const heading of headings)
      reads([[`- a task\n\n${heading}\n- Buses run\n\n## Tasks\n- Paint`, '- Buses run']], {});
    reads(
      [
        ['- Buses run'],
        ['## Acceptance criteria\nBuses run', '- Buses run'],
        ['## Acceptance criteria\n_No response_'],
        ['## Acceptance criteria\n### Bus details\n- It is red\n### Notes\n- Ask the depot', '- It is red', '! 5'],
        ['**Acceptance criteria**\n- It is red\n\n**At night**\n- It is lit', '- It is red', '! 5'],
      ],
      {},
    );
  });
});

describe('nothing vanishes', () => {
  it('numbers, signs and struck words stay', () => {
    for (const item of [
      '2.50 EUR is due',
      '3-day passes work',
      '> 5 stops are paged',
      '- 5 degrees is cold',
      'Dogs may ~~not~~ ride',
      'Background: blue',
    ]) {
      reads([
        [`- ${item}`, `- ${item}`],
        [`- [ ] ${item}`, `- ${item}`],
      ]);
    }
    for (const rest of ['2.50 EUR', '50.', '404. No more', '@driver'])
      reads([[`${PLAIN} for\n  ${rest}`, `${ONE} for ${rest}`]]);
    reads([['<li>Dogs may <s>not</s> ride 10<sup>3</sup></li>', '- Dogs may ~~not~~ ride 10^3']]);
  });

  it('a line above a list is part of its items if it says something', () => {
    reads([
      ['Guests cannot:\n- Drive\n- Park', '- Guests cannot: Drive', '- Guests cannot: Park'],
      ['- Guests cannot:\n  - [ ] drive\n- Buses run', '- Guests cannot: drive', '- Buses run'],
      ['- **The fare is 2**\n  - shown in red', '- The fare is 2: shown in red'],
      ['The following must hold:\n- Buses run', '- Buses run'],
    ]);
  });

  it('what follows a step is part of it, or is named', () => {
    reads([
      ['When a\nThen I see\n**No seats**', 'Scenario #01: W a / T I see **No seats**'],
      ['When a\nThen it says:\n\n"No seats"', 'Scenario #01: W a / T it says: "No seats"'],
      ['When a, then:\n- b\n- c', 'Scenario #01: W a / T b / T c'],
      ['| When a | 5 |\n| Then b | red |', 'Scenario #01: W a: 5 / T b: red'],
      [`${PLAIN}\nAs a child I pay less`, ONE, '! 4'],
      [`${PLAIN}\n\n### The fare is 2`, ONE, '! 5'],
      ['AC1: Pay\nGiven x\nWhen y', '- Pay: Given x; When y', '! 2'],
    ]);
  });

  it('criteria are found in tables and beside a section of scenarios', () => {
    reads(
      [
        ['| # | Criterion |\n| 1 | Buses run |', '- Buses run'],
        ['| Owner | Depot |\n| Acceptance criteria | Buses run |', '- Buses run'],
        [`## Acceptance criteria\n- Buses run\n## Scenarios\n${PLAIN}`, '- Buses run', ONE],
        [`### When paying\n${PLAIN}\n### When late\n${PLAIN}`, `When paying: ${STEPS}`, `When late: ${STEPS}`],
        ['When I pay, it crashes. Then I reload.'],
        ['Steps to reproduce:\n1. When it loads, pay\n2. Then go back', '! 2'],
      ],
      {},
    );
  });
  it('each line of a criteria field is in a scenario or a warning', () => {
    const lead = fc.constantFrom('', '', '- ', '  - ', '1. ', '- [ ] ', '  ', 'AC1: ');
    const words = fc.constantFrom(
      'Given @',
      'When @',
      'Then @',
      'And @',
      'and @',
      'Some @.',
      'more @.',
      'When x, then @',
      'Given x, when @, then y',
      'Scenario: @.',
      '',
    );
    check(
      fc.property(fc.array(fc.tuple(lead, words), { maxLength: 9 }), (lines) => {
        const text = lines.map(([before, line], index) => line && before + line.replace('@', `w${index}`)).join('\n');
        let story;
        try {
          story = appendScenarios({ id: 'T', title: '', steps: [], scenarios: [] }, text);
        } catch (error) {
          return assert.ok(error instanceof InputError);
        }
        const kept = JSON.stringify(story);
        const warned = story.warnings?.[0].line ?? Number.POSITIVE_INFINITY;
        for (const [index, [, line]] of lines.entries()) {
          // A warning names the first line of a sentence that wraps.
          assert.ok(
            line === '' || kept.includes(`w${index}`) || warned <= index + 1,
            `${text}\nlost line ${index + 1}`,
          );
        }
      }),
      3000,
    );
  });
});
