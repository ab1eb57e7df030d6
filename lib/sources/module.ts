import { pathToFileURL } from 'node:url';
import { InputError, reading } from '../base/input-error.ts';
import { portable } from '../base/paths.ts';
import { shaped } from '../base/shape.ts';
import { CATALOGUE_SHAPE, type Catalogue } from '../catalogue/model.ts';
import { storiesOf } from '../catalogue/progress.ts';
import { importAfresh } from '../loader/register.ts';
import { failureOf, failureText } from '../story/failure.ts';

function checked(value: unknown): Catalogue {
  if (value === undefined) throw new InputError('Its default export must be a function that returns a catalogue.');
  const catalogue = shaped<Catalogue>(value, CATALOGUE_SHAPE, 'catalogue');
  if (catalogue.epics.some(({ id }) => id.trim() === '')) throw new InputError('An epic has an empty id.');
  for (const { id, title, points = 0, scenarios } of storiesOf(catalogue)) {
    if (id.trim() === '') throw new InputError(`The story "${title}" has an empty id.`);
    if (points < 0) throw new InputError(`The story ${id} has fewer than 0 points.`);
    if (scenarios.some(({ name }) => name.trim() === ''))
      throw new InputError(`The story ${id} has a scenario with no name.`);
  }
  return catalogue;
}

/** The catalogue that a module's default export returns. The module is loaded afresh each time. */
export async function catalogueOfModule(path: string): Promise<Catalogue> {
  const source = portable(path);
  let value: unknown;
  try {
    const { default: exported } = Object(await importAfresh(pathToFileURL(path).href));
    // In a CommonJS project the default export is wrapped once more.
    const made = exported?.default ?? exported;
    value = await (typeof made === 'function' ? made() : made);
  } catch (error) {
    throw new InputError(failureText(failureOf(error)), { source });
  }
  return reading(source, () => checked(value));
}
