import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { parseScenarios } from '../lib/catalogue.ts';
import { parseWords } from '../lib/cli/command.ts';
import { parseCsv } from '../lib/sources/csv/parse.ts';
import { brokenLinks, pagesIn } from './links.ts';
import { project, ROOT } from './project.ts';

const read = (file) => readFileSync(join(ROOT, file), 'utf8');
const PAGES = pagesIn(ROOT);

const fences = (languages) =>
  PAGES.flatMap((page) =>
    [...read(page).matchAll(/^( *)```(\w+)\n(.*?)^\1```$/gms)]
      .filter(([, , language]) => languages.includes(language))
      .map(([, indent, , code]) => code.replace(new RegExp(`^${indent}`, 'gm'), '')),
  );

describe('the manual', { concurrency: 2 }, () => {
  const p = project();
  const inRoot = (...words) => p.corejet(words, { cwd: 'node_modules/corejet' });

  it('has doctests that pass, as do the doc comments', async () => {
    const { status, output } = await inRoot('doctest', 'docs', 'lib', '--option', 'ALL_EXAMPLES');
    assert.equal(status, 0, output);
  });

  it('quotes its other code from files in examples/, which run', async () => {
    for (const code of fences(['ts', 'js']).filter((each) => !each.startsWith('> '))) {
      const [, file, quoted] = /^\/\/ (examples\/\S+)\n(.*)/s.exec(code) ?? assert.fail(`This is not run:\n${code}`);
      assert.ok(read(file).includes(quoted), `${file} differs from its quotation.`);
    }
    const { status, output } = await inRoot(
      'run',
      'examples/basics',
      '--catalogue',
      'examples/basics/source.ts',
      '--out',
      p.path('basics'),
      '--fail-on-leak',
    );
    assert.deepEqual([status, p.statuses('basics')['A greeting']], [0, 'pass'], output);
  });

  it('tells the truth about the shop', async () => {
    const env = { COREJET_CATALOGUE: 'examples/shop/reworded.xml', COREJET_OUT: p.path('shop') };
    const { status, output } = await p.report(['examples/shop/stories.test.ts'], { cwd: 'node_modules/corejet', env });
    const statuses = p.statuses('shop');
    const shown = ['Locked account', 'Without accents', 'By email', 'In stock'].map((name) => statuses[name]);
    assert.deepEqual([status, ...shown], [1, 'mismatch', 'fail', 'pending', 'pass'], output);
    assert.deepEqual(
      p.results('shop').tests.filter((test) => test.status === 'fail' && !test.defect),
      [],
    );
  });

  it('shows only commands, settings and inputs that corejet takes', async () => {
    const commands = fences(['sh', 'yaml']).flatMap((code) => [...code.matchAll(/npx corejet (\w+)([^#>\n]*)/g)]);
    assert.ok(commands.length > 10);
    for (const [, name, words] of commands)
      parseWords(name, (await import(`../lib/cli/${name}.ts`)).default, words.match(/'[^']*'|\S+/g) ?? []);
    for (const json of fences(['json'])) {
      assert.match((await project({ 'package.json': json }).corejet(['plan'])).stderr, /No story file matches/);
    }
    for (const text of fences(['text']).filter((each) => each.includes('Scenario:'))) {
      assert.ok(
        (text.startsWith('id,') ? parseCsv(text).epics[0].stories[0] : parseScenarios(text)).scenarios.length > 0,
      );
    }
  });

  it('links only to files and headings that exist', () => assert.deepEqual(brokenLinks(ROOT), []));

  it('would be caught with a link to a missing file or heading', () => {
    const good = ['#top', 'docs/a.md#the---watch-flag', 'docs/a.md#again-1', 'docs', 'https://example.com/#x'];
    const bad = ['#again', 'docs/b.md', 'docs/a.md#again-2', 'docs/a.md#comment', 'docs#top', '..'];
    const { directory } = project({
      'README.md': `# Top\n\n${[...good, ...bad].map((link) => `[text](${link})`).join(' ')} ![picture](a.png)`,
      'docs/a.md': '# The `--watch` flag\n## Again\n## Again?\n```sh\n# comment\n```',
    });
    assert.deepEqual(
      brokenLinks(directory),
      [...bad, 'a.png'].map((link) => `README.md: ${link}`),
    );
  });
});
