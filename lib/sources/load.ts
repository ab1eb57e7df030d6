import { resolve } from 'node:path';
import type { Catalogue } from '../catalogue/model.ts';
import { parseCatalogue } from '../catalogue/xml-read.ts';
import { readFile } from './read-file.ts';

export async function loadCatalogue(
  sources: string | readonly string[],
  options: { directory?: string } = {},
): Promise<Catalogue> {
  return readFile(resolve(options.directory ?? '.', [sources].flat()[0]!), parseCatalogue);
}
