// The text on the tiles of the treemap, cut to fit.

import { percentText } from '../phrases.ts';
import { make, numberText, SIGNS, styled } from './element.ts';
import { type Name, namesOf, shortIds, shortTitles } from './names.ts';
import type { Region } from './regions.ts';

/** The size of a font in pixels, and whether it is bold. */
interface Font {
  readonly size: number;
  readonly isBold?: boolean;
}

function textMeasurer(weight: number): (text: string) => number {
  const widths = new Map<string, number>();
  const context = document.createElement('canvas').getContext('2d')!;
  context.font = `${weight} 100px ${getComputedStyle(document.body).fontFamily}`;
  return (text) => {
    let sum = 0;
    for (const letter of text) {
      if (!widths.has(letter)) widths.set(letter, context.measureText(letter).width / 100);
      sum += widths.get(letter)!;
    }
    return sum;
  };
}

const regular = textMeasurer(400);
const bold = textMeasurer(600);

/** Each letter is measured once, and nothing is laid out. That misses kerning, for which there is some slack. */
const widthOf = (text: string, { size, isBold }: Font): number => (isBold ? bold : regular)(text) * size * 1.03;

/** A prefix stays if so many letters can be seen after it. */
const LETTERS_AFTER_PREFIX = 16;

/** What must be seen of the part that differs: a few letters, and a number to its end. */
const LEAST_VISIBLE = /^.{0,4}(?:(?<=\d)\d+)?/su;

/**
 * The text to show in so many pixels, or none if it could not be told from the others there. It loses the prefix that
 * it shares if that would push the rest out of sight. The style sheet cuts its end.
 */
export function fitted({ prefixes, rest }: Name, room: number, font: Font): string | undefined {
  const showing = (part: string) => (prefix: string) =>
    Math.min(widthOf(`${prefix}${part}…`, font), widthOf(prefix + rest, font)) <= room;
  const prefix =
    prefixes.find(showing(rest.slice(0, LETTERS_AFTER_PREFIX))) ??
    prefixes.findLast(showing(LEAST_VISIBLE.exec(rest)![0]));
  return prefix === undefined ? undefined : prefix + rest;
}

/** What a tile is called among its siblings. Only a story has an id. */
export interface TileName {
  readonly id?: Name;
  readonly title: Name;
}

export function tileNames(regions: readonly Region[]): TileName[] {
  const stories = regions.flatMap(({ story }) => story ?? []);
  const ids = namesOf(shortIds(stories));
  const titles = namesOf(shortTitles(regions.map(({ title }) => title)));
  return titles.map((title, at) => ({ id: ids[at], title }));
}

interface Strip extends Font {
  readonly height: number;
  readonly padding: number;
}

const LARGE: Strip = { size: 13.5, isBold: true, height: 26, padding: 8 };
const MEDIUM: Strip = { size: 12, height: 20, padding: 6 };
const SMALL: Strip = { size: 10.5, height: 14, padding: 2 };

/** Below a caption, this much of the statuses stays in sight. */
const LEAST_BODY = 7;
const NOTE_GAP = 8;

/** The notes that a caption may have, the longest first. */
function notesOf(region: Region): string[] {
  const { points, completePoints, story, shares } = region;
  if (!story) return [`${percentText(region)} of ${numberText(points)} pt`, percentText(region)];
  if (completePoints === 0) return [`${numberText(points)} pt`];
  const sign = shares.unproven ? SIGNS.unproven : SIGNS.pass;
  return [`${sign} ${numberText(points)} pt`, sign];
}

function textOf({ id, title }: TileName, room: number, font: Font): string | undefined {
  if (!id) return fitted(title, room, font);
  const left = room - widthOf(`${id.text} · `, font);
  const shownTitle = title.text && fitted(title, left, font);
  return shownTitle ? `${id.text} · ${shownTitle}` : fitted(id, room, font);
}

function stripFor({ id, title }: TileName, width: number, height: number, depth: number): Strip | undefined {
  const wanted = id ? id.text.slice(0, 18) : ((title.prefixes[1] ?? '') + title.rest).slice(0, 12);
  const hasRoom = (strip: Strip) => height > 2.2 * strip.height && widthOf(wanted, strip) <= width - 2 * strip.padding;
  const largest = (depth === 0 ? [LARGE, MEDIUM] : [MEDIUM]).find(hasRoom);
  return largest ?? (height >= SMALL.height + LEAST_BODY ? SMALL : undefined);
}

/** The strip at the top of a tile, if there is room for its name. */
export function captionOf(
  region: Region,
  name: TileName,
  width: number,
  height: number,
  depth: number,
): { element: HTMLElement; height: number } | undefined {
  const strip = stripFor(name, width, height, depth);
  if (!strip) return undefined;
  const room = width - 2 * strip.padding;
  const whole = textOf(name, room, strip);
  if (!whole) return undefined;

  // The name comes first: points get only what its start leaves. The sign of a complete story is dropped only for the id.
  const { id, title } = name;
  const start = id ? `${id.text} · ${title.text}`.slice(0, 28) : whole.slice(0, 20);
  const needed = (note: string) => widthOf(id && note.length === 1 ? id.text : start, strip);
  const roomOf = (note: string) => room - NOTE_GAP - widthOf(note, { size: strip.size });
  const note = notesOf(region).find((it) => roomOf(it) >= needed(it) && textOf(name, roomOf(it), strip));
  const text = note ? textOf(name, roomOf(note), strip) : whole;

  const kind = region.isRange ? 'caption range' : 'caption';
  const element = styled(make('span', kind, make('span', {}, text), note && make('span', 'note', note)), {
    gap: `${NOTE_GAP}px`,
    padding: `0 ${strip.padding}px`,
    fontSize: `${strip.size}px`,
    fontWeight: strip.isBold ? '600' : '400',
    lineHeight: `${strip.height}px`,
  });
  return { element, height: strip.height };
}
