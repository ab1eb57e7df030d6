import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { loadCatalogue, parseCatalogue, serializeCatalogue } from '../../lib/catalogue.ts';
import { parseCsv } from '../../lib/sources/csv/parse.ts';
import { parseFeature } from '../../lib/sources/gherkin/parse.ts';
import { catalogueXml, project } from '../project.ts';
import { AZURE_CSV, FEATURE, JIRA_CSV, LINEAR_CSV, LOCALISED_JIRA_CSV, SHEET } from './samples.ts';

const said = (steps) => steps.map(({ kind, text }) => `${kind} ${text}`).join('; ');

describe('CSV', () => {
  it("reads Jira's export", () => {
    const { epics } = parseCsv(JIRA_CSV);
    const brief = epics.map(({ id, title, stories: [it] }) => [
      id,
      title,
      it.id,
      it.points,
      it.resolution,
      said(it.scenarios[0].steps),
    ]);
    assert.deepEqual(brief, [
      ['SHOP-1', 'Paying', 'SHOP-2', 2.5, 'Done', 'given a "gold" card; when I pay 5 €; then I am thanked'],
      ['corejet:no-epic', 'No epic', 'SHOP-3', 3, undefined, 'when I ask; then I get it'],
    ]);
    assert.deepEqual(parseCsv(JIRA_CSV.replace(/10001$/m, '"10,001"').replace('2.5', '2.5E+00')), { epics });
    assert.deepEqual(parseCsv(JIRA_CSV.replace(/10001$/m, '10001.0')), { epics });
    const [epic] = parseCsv('Issue key,Summary,Description,Parent,Parent key,Parent summary\nA-1,T,,77,A-0,Big').epics;
    assert.deepEqual([epic.id, epic.title], ['A-0', 'Big']);
  });

  const VARIANTS = {
    'a BOM and CRLF': `\ufeff${SHEET.replaceAll('\n', '\r\n')}`,
    'UTF-16 and tabs': Buffer.from(`\ufeff${SHEET.replaceAll(',', '\t')}`, 'utf16le'),
    'Windows-1252': Buffer.from(SHEET.replace('€', '\x80'), 'latin1'),
    'semicolons and decimal commas': `sep=;\n${SHEET.replaceAll(',', ';').replace('2.5', '2,5')}`,
    'a title and empty rows': `Our "backlog,,\n\n${SHEET.replace('S2', ',,,,\n\nS2')}`,
    'other headers': SHEET.replace(/.*/, ' ID ,TITLE,Epic,Story\u00a0Points,Acceptance_Criteria'),
    'numbered steps with colons': SHEET.replace('Given', '1. Given:').replace('When ', '• When\u00a0'),
  };
  for (const [name, file] of Object.entries(VARIANTS)) {
    it(`reads a sheet with ${name} as the clean one`, () => assert.deepEqual(parseCsv(file), parseCsv(SHEET)));
  }

  it('takes no markup out of a plain sheet', () =>
    assert.match(said(parseCsv(SHEET).epics[0].stories[0].scenarios[0].steps), /\*5\*/));

  it('names the line and the cause of a fault', () => {
    const faults = [
      [SHEET.slice(0, 70), /^line 2: A quote .* never closed/],
      [`${SHEET}s1,Again,,,`, /^line 7: The id "s1" is already used on line 2/],
      [`${SHEET}S3,One, two,,,x`, /^line 7: This row has 6 cells/],
      [`${SHEET}Total`, /^line 7: This row has 1 cell, /],
      [`${SHEET}\n\nS3,"open`, /^line 9: A quote/],
      [`${SHEET}\n,No id,,,`, /^line 8: This row has no id/],
      ['id,title\nS1,T', /no column of criteria/],
      ['a,b\n1,2', /no header row/],
      [Buffer.from('PK\x03\x04'), /Excel/],
    ];
    for (const [file, message] of faults) assert.throws(() => parseCsv(file), { message });
    assert.match(parseCsv(SHEET.replace('2.5', '"1,000"')).epics[0].stories[0].problem, /points are "1,000"/);
  });
});

