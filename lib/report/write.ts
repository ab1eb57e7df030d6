import { join } from 'node:path';
import { serializeCatalogue } from '../catalogue/xml-write.ts';
import { replaceFiles } from './replace-file.ts';
import type { Results } from './results.ts';

export function writeReports(results: Results, { out }: { out: string }): void {
  replaceFiles([
    [join(out, 'corejet.xml'), serializeCatalogue(results.catalogue)],
    [join(out, 'results.json'), `${JSON.stringify(results)}\n`],
  ]);
}
