import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { parseCatalogue, serializeCatalogue } from '../../../lib/catalogue.ts';
import { parseFeature } from '../../../lib/sources/gherkin/parse.ts';
import { FEATURE } from '../samples.ts';

const said = (steps) => steps.map(({ kind, text }) => `${kind} ${text}`).join('; ');

describe('Gherkin', () => {
  it('reads backgrounds, rules, outlines, tags and star steps, and gives distinct names', () => {
    const { id, steps, scenarios } = parseFeature(FEATURE, 'pay');
    assert.deepEqual([id, said(steps), scenarios[1].tags], ['AB-12', 'given a café', ['shop', 'slow']]);
    assert.deepEqual(
      scenarios.map((it) => `${it.name}: ${said(it.steps)}`),
      [
        'Scenario #01: given a card; when I pay; then I am thanked',
        'Too much #01: given a limit; when I pay 7; then I am refused',
        'Too much #02: given a limit; when I pay 8; then I am refused',
        'Twice #01: given a limit; then once',
        'twice #02: ',
      ],
    );
  });

  it('keeps the outline of each row', () => {
    const [plain, first, second] = parseFeature(FEATURE, 'pay').scenarios;
    assert.deepEqual(
      [plain.outline, first.outline.name, said(first.outline.steps), first.outline.row, second.outline.row],
      [undefined, 'Too much', 'given a limit; when I pay <n>; then I am refused', { n: '7' }, { n: '8' }],
    );
  });

  it('keeps no outline that would fill to other steps', () => {
    const [{ steps, outline }] = parseFeature(FEATURE.replace('a limit', 'a limit of <n>'), 'pay').scenarios.slice(1);
    assert.deepEqual([steps[0].text, outline], ['a limit of <n>', undefined]);
  });

  it('keeps tables and doc strings through XML', () => {
    const catalogue = { epics: [{ id: 'E', title: '', stories: [parseFeature(FEATURE, 'pay')] }] };
    const [given, when] = parseCatalogue(serializeCatalogue(catalogue)).epics[0].stories[0].scenarios[0].steps;
    assert.deepEqual([given.table, when.docString], [[['kind', 'a|b']], 'two\n  lines']);
  });

  it('keeps the order of a background that acts, in any language', () => {
    const { steps, scenarios } = parseFeature(
      '# language: de\nFunktion: F\nGrundlage:\nWenn a\nDann b\nSzenario: S\nWenn c\nDann d',
      'f',
    );
    assert.deepEqual([steps, said(scenarios[0].steps)], [[], 'when a; then b; when c; then d']);
  });

  it('refuses, with a line, what Gherkin refuses', () =>
    assert.throws(() => parseFeature('Feature: F\nScenario: S\nGiven a\nwhen b', 'f'), {
      name: 'InputError',
      line: 4,
    }));

  const warningsOf = (body) => parseFeature(`Feature: F\n${body}`, 'f', 'f.feature').warnings;

  it('refuses a step or heading that Gherkin would take for a description', () => {
    const lost = [
      ['Scenario: S\n\nGiven: a\nWhen b', 4],
      ['Scenario: S\nA note\n# A comment\ngiven a\nand b\nWhen c', 5],
      ['\nscenario: S', 3],
    ];
    for (const [body, line] of lost) assert.throws(() => warningsOf(body), { line, message: /Gherkin skips/ }, body);
  });

  it('warns of such a line where it may be prose', () => {
    const skipped = [
      ['Scenario: S\n1. Given a', [3]],
      ['Scenario: S\nGvien a\nWhen b', [3]],
      ['Scenario paying\nWhen a\nThen b', [2, 3, 4]],
      ['Background\nGiven a\nScenario: S\nThen b', [2, 3]],
      ['Rule: R\nSenario: S\nGiven a\nThen b', [4, 5]],
      ['Scenario: S\nwhen it rains, we wait.\nGiven a', [3]],
      ['Scenario Outline: S\nGiven <a>\nExamples:\nScenario Two', [5]],
    ];
    for (const [body, lines] of skipped) {
      assert.deepEqual(
        warningsOf(body)?.map(({ line }) => line),
        lines,
        body,
      );
    }
    assert.match(warningsOf('Scenario Two')[0].message, /^f\.feature:2: Gherkin skips "Scenario Two" as a description/);
  });

  it('gives no warning for prose', () => {
    const descriptions = [
      'Given this option, it waits.\n\nBut there is no need.\nBackground jobs run at night.',
      'Scenario files are read first.\n```\nGiven a\nThen b\n```',
      'Scenario: S\nThe fine is due\nwhen a book is late.\nGives a receipt\nand a stamp\nGiven a',
    ];
    for (const body of descriptions) assert.equal(warningsOf(body), undefined, body);
  });
});