describe('exports', () => {
  const outlineOf = ({ epics }) =>
    epics.flatMap(({ title, stories }) => stories.map((it) => [title, it.id, it.title, it.points, it.status]));
  const firstSteps = (file) => said(parseCsv(file).epics[0].stories[0].scenarios[0].steps);
  const BORROWING = 'when I borrow a book; then it is mine';

  it('reads a Jira export in five languages alike', () => {
    const english = parseCsv(LOCALISED_JIRA_CSV.English);
    assert.deepEqual(outlineOf(english), [['Loans', 'LIB-2', 'Lending', 3, 'Open']]);
    for (const [language, file] of Object.entries(LOCALISED_JIRA_CSV)) {
      assert.deepEqual(parseCsv(file), english, language);
      assert.deepEqual(parseCsv(Buffer.from(file, 'latin1')), english, language);
      assert.deepEqual(parseCsv(file.normalize('NFD').replace('10001', '1.0001E+04')), english, language);
      assert.equal(firstSteps(file), BORROWING);
    }
  });

  it('says how to name the columns of another language', () =>
    assert.throws(() => parseCsv('Podsumowanie,Klucz zgłoszenia,Opis\nKara,LIB-1,'), {
      message: /another language, .* rename the columns: "Issue key", "Summary"/,
    }));

  it("reads Linear's estimates, projects and short rows", () => {
    assert.deepEqual(outlineOf(parseCsv(LINEAR_CSV)), [
      ['Loans', 'LIB-1', 'Lending', 8, 'Todo'],
      ['Loans', 'LIB-2', 'Renewing', undefined, 'Todo'],
      ['No epic', 'LIB-3', 'Fines', 2, 'Todo'],
    ]);
    assert.deepEqual([firstSteps(LINEAR_CSV), parseCsv(LINEAR_CSV).warnings], [BORROWING, undefined]);
    assert.throws(() => parseCsv(`${LINEAR_CSV}Then a, b, c`), { message: /^line 7: This row has 3 cells/ });
  });

  it('warns of an estimate that is no number, and of a row that ends before its criteria', () => {
    const { epics, warnings } = parseCsv(`${LINEAR_CSV.replace(',8,', ',2 days,')}LIB-4,Core,Cut sho`);
    assert.equal(epics[0].stories[0].problem, undefined);
    assert.match(warnings.map(({ message }) => message).join('\n'), /^LIB-1: .*"2 days".*\nLIB-4: .*line 7.*$/);
  });

  it("reads Azure DevOps's trees and flat lists", () => {
    assert.deepEqual(outlineOf(parseCsv(AZURE_CSV)), [
      ['Loans', '3', 'Lending', 5, 'Approved'],
      ['Library', '5', 'Fines', undefined, 'New'],
      ['No epic', '6', 'Typo', 1, 'New'],
    ]);
    assert.equal(parseCsv(AZURE_CSV).epics[0].stories[0].scenarios[0].name, 'Borrowing');
    const flat = 'ID,Work Item Type,Title,Parent,Description\n3,User Story,Lending,2,\n2,Feature,Loans,,';
    assert.deepEqual(outlineOf(parseCsv(flat)), [['Loans', '3', 'Lending', undefined, undefined]]);
  });

  it("names an epic's own criteria, which count nowhere", () => {
    const { warnings } = parseCsv(
      'Issue key,Summary,Issue Type,Acceptance Criteria\nA-1,A,Epic,- It is quick\nA-2,B,Epic,\nA-3,C,Story,',
    );
    assert.deepEqual(
      warnings.map(({ source }) => source),
      ['A-1'],
    );
  });

  it("takes a plain sheet's cell for wiki markup only on a strong sign", () => {
    const sheet = (heading, path) => `id,criteria\nS1,"${heading}Scenario: A\nWhen I get ${path}\nThen c"`;
    assert.equal(firstSteps(sheet('h3. ', '{{it}}')), 'when I get it; then c');
    assert.equal(firstSteps(sheet('', '{{it}} at /{code}')), 'when I get {{it}} at /{code}; then c');
  });
});

