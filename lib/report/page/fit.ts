import type { Name } from './names.ts';

/** The size of a font in pixels, and whether it is bold. */
export interface Font {
  readonly size: number;
  readonly isBold?: boolean;
}

function ruler(weight: number): (text: string) => number {
  const widths = new Map<string, number>();
  const pen = document.createElement('canvas').getContext('2d')!;
  pen.font = `${weight} 100px ${getComputedStyle(document.body).fontFamily}`;
  return (text) => {
    let sum = 0;
    for (const letter of text) {
      if (!widths.has(letter)) widths.set(letter, pen.measureText(letter).width / 100);
      sum += widths.get(letter)!;
    }
    return sum;
  };
}

const regular = ruler(400);
const bold = ruler(600);

/** Each letter is measured once, and nothing is laid out. That misses kerning, for which there is some slack. */
export const widthOf = (text: string, { size, isBold }: Font): number => (isBold ? bold : regular)(text) * size * 1.03;

/** An opening stays if so many letters can be seen after it. */
const PLENTY = 16;

/** What must be seen of the part that differs: a few letters, and a number to its end. */
const ENOUGH = /^.{0,4}(?:(?<=\d)\d+)?/su;

/**
 * The text to show in so many pixels, or none if it could not be told from the others there. It loses the opening that
 * it shares if that would push the rest out of sight. The style sheet cuts its end.
 */
export function fitted({ openings, rest }: Name, room: number, font: Font): string | undefined {
  const showing = (part: string) => (opening: string) =>
    Math.min(widthOf(`${opening}${part}…`, font), widthOf(opening + rest, font)) <= room;
  const opening = openings.find(showing(rest.slice(0, PLENTY))) ?? openings.findLast(showing(ENOUGH.exec(rest)![0]));
  return opening === undefined ? undefined : opening + rest;
}
