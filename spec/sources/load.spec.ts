import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { loadCatalogue } from '../../lib/catalogue.ts';
import { catalogueXml, project } from '../project.ts';
import { SHEET, FEATURE as TAGGED_FEATURE } from './samples.ts';

const FEATURE = 'Feature: F\nScenario: S\nWhen a\nThen b\n';

describe('feature files that share a name', () => {
  const { directory } = project({
    'features/loans/list.feature': FEATURE,
    'features/loans/renew.feature': FEATURE,
    'features/staff/fines/List.feature': FEATURE,
    'features/members/fines/list.feature': FEATURE,
    'features/tagged/renew.feature': `@LIB-1\n${FEATURE}`,
  });
  const idsOf = async (sources) =>
    (await loadCatalogue(sources, { directory })).epics.flatMap(({ stories }) => stories.map(({ id }) => id)).sort();

  it('get as much of their path as tells them apart, and other ids stay', async () => {
    assert.deepEqual(await idsOf('features'), [
      'LIB-1',
      'loans/list',
      'members/fines/list',
      'renew',
      'staff/fines/List',
    ]);
  });

  it('get the same ids from several sources, which may overlap', async () => {
    const sources = ['features/staff', 'features/**/list.feature', 'features/loans', 'features/tagged/renew.feature'];
    assert.deepEqual(await idsOf(sources), await idsOf('features'));
  });
});

describe('a refusal', () => {
  it('lists every file at fault', async () => {
    const { directory } = project({
      'features/a.feature': 'Feature: A\nScenario: S\nGiven a\nwhen b',
      'features/b.feature': `@LIB-1\n${FEATURE}`,
      'features/c.feature': `@LIB-1\n${FEATURE}`,
      'features/d.feature': 'Not Gherkin',
      'sheet.csv': 'a,b\n1,2',
    });

    await assert.rejects(loadCatalogue(['features', 'sheet.csv', 'gone.xml'], { directory }), (error: Error) => {
      const files = error.message.match(/\w+\.(feature|csv|xml)(?=:)/g);
      assert.deepEqual([...new Set(files)].sort(), ['a.feature', 'c.feature', 'd.feature', 'gone.xml', 'sheet.csv']);
      return error.name === 'InputError';
    });
  });
});

describe('loadCatalogue()', () => {
  const MODULE =
    "export default async (): Promise<unknown> => ({ epics: [{ id: 'pay', title: '', stories: [{ id: 'M1', title: '', steps: [], scenarios: [] }] }] });";
  const { directory } = project({
    'features/pay/card.feature': TAGGED_FEATURE,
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
