import type { Document, Section } from './markdown.ts';
import { isCriteriaTitle, isNarrative, isNote, isScenarioTitle } from './titles.ts';

/** Some lines of a file, counted from 0. `end` is the first that is not among them. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A heading that stands for a story, and where its criteria are. */
export interface StorySection {
  readonly heading: Section;
  /** The heading above it. */
  readonly parent?: Section;
  readonly criteria: readonly Span[];
  /** A list that stands straight under it. */
  readonly list: readonly Span[];
}

interface Node {
  readonly section: Section;
  readonly parent?: Node;
  readonly children: Node[];
}

const GIVEN = /^[^\p{L}]*(?:[xX]\][^\p{L}]*|AC[\d :.*-]+)?(?:Given|GIVEN|WHEN|(?<=[*_])When)(?![\p{L}\d])/u;
const WHEN = /^[^\p{L}]*(?:given|when)(?![\p{L}\d])/iu;
const BACKGROUND_STEP = /^[^\p{L}]*(?:Given|GIVEN)(?![\p{L}\d])(?! (?:that|the)\b.*,)/u;
const THEN_ON_ITS_LINE = /^[^\p{L}]*then(?![\p{L}\d])/iu;
const THEN_IN_A_LINE = /(?:[,;*_] ?[Tt]hen|Then|THEN|SHALL)(?![\p{L}\d])/u;
const LIST_ITEM = /^ {0,3}(?:\d+[.)]|[-*+] )/;
const LATER_ITEM = /^ *(?:(?!1[.)])\d+[.)]|[-*+] +\**(?:GIVEN|WHEN|THEN|AND)\b)/;
const SHALL_ITEM = /^ {0,3}(?:\d+[.)]|[-*+] ).*\bSHALL\b/;

function firstLine({ lines, fenced }: Document, { body, end }: Section, pattern: RegExp): number | undefined {
  for (let line = body; line < end; line++) {
    if (!fenced.has(line) && pattern.test(lines[line]!)) return line;
  }
  return undefined;
}

/** Where steps start in a section. It needs a Then too, so that prose is not taken for steps. */
function firstStep(document: Document, section: Section): number | undefined {
  const isFollowedBy = (pattern: RegExp, body?: number) =>
    body !== undefined && firstLine(document, { ...section, body }, pattern) !== undefined;

  const when = firstLine(document, section, WHEN);
  if (isFollowedBy(THEN_ON_ITS_LINE, when)) return when;

  const given = firstLine(document, section, GIVEN);
  return isFollowedBy(THEN_IN_A_LINE, given) ? given : undefined;
}

/** Where a list of criteria goes on after a note or a label: at a number other than 1, or at a step. */
function continuedListLine(document: Document, section: Section): number | undefined {
  const line = section.isLabel ? firstLine(document, section, LIST_ITEM) : undefined;
  return line !== undefined && LATER_ITEM.test(document.lines[line]!) ? line : undefined;
}

const isMarked = ({ title }: Section) => isCriteriaTitle(title) || isScenarioTitle(title);

function treeOf(sections: readonly Section[], isStory: (section: Section) => boolean): Node[] {
  const nodes: Node[] = [];
  for (const section of sections) {
    // Writers often put a story's criteria on the story's own level.
    const adopts = (node: Node) => node.section.level === section.level && isStory(node.section) && isMarked(section);

    let parent = nodes.at(-1);
    while (parent?.parent && parent.section.level >= section.level && !adopts(parent)) parent = parent.parent;

    const node = { section, parent, children: [] };
    parent?.children.push(node);
    nodes.push(node);
  }
  return nodes;
}

/** The first line of any steps in notes and the like, which are not taken as criteria. */
export function stepsInNotes(document: Document): number[] {
  const asides = document.sections.filter(({ title }) => isNote(title) && !/^(current|independent)/i.test(title));
  const unused = asides.filter((section) => continuedListLine(document, section) === undefined);
  return unused.flatMap((section) => firstStep(document, section) ?? []);
}

/**
 * Finds the stories of a file: the headings that `isStory` knows, and any other with criteria under it. Every section
 * that holds criteria or steps goes to one story. In Kiro's files, so does one with a list of SHALL sentences.
 */
