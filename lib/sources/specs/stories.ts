import { resolve } from 'node:path';
import { START_DIRECTORY } from '../../base/paths.ts';
import type { Story } from '../../catalogue/model.ts';
import { withCriteria } from '../criteria.ts';
import type { SpecLocation } from './layout.ts';
import type { Document, Section } from './markdown.ts';
import { type Span, type StorySection, storySections } from './outline.ts';
import {
  isOnlyStory,
  isScenarioTitle,
  namedRequirement,
  numberedRequirement,
  numberedStory,
  ticketKey,
} from './titles.ts';

/** A story of a spec file. Its id is still only what tells it from the others in the file. */
export interface FoundStory {
  readonly story: Story;
  readonly file: string;
  /** That of its heading, counted from 1. */
  readonly line: number;
  /** Its id is a ticket's key, which needs no file in front. */
  readonly isTicket: boolean;
  /** The title of the heading above its own. */
  readonly under: string;
}

/** What a heading says of its story. */
interface Heading {
  readonly form: 'user story' | 'numbered requirement' | 'named requirement' | 'ticket' | 'other';
  readonly id: string;
  readonly title: string;
}

const PRIORITY = /[(（[](?:[^()（）[\]:：]{1,20}[:：] ?)?(P\d)\b[^()（）[\]]{0,40}[)）\]](?: ?🎯.*)?/u;
const SCENARIO_OR_STEP = /^(?:[^\p{L}\n]{0,20}scenario\b[ \d*]{0,9}[:–—-]|[ \t]{0,9}[-*+] [ *]{0,9}then\b)/imu;
const NUMBERED_SHALL = /^\d+\..*\bSHALL\b/m;

function toolHeading(title: string, tool?: SpecLocation['tool']): Heading | undefined {
  const name = namedRequirement(title);
  const named = name ? ({ form: 'named requirement', id: name, title: name } as const) : undefined;
  if (tool === 'openspec' && named) return named;

  const requirement = numberedRequirement(title);
  if (requirement) return { form: 'numbered requirement', id: requirement.number, title: requirement.name || title };

  const story = numberedStory(title);
  if (story) return { form: 'user story', id: `US${story.number}`, title: story.name || title };
  return named;
}

function knownHeading({ title, isLabel }: Section, place?: SpecLocation): Heading | undefined {
  if (isScenarioTitle(title) || (isLabel && !place)) return undefined;

  const ofTool = toolHeading(title, place?.tool);
  const isInTree = place !== undefined && place.tool !== 'unknown';
  if (isLabel) return ofTool?.form === 'user story' && place?.tool === 'spec-kit' ? ofTool : undefined;
  if (ofTool && isInTree) return ofTool;

  const key = isInTree ? undefined : ticketKey(title);
  if (key) {
    const rest = title.replace(`[${key}]`, key).replace(`(${key})`, key).replace(key, '');
    return { form: 'ticket', id: key, title: rest.replace(/^[\s:：.|–—-]+/, '').trim() || key };
  }
  return ofTool && !place ? { ...ofTool, id: title } : ofTool;
}

/** A heading that is a story only by what is under it. Some of Kiro's files have `1. Loans` for `Requirement 1`. */
function otherHeading(title: string, mayBeNumbered: boolean): Heading {
  const [, number, name] = (mayBeNumbered && /^(\d+(?:\.\d+)*)[.:)]? (.+)/.exec(title)) || [];
  return { form: 'other', id: number ?? ticketKey(title) ?? title, title: name ?? title };
}

/** The lines of the spans. Those between them are blank, so that every line keeps its number. */
function textOf({ lines }: Document, spans: readonly Span[]): string {
  const parts = spans.map(({ start, end }, at) => {
    const gap = '\n'.repeat(start - (spans[at - 1]?.end ?? start));
    const own = lines.slice(start, end).map((line) => `${/^ {0,3}[-*_]{3,}\s*$/.test(line) ? '' : line}\n`);
    return gap + own.join('');
  });
  return parts.join('').trimEnd();
}

/** What stands between a requirement's heading and its first scenario, on one line and without its markup. */
function statementOf({ lines }: Document, { heading, criteria }: StorySection): string {
  const own = lines.slice(heading.body, criteria[0]?.start ?? heading.end);
  const plain = own.map((line) => line.replace(/^\s*(?:[-*+>] |[-*_]{3,}\s*$)/, '').replaceAll('**', ''));
  return plain.join(' ').replace(/\s+/g, ' ').trim();
}

function storyOf(document: Document, section: StorySection, { form, id, title }: Heading, place?: SpecLocation): Story {
  const priority = PRIORITY.exec(title)?.[1];
  const statement = form === 'named requirement' && statementOf(document, section);
  const header = {
    id,
    title: title.replace(PRIORITY, '').trim() || title,
    ...(statement && { statement }),
    ...(priority && { priority }),
  };

  const isKiro = form === 'numbered requirement' || place?.tool === 'kiro';
  const spans = isKiro && section.criteria.length === 0 ? section.list : section.criteria;
  const text = textOf(document, spans);
  const hasSentences = isKiro
    ? /^ *[\d*+-]+[.) ]/m.test(text)
    : place?.tool !== 'spec-kit' && NUMBERED_SHALL.test(text);

  const written = { file: resolve(START_DIRECTORY, document.file), line: section.heading.start + 1, extents: [] };
  return withCriteria({ ...header, place: written }, text, {
    file: document.file,
    firstLine: (spans[0]?.start ?? section.heading.body) + 1,
    isCriteria: true,
    sentences: hasSentences && !SCENARIO_OR_STEP.test(text),
    namesMayRepeat: form === 'named requirement' || place?.tool === 'openspec',
  });
}

/** The stories of a spec file. `name` is the title of one that has no heading. */
export function storiesIn(document: Document, name: string, place?: SpecLocation): FoundStory[] {
  const headings = new Map(document.sections.map((section) => [section, knownHeading(section, place)]));

  // Early spec-kit has one story, which is the whole feature.
  const only = document.sections.find(({ title, isLabel }) => !isLabel && isOnlyStory(title));
  if (only && place?.tool === 'spec-kit' && ![...headings.values()].some(Boolean)) {
    const feature = document.sections.find(({ level }) => level === 1)?.title.replace(/^[^:]*specification: /i, '');
    headings.set(only, { form: 'user story', id: 'US1', title: feature || name });
  }

  const isNumberedOnly = place?.tool === 'kiro' && ![...headings.values()].some(Boolean);
  const isStory = (section: Section) => headings.get(section) !== undefined;
  return storySections(document, isStory, place?.tool === 'kiro').flatMap((section) => {
    const heading = headings.get(section.heading) ?? otherHeading(section.heading.title || name, isNumberedOnly);

    // Outside a tool's folders a heading that looks like a story may be a change log's entry, or a mention.
    const isOnlyAHeading = section.criteria.length === 0 && (heading.form === 'ticket' || !place);
    if (isOnlyAHeading && (heading.form === 'ticket' || section.list.length === 0)) return [];

    const story = storyOf(document, section, heading, place);
    const under = section.parent?.title ?? '';
    return [
      { story, file: document.file, line: section.heading.start + 1, isTicket: heading.form === 'ticket', under },
    ];
  });
}
