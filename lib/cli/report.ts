import { join, resolve } from 'node:path';
import { InputError } from '../base/input-error.ts';
import { expandGlobs, readFile } from '../base/input-files.ts';
import { portable, START_DIRECTORY } from '../base/paths.ts';
import { print, warn } from '../base/terminal.ts';
import { parseCatalogue } from '../catalogue/xml/read.ts';
import { writeReports } from '../report/write.ts';
import { readResults } from '../settings/read-results.ts';
import { readSettings } from '../settings/settings.ts';
import { command } from './command.ts';
import { HISTORY, OUT } from './flags.ts';

export default command({
  operands: '[results.json, its folder, or catalogue XML]',
  about:
    "Writes index.html, junit.xml and summary.md from stored results, also those of CoreJet's Python and Java tools.",
  example: 'corejet report build/corejet.xml --out public',
  flags: { ...OUT, ...HISTORY },
  async run(operands, flags) {
    const named = expandGlobs(operands, START_DIRECTORY);
    if (named.length > 1) throw new InputError('Name one file. To put shards together, use "corejet merge".');
    const settings = readSettings(flags);
    const path = resolve(named[0] ?? join(readSettings().out, 'results.json'));
    const stored = /\.xml$/i.test(path) ? readFile(path, parseCatalogue) : readResults(path);
    for (const warning of writeReports(stored, settings)) warn(warning);
    print(`Wrote ${portable(join(settings.out, 'index.html'))}\n`);
    return 0;
  },
});
