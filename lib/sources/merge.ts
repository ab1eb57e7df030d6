// Joins what several sources give: their catalogues, and their errors.
import { groupedBy } from '../base/grouped.ts';
import { InputError } from '../base/input-error.ts';
import type { Catalogue } from '../catalogue/model.ts';
import { storiesOf } from '../catalogue/progress.ts';
import { comparable } from '../story/wording.ts';
import { isFeature } from './specs/layout.ts';

/** Collects input errors, so that one error can list every file that cannot be read. */
export class InputErrors {
  readonly #errors = new Map<string, InputError>();

  add(error: InputError): void {
    this.#errors.set(error.message, error);
  }

  /** Gives what `read` gives, or nothing if its input is at fault. */
  async attempt<Value>(read: () => Value | Promise<Value>): Promise<Value | undefined> {
    try {
      return await read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.add(error);
      return undefined;
    }
  }

  /** Throws if there is any error. The thrown one has a line for each, and the `source` and `line` of the first. */
  throwIfAny(): void {
    const [first, ...others] = this.#errors.values();
    if (!first) return;
    if (others.length === 0) throw first;
    throw new InputError([first.reason, ...others.map(({ message }) => message)].join('\n'), first);
  }
}

/** The catalogue of each file or tracker, by the name that messages call it. */
export type Catalogues = ReadonlyMap<string, Catalogue>;

/** An error for each story whose id an earlier story has. */
export function repeatedIds(catalogues: Catalogues): InputError[] {
  const sourceById = new Map<string, string>();
  const errors: InputError[] = [];

  for (const [source, catalogue] of catalogues) {
    const hint = isFeature(source) ? ' Tag each feature with its own ticket, as in @AB-12, or rename a file.' : '';
    for (const { id } of storiesOf(catalogue)) {
      const earlier = sourceById.get(comparable(id));
      if (!earlier) {
        sourceById.set(comparable(id), source);
        continue;
      }
      const where = earlier === source ? 'there twice' : `also in ${earlier}`;
      errors.push(new InputError(`The story id "${id}" is ${where}.${hint}`, { source }));
    }
  }
  return errors;
}

/** Joins epics that have the same id. Of the project's name and times, the first that is given counts. */
export function mergedCatalogue(catalogues: Catalogues): Catalogue {
  const all = [...catalogues.values()];
  if (all.length === 1) return all[0]!;

  const epicsById = groupedBy(
    all.flatMap(({ epics }) => epics),
    ({ id }) => comparable(id),
  );
  const epics = Array.from(epicsById.values(), (same) => ({
    ...same[0]!,
    stories: same.flatMap(({ stories }) => stories),
  }));
  const warnings = all.flatMap((catalogue) => catalogue.warnings ?? []);

  return Object.assign({}, ...all.reverse(), { epics }, warnings.length > 0 && { warnings });
}
