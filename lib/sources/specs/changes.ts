import { quoted } from '../../base/input-error.ts';
import { type Warning, warningAt } from '../../base/warnings.ts';
import { comparable } from '../../story/wording.ts';
import type { Document } from './markdown.ts';
import type { FoundStory } from './stories.ts';

const OPERATION = /^[^\p{L}]*(ADDED|MODIFIED|REMOVED|RENAMED)\b/iu;
const RENAMING = /^[\s*+-]*(FROM|TO)\**:\**(.*)/i;
const LISTED_REQUIREMENT = /^\s*[-*+] +(`?#* ?Requirement:.*)/i;

/** The lines under a heading such as `## ADDED Requirements`. */
interface OperationSection {
  readonly operation: string;
  readonly start: number;
  readonly end: number;
}

function operationSectionsOf({ sections, lines }: Document): OperationSection[] {
  const starts = sections.filter(({ title, isLabel, level }) => !isLabel && level <= 2 && OPERATION.test(title));
  return starts.map(({ title, body }, at) => ({
    operation: OPERATION.exec(title)![1]!.toUpperCase(),
    start: body,
    end: starts[at + 1]?.start ?? lines.length,
  }));
}

/** The name in `` `### Requirement: Loans` ``, with or without what stands around it. */
function nameIn(text: string): string {
  const bare = text.trim().replace(/^`(.*)`$/, '$1');
  return bare.replace(/^#* ?Requirement:/i, '').trim();
}

/**
 * Applies one file of an OpenSpec change to the stories of its capability. Unless the capability's own spec was read
 * (`hasSpec`), it is no mistake that a requirement is missing.
 */
export function applyChange(
  before: readonly FoundStory[],
  hasSpec: boolean,
  document: Document,
  found: readonly FoundStory[],
): { stories: FoundStory[]; warnings: Warning[] } {
  // A story keeps its place in `stories` when it is renamed or modified.
  const stories: (FoundStory | undefined)[] = [...before];
  const indexById = new Map(before.map(({ story }, at) => [comparable(story.id), at]));
  const warnings: Warning[] = [];
  const warn = (line: number, reason: string) => warnings.push(warningAt(document.file, line, reason));

  function indexOf(name: string, line: number, verb: string): number | undefined {
    const at = indexById.get(comparable(name));
    if (at === undefined && hasSpec) warn(line, `The spec has no requirement ${quoted(name)} to ${verb}.`);
    return at;
  }

  function rename(from: string, to: string, line: number): void {
    const at = indexOf(from, line, 'rename');
    if (at === undefined) return;
    if ((indexById.get(comparable(to)) ?? at) !== at) {
      warn(line, `The spec already has a requirement ${quoted(to)}, so ${quoted(from)} keeps its name.`);
      return;
    }
    indexById.delete(comparable(from));
    indexById.set(comparable(to), at);
    stories[at] = { ...stories[at]!, story: { ...stories[at]!.story, id: to, title: to } };
  }

  function remove(name: string, line: number): void {
    const at = indexOf(name, line, 'remove');
    if (at !== undefined) stories[at] = undefined;
    indexById.delete(comparable(name));
  }

  const written = new Set<string>();
  function put(each: FoundStory, at = stories.length): void {
    const key = comparable(each.story.id);
    // One that the change has twice is kept twice, and is told apart like any repeated heading.
    const place = written.has(key) ? stories.length : at;
    written.add(key);
    indexById.set(key, place);
    stories[place] = each;
  }

  const parts = operationSectionsOf(document);
  const operations = new Array<string | undefined>(document.lines.length);
  for (const { operation, start, end } of parts) operations.fill(operation, start, end);

  const storiesOf = (operation?: string) => found.filter(({ line }) => operations[line - 1] === operation);
  const linesOf = (operation: string, pattern: RegExp) =>
    document.lines.flatMap((text, at) => {
      const match = operations[at] === operation && !document.fenced.has(at) && pattern.exec(text);
      return match ? [{ match, line: at + 1 }] : [];
    });

  const renamings = linesOf('RENAMED', RENAMING).map(({ match, line }) => ({
    isFrom: match[1]!.toUpperCase() === 'FROM',
    name: nameIn(match[2]!),
    line,
  }));
  for (const [at, { isFrom, name, line }] of renamings.entries()) {
    const other = renamings[isFrom ? at + 1 : at - 1];
    if (!other || other.isFrom === isFrom) warn(line, 'A renaming needs a line with FROM: and then one with TO:.');
    else if (isFrom) rename(name, other.name, line);
  }
  for (const { line } of storiesOf('RENAMED')) warn(line, 'This is not used. Rename with FROM: and TO: lines.');

  for (const { story, line } of storiesOf('REMOVED')) remove(story.id, line);
  for (const { match, line } of linesOf('REMOVED', LISTED_REQUIREMENT)) remove(nameIn(match[1]!), line);

  for (const each of storiesOf('MODIFIED')) put(each, indexOf(each.story.id, each.line, 'modify, so this is added'));

  // The spec of a new capability is often written whole, with no such headings.
  for (const each of [...storiesOf(undefined), ...storiesOf('ADDED')]) {
    const at = indexById.get(comparable(each.story.id));
    const replaces = at !== undefined && !written.has(comparable(each.story.id));
    if (replaces) warn(each.line, `The spec already has a requirement ${quoted(each.story.id)}. This replaces it.`);
    put(each, at);
  }

  return { stories: stories.filter((each) => each !== undefined), warnings };
}
