import { groupedBy } from '../base/grouped.ts';
import { InputError } from '../base/input-error.ts';
import type { Catalogue } from '../catalogue/model.ts';
import { storiesOf } from '../catalogue/progress.ts';
import { comparable } from '../story/wording.ts';
import { isFeature } from './specs/layout.ts';

/** The catalogue of each file or tracker, by the name that messages call it. */
export type Catalogues = ReadonlyMap<string, Catalogue>;

/** An error for each story whose id an earlier story has. */
export function repeatedIds(catalogues: Catalogues): InputError[] {
  const homes = new Map<string, string>();
  const errors: InputError[] = [];

  for (const [source, catalogue] of catalogues) {
    const hint = isFeature(source) ? ' Tag each feature with its own ticket, as in @AB-12, or rename a file.' : '';
    for (const { id } of storiesOf(catalogue)) {
      const home = homes.get(comparable(id));
      if (!home) {
        homes.set(comparable(id), source);
        continue;
      }
      const where = home === source ? 'there twice' : `also in ${home}`;
      errors.push(new InputError(`The story id "${id}" is ${where}.${hint}`, { source }));
    }
  }
  return errors;
}

/** Joins epics that have the same id. Of the project's name and times, the first that is given counts. */
export function mergedCatalogue(catalogues: Catalogues): Catalogue {
  const all = [...catalogues.values()];
  if (all.length === 1) return all[0]!;

  const namesakes = groupedBy(
    all.flatMap(({ epics }) => epics),
    ({ id }) => comparable(id),
  );
  const epics = Array.from(namesakes.values(), (same) => ({
    ...same[0]!,
    stories: same.flatMap(({ stories }) => stories),
  }));
  const warnings = all.flatMap((catalogue) => catalogue.warnings ?? []);

  return Object.assign({}, ...all.reverse(), { epics }, warnings.length > 0 && { warnings });
}
