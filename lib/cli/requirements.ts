import { InputError } from '../base/input-error.ts';
import { warn } from '../base/terminal.ts';
import type { Catalogue } from '../catalogue/model.ts';
import { storiesOf, warningsOf } from '../catalogue/progress.ts';
import { catalogueFor } from '../runner/conclude.ts';
import { readSettings, type Settings } from '../settings/settings.ts';

/** The sources that a command line names, as operands or by flag, and the settings with those in place of their own. */
export function withSources(operands: readonly string[], flagged: readonly string[] = []) {
  const sources = [...operands, ...flagged];
  return { sources, settings: readSettings({ catalogue: sources.length > 0 ? sources : undefined }) };
}

/** The catalogue, for a command that cannot do without one. */
export async function requirements(settings: Settings): Promise<Catalogue> {
  const catalogue = await catalogueFor(settings, warn);
  if (catalogue) return catalogue;
  throw new InputError('Name a source of requirements, or set "catalogue" under "corejet" in package.json.');
}

/** Prints the catalogue's warnings. Gives the number of stories with unreadable criteria. */
export function warnOfUnreadable(catalogue: Catalogue): number {
  for (const { message } of warningsOf(catalogue)) warn(`warning: ${message}`);
  return storiesOf(catalogue).filter(({ problem }) => problem !== undefined).length;
}
