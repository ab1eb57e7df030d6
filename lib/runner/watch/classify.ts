import { portable } from '../../base/paths.ts';
import { isStoryFile } from '../../settings/story-files.ts';
import { affectedBy } from '../affected.ts';
import type { Change } from './changes.ts';
import { type ImportGraph, realPath } from './import-graph.ts';

/** What the rounds so far have shown of the project's files. */
export interface Known {
  readonly graph: ImportGraph;
  readonly storyFiles: ReadonlySet<string>;
  /** What the runner reads anew in each round: requirements, and imported results. */
  readonly reread: ReadonlySet<string>;
}

/** Either the modules to load again, or why that is not enough. */
export type Reaction = { readonly modules: readonly string[] } | { readonly afresh: string };

function doubtAbout({ path, kind, isOfProgram }: Change, { graph, storyFiles, reread }: Known): string | undefined {
  const file = realPath(path);
  const isModule = graph.importers.has(file);
  if (!isModule && (reread.has(path) || isOfProgram)) return undefined;

  // A story file that nothing imports may come and go.
  if (kind !== 'changed' && isStoryFile(path) && !graph.importers.get(file)?.size) return undefined;

  // An import may now lead to another file than it did.
  if (kind !== 'changed') return `is ${kind}`;
  if (!isModule) return 'has changed, and any test may depend on it';

  const affected = [...affectedBy([file], graph.importers)];
  const isPreloaded = affected.some((each) => graph.entries.has(each) && !storyFiles.has(each));
  if (isPreloaded) return 'has changed, and is loaded for all tests';
  return affected.some((each) => storyFiles.has(each)) ? undefined : 'has changed, and no story file imports it';
}

/** Decides what changes call for. Whatever is not certain calls for starting afresh. */
export function classify(changes: readonly Change[], known: Known): Reaction {
  for (const change of changes) {
    const doubt = doubtAbout(change, known);
    if (doubt) return { afresh: `${portable(change.path)} ${doubt}` };
  }
  const ofCode = changes.filter(({ path, isOfProgram }) => isOfProgram || known.graph.importers.has(realPath(path)));
  return { modules: ofCode.map(({ path }) => realPath(path)) };
}
