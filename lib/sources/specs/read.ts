import { basename, extname } from 'node:path';
import { groupedBy } from '../../base/grouped.ts';
import { quoted } from '../../base/input-error.ts';
import { readFile } from '../../base/input-files.ts';
import { portable } from '../../base/paths.ts';
import { type Warning, warningAt } from '../../base/warnings.ts';
import type { Catalogue, Story } from '../../catalogue/model.ts';
import { comparable } from '../../story/wording.ts';
import type { InputErrors } from '../merge.ts';
import { distinctPaths, type NamedPath } from '../source-files.ts';
import { applyChange } from './changes.ts';
import { specLocationOf } from './layout.ts';
import { LARGEST_SPEC, parseDocument } from './markdown.ts';
import { stepsInNotes } from './outline.ts';
import { type FoundStory, storiesIn } from './stories.ts';

/** The stories of one file, feature or capability. */
export interface Spec {
  readonly id: string;
  readonly stories: readonly FoundStory[];
}

const keyOf = ({ story }: FoundStory) => comparable(story.id);

function withChangedId({ story, file, line }: FoundStory, id: string, reason: string): Story {
  const warning = warningAt(file, line, `${reason}, so this story's id is ${quoted(id)}.`);
  return { ...story, id, warnings: [...(story.warnings ?? []), warning] };
}

/** The stories of each spec, with ids that no other has. */
function withIds(specs: readonly Spec[]): Story[][] {
  const tickets = groupedBy(
    specs.flatMap(({ stories }) => stories.filter(({ isTicket }) => isTicket)),
    keyOf,
  );

  return specs.map((spec) => {
    const storiesById = groupedBy(spec.stories, keyOf);
    const counts = new Map<string, number>();

    return spec.stories.map((found) => {
      const { story, isTicket, under } = found;
      if (isTicket && tickets.get(keyOf(found))!.length === 1) return story;

      // A heading that comes back under other headings is told apart by them.
      const same = storiesById.get(keyOf(found))!;
      const needsParent = under !== '' && same[0]!.under !== same.at(-1)!.under;
      const id = [spec.id, ...(needsParent ? [under] : []), story.id].join('/');

      const count = (counts.get(comparable(id)) ?? 0) + 1;
      counts.set(comparable(id), count);
      if (count > 1) return withChangedId(found, `${id} (${count})`, 'An earlier heading gives the same id');
      return isTicket ? withChangedId(found, id, `${story.id} is also in another heading`) : { ...story, id };
    });
  });
}

/** A feature, a capability or a file of no known kind. */
interface Epic extends NamedPath {
  /** The first of its files. */
  readonly file: string;
  stories: FoundStory[];
}

const NO_STORY = 'No story was found in it. A story is a heading with criteria or scenarios under it.';
const STEPS_IN_NOTE = 'These steps are not used. To count them, move them to the acceptance criteria.';

/** The catalogue of each Markdown file, by its path. A change's stories are in that of the spec which it changes. */
export async function readSpecs(
  paths: readonly string[],
  directory: string,
  inputErrors: InputErrors,
): Promise<Map<string, Catalogue>> {
  const epics = new Map<string, Epic>();
  const catalogues = new Map<string, Catalogue>();
  const specFolders = new Set<string>();

  function read(file: string): void {
    const place = specLocationOf(file);
    const folder = place?.folder ?? file.slice(0, -extname(file).length);
    const name = place?.name ?? basename(folder);

    const document = readFile(file, (bytes) => parseDocument(bytes, portable(file)), LARGEST_SPEC);
    const found = storiesIn(document, name, place);
    const epic = epics.get(folder) ?? { file, name, path: portable(folder, directory), stories: [] };
    const warnings: Warning[] = [...document.warnings];

    if (place?.change) {
      const result = applyChange(epic.stories, specFolders.has(folder), document, found);
      epic.stories = result.stories;
      warnings.push(...result.warnings);
    } else {
      epic.stories = [...epic.stories, ...found];
      specFolders.add(folder);
      if (place && found.length === 0) warnings.push(warningAt(document.file, undefined, NO_STORY));
    }

    for (const line of stepsInNotes(document)) warnings.push(warningAt(document.file, line + 1, STEPS_IN_NOTE));
    epics.set(folder, epic);
    catalogues.set(file, { epics: [], ...(warnings.length > 0 && { warnings }) });
  }

  const isChange = (path: string) => specLocationOf(path)?.change !== undefined;
  for (const path of [...paths.filter((each) => !isChange(each)), ...paths.filter(isChange)]) {
    await inputErrors.attempt(() => read(path));
  }

  const filled = [...epics.values()].filter(({ stories }) => stories.length > 0);
  const ids = distinctPaths(filled);
  const stories = withIds(filled.map((epic, at) => ({ id: ids[at]!, stories: epic.stories })));

  for (const [at, { file, name }] of filled.entries()) {
    catalogues.set(file, { ...catalogues.get(file), epics: [{ id: ids[at]!, title: name, stories: stories[at]! }] });
  }
  return catalogues;
}
