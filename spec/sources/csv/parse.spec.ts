import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { parseCsv } from '../../../lib/sources/csv/parse.ts';
import { AZURE_CSV, JIRA_CSV, LINEAR_CSV, LOCALISED_JIRA_CSV, SHEET } from '../samples.ts';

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