describe('encodings', () => {
  const sheetWith = (title) => Buffer.from(`id,title,criteria\nS1,${title},\n`, 'latin1');
  const titleOf = (bytes) => parseCsv(sheetWith(bytes)).epics[0].stories[0].title;

  it('refuses another code page, and names it', () => {
    const titles = [
      ['95d48b70', /Shift_JIS/],
      ['975c96f1', /Shift_JIS/],
      ['bbb9cae9', /GBK/],
      ['b9ddb3b3', /EUC-KR/],
      ['c1d9aed1', /Big5/],
      ['c4e0', /Windows-1251/],
      ['4b7369b9bf6b61', /Windows-1250/],
      ['50f869646174', /Windows-1250/],
      ['4c6574f66c74e97320656cf57474', /Windows-1250/],
      ['4c69737465617ae3', /Windows-1250/],
      ['4b756c6c616efd63fd', /Windows-1254/],
      ['4361668e', /Mac Roman/],
      ['43616682', /DOS/],
      ['436166c3a920e9', /UTF-8 mixed/],
    ];
    for (const [hex, name] of titles) {
      assert.throws(() => titleOf(Buffer.from(hex, 'hex').toString('latin1')), { line: 2, message: name }, hex);
    }
  });

  it('reads Western text in Windows-1252', () => {
    const titles = [
      'Ça a été créé',
      'Größe',
      'Françöis Muñèz',
      'Nimeämätön',
      'amanhã',
      'võib',
      '¿Añadir nº 1?',
      'AÇÕES',
      'Søren på Ærø',
      'Þú átt bók',
      '20ºC ±½ m³',
      '«É»',
    ];
    for (const title of titles) assert.equal(titleOf(title), title);
    assert.equal(titleOf('\x93It\x92s\x94 \x96 c\x9cur\x85'), '“It’s” – cœur…');
  });

  it('reads ISO-2022-JP', () => assert.equal(titleOf('\x1b$BJV5Q\x1b(B'), '返却'));
});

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

describe('loadCatalogue()', () => {
  const MODULE =
    "export default async (): Promise<unknown> => ({ epics: [{ id: 'pay', title: '', stories: [{ id: 'M1', title: '', steps: [], scenarios: [] }] }] });";
  const { directory } = project({
    'features/pay/card.feature': FEATURE,
    'features/pay/cash.feature': 'Feature: Cash',
    'own.ts': MODULE,
    'odd.ts': MODULE.replace('steps: []', 'steps: [{}]'),
    'throws.ts': "export default () => { throw new Error('offline'); };",
    'r.xml': catalogueXml({ Cash: {} }),
    'sheet.csv': SHEET,
  });

  it('leaves out a file of a folder', async () => {
    const { epics } = await loadCatalogue(['features', '!features/pay/cash.feature'], { directory });
    assert.deepEqual(
      epics[0].stories.map(({ id }) => id),
      ['AB-12'],
    );
  });

  it('merges sources of every kind', async () => {
    const { epics } = await loadCatalogue(['features', 'own.ts', '*.csv'], { directory });
    assert.deepEqual(
      epics.map(({ id, stories }) => `${id}: ${stories.map((it) => it.id)}`),
      ['features/pay: AB-12,cash', 'pay: M1', 'Paying: S1,S2'],
    );
  });

  it('names the source of a fault', async () => {
    const faults = [
      [['features/**/*.feature', 'r.xml'], /r\.xml: The story id "Cash" is also in .*cash\.feature/],
      ['odd.ts', /odd\.ts: catalogue\.epics\[0\]\.stories\[0\]\.steps\[0\]\.kind must be/],
      ['throws.ts', /throws\.ts: Error: offline/],
      ['package.json', /package\.json: A source is "jira"/],
      ['absent.csv', /absent\.csv: There is no such file/],
    ];
    for (const [sources, message] of faults) await assert.rejects(loadCatalogue(sources, { directory }), { message });
  });

  it('names the file in a CommonJS project too', async () => {
    const script = `import { InputError, loadCatalogue } from 'corejet/catalogue';
      loadCatalogue('bad.feature').catch((error) => console.log(error instanceof InputError, error.source));`;
    const p = project({ 'package.json': '{}', 'bad.feature': 'nonsense', 'script.ts': script });
    assert.equal((await p.node(['--import', 'tsx', 'script.ts'])).output, 'true bad.feature\n');
  });
});