export function storySections(
  document: Document,
  isStory: (section: Section) => boolean,
  isKiro: boolean,
): StorySection[] {
  const nodes = treeOf(document.sections, isStory);
  const spans = new Map<Node, Span[]>();
  const add = (owner: Node, start: number, end: number) => {
    if (!spans.has(owner)) spans.set(owner, []);
    spans.get(owner)!.push({ start, end });
  };
  const isBlank = ({ rest, body, end }: Section) => !rest && !document.lines.slice(body, end).join('').trim();

  /** "Background" and "Scenario" also head plain prose. */
  function opensCriteria(section: Section, story: Node | undefined): boolean {
    const { title } = section;
    const hasStep = firstLine(document, section, WHEN) !== undefined;
    if (/^background:?$/i.test(title)) return firstLine(document, section, BACKGROUND_STEP) !== undefined;
    return (
      isCriteriaTitle(title) || (isScenarioTitle(title) && (hasStep || story !== undefined || section.rest !== ''))
    );
  }

  /** Takes a section, and all under it, as criteria. */
  function take(node: Node, owner: Node): void {
    const { section } = node;
    if (isStory(section)) {
      search(node, node);
    } else if (isNote(section.title) || isNarrative(section.title)) {
      const line = continuedListLine(document, section);
      if (line === undefined) search(node, owner);
      else add(owner, line, section.end);
    } else {
      const isOnlyATitle = isCriteriaTitle(section.title) && !section.rest;
      add(owner, isOnlyATitle ? section.body : section.start, section.end);
      for (const child of node.children) take(child, owner);
    }
  }

  /** Looks for criteria in a section that is not marked as such. `story` is the known story that it is part of. */
  function search(node: Node, story: Node | undefined): void {
    const { section, children } = node;
    const owner = story ?? (section.isLabel ? node.parent! : node);

    const hasSentences = isKiro && firstLine(document, section, SHALL_ITEM) !== undefined;
    const step = hasSentences ? firstLine(document, section, LIST_ITEM) : firstStep(document, section);
    if (step !== undefined && !isNote(section.title)) {
      // A title above the steps names them, unless it names or tells the story.
      const isName = owner !== node && !isNarrative(section.title);
      add(owner, isName ? section.start : nameAbove(document, section, step), section.end);
    }

    // `## Loans`, `## Acceptance criteria`, `## Fines`, `## Acceptance criteria` are two stories.
    const titles = children.filter((child) => !child.section.isLabel).map((child) => child.section.title.toLowerCase());
    const criteriaTitles = titles.filter(isCriteriaTitle);
    const isFlat = !story && new Set(criteriaTitles).size < criteriaTitles.length;

    let current = owner;
    let inGroups = false;
    let isAfterCriteria = false;
    for (const child of children) {
      const { title, isLabel } = child.section;
      const goesOn =
        (inGroups && isLabel && !isNote(title)) || (isAfterCriteria && continuedListLine(document, child.section));

      if (isStory(child.section)) {
        search(child, child);
      } else if (opensCriteria(child.section, story)) {
        take(child, current);
        isAfterCriteria = true;
        // Labels after an empty `**Acceptance criteria**` divide the criteria into groups.
        inGroups ||= isLabel && isCriteriaTitle(title) && isBlank(child.section);
      } else if (goesOn) {
        take(child, current);
      } else {
        inGroups = false;
        isAfterCriteria = false;
        if (isFlat && !isLabel && !isNote(title)) current = child;
        search(child, story);
      }
    }
  }

  search(nodes[0]!, undefined);

  const holdsStories = (node: Node): boolean =>
    node.children.some((child) => isStory(child.section) || holdsStories(child));
  const stories = nodes.filter((node) => spans.has(node) || (isStory(node.section) && !holdsStories(node)));

  return stories.map((node) => ({
    heading: node.section,
    parent: node.parent?.section,
    criteria: (spans.get(node) ?? []).sort((a, b) => a.start - b.start),
    list: listUnder(document, node),
  }));
}

/** The line directly above a step is its scenario's name or an earlier part of it, unless it is a sentence. */
function nameAbove({ lines }: Document, section: Section, step: number): number {
  let start = step;
  while (start > section.body && /[^\s.]\s*$/.test(lines[start - 1]!.slice(-80))) start--;
  return start;
}

function listUnder(document: Document, { section, children }: Node): Span[] {
  const narratives = children.map((child) => child.section).filter(({ title }) => isNarrative(title));
  return [section, ...narratives].flatMap((each) => {
    const start = firstLine(document, each, LIST_ITEM);
    return start === undefined ? [] : [{ start, end: each.end }];
  });
}
