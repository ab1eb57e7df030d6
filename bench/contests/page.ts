import { serializeCatalogue } from '../../lib/catalogue.ts';
import { hugeCatalogue } from '../../spec/report/huge.ts';
import type { Contest, Entrant } from '../contest.ts';

const SCRIPT = `
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { launchChromium } from '../../../examples/shop/chromium.ts';
const name = process.argv[2];
if (!existsSync(name)) execFileSync(process.execPath, ['../node_modules/corejet/dist/cli.js', 'report', name + '.xml', '--out', name]);
const browser = await launchChromium();
const page = await browser.newPage();
await page.goto(pathToFileURL(name + '/index.html').href);
await page.waitForSelector('#list .entry');
const painted = await page.evaluate('new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now()))))');
console.log('ms: ' + painted, await page.innerText('.tally'));
await browser.close();`;

const entrant = (name: string, count: string): Entrant => ({
  words: ['--import', 'tsx', 'open.ts', name],
  proof: new RegExp(` ${count} scenarios`),
  timesItself: true,
});

export const page: Contest = {
  about: 'opening the report in Chromium, until its map and list are painted',
  rounds: 5,
  files: () => ({
    'open.ts': SCRIPT,
    'huge.xml': serializeCatalogue(hugeCatalogue(50_000)),
    'small.xml': serializeCatalogue(hugeCatalogue(50)),
  }),
  entrants: { '50,000 scenarios': entrant('huge', '50,000'), '50 scenarios': entrant('small', '50') },
  targets: [],
};
