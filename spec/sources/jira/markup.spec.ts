import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { parseScenarios } from '../../../lib/catalogue.ts';
import { adfToText, wikiToText } from '../../../lib/sources/jira/markup.ts';

const PLAIN = parseScenarios(`Scenario Outline: Sums
Given snake_case_name is 2 * 3 * 4
When I send <n>
"""
{ "a": *1* }
"""
Then it is fine
Examples:
| n |
| x\\|y |
Scenario: In a block
When a
Then b`);
const BLOCK = 'Scenario: In a block\nWhen a\nThen b';

describe("Jira's markup", () => {
  it('reads wiki markup as the plain text would be read', () => {
    const wiki = [
      'h3. Scenario Outline: _Sums_',
      ' * *Given* snake_case_name is 2 * 3 * 4\\\\ {color:#f00}+When+{color} I send {{<n>}}',
      '{code:json}',
      '{ "a": *1* }',
      '{code}',
      '# {*}Then{*} it is [fine|https://example.test]',
      'h4. Examples',
      '||*n*||',
      '|x\\|y|',
      `{noformat}${BLOCK}{noformat}`,
    ];
    assert.deepEqual(parseScenarios(wikiToText(wiki.join('\r\n'))), PLAIN);
  });

  it('leaves alone what only looks like markup', () => {
    const texts = [
      '2*3*4',
      '__init__',
      'from -5 to -3',
      'a well-kept-secret',
      'C++ and C++',
      'items[0] is {a}',
      'C:\\\\dir\\file',
      '# language: fr',
    ];
    for (const text of texts) assert.equal(wikiToText(text), text);
    assert.equal(wikiToText('\\*x\\* {{_y_}} {code}*z*{code}'), '*x* _y_ *z*');
  });

  it('keeps line numbers', () => {
    assert.throws(() => parseScenarios(wikiToText('{code}\nx\n{code}\nh1. Scenario: S\n* And a')), { line: 5 });
  });

  it('reads Atlassian Document Format as the plain text would be read', () => {
    const node = (type, ...content) => ({
      type,
      content: content.map((it) => (it.type ? it : { type: 'text', text: it })),
    });
    const bold = (text) => ({ type: 'text', text, marks: [{ type: 'strong' }] });
    const item = (...content) => node('listItem', node('paragraph', ...content));
    const row = (type, text) => node('tableRow', node(type, node('paragraph', text)));
    const document = node(
      'doc',
      node('heading', 'Scenario Outline: Sums'),
      node(
        'bulletList',
        item(bold('Given'), ' snake_case_name is 2 * 3 * 4', { type: 'hardBreak' }, 'When I send <n>'),
      ),
      node('codeBlock', '{ "a": *1* }'),
      node('panel', node('taskList', node('taskItem', 'Then it is ', { type: 'status', attrs: { text: 'fine' } }))),
      node('paragraph', bold('Examples:')),
      node('table', row('tableHeader', 'n'), row('tableCell', 'x|y')),
      node('codeBlock', BLOCK),
    );
    assert.deepEqual(parseScenarios(adfToText(document)), PLAIN);
  });
});

describe("Jira's lists, lozenges and cards", () => {
  const brief = (text) =>
    parseScenarios(text).scenarios.map(({ name, steps }) => [name, ...steps.map((step) => step.text)].join('; '));
  const node = (type, ...content) => ({ type, content });
  const text = (words, mark?) => ({ type: 'text', text: words, marks: mark && [{ type: mark }] });

  it('reads them in wiki markup', () => {
    assert.deepEqual(brief(wikiToText('# The sign shows:\n#* the route\n# (/) It is lit')), [
      'The sign shows: the route',
      'It is lit',
    ]);
    const steps = 'h4. Board\n{color:#0a0}*[ DONE ]*{color} *Given* a *when* b {*}then{*} c';
    assert.deepEqual(brief(wikiToText(steps)), ['Board; a; b; c']);
  });

  it('reads them in Atlassian Document Format', () => {
    const item = (...content) => node('listItem', node('paragraph', ...content));
    const document = node(
      'doc',
      node(
        'orderedList',
        item(
          { type: 'status', attrs: { text: 'TO TEST' } },
          text(' When I open '),
          { type: 'inlineCard', attrs: { data: { name: 'the map' } } },
          text(' then', 'strong'),
          text(' I see '),
          { type: 'inlineExtension', attrs: { text: 'stop 4' } },
        ),
        item(text('It is lit')),
      ),
    );
    assert.deepEqual(brief(adfToText(document)), ['Scenario #01; I open the map; I see stop 4', 'It is lit']);
  });
});
