import { hierarchy, treemap, treemapSquarify } from 'd3-hierarchy';
import { VERDICTS } from '../../catalogue/progress.ts';
import { captionOf, type TileName, tileNames } from './caption.ts';
import { figure, make, many, SIGNS, styled } from './element.ts';
import { fitted } from './fit.ts';
import type { Name } from './names.ts';
import type { Region, Shade } from './regions.ts';

/** Children are drawn only if each gets this many square pixels, which also bounds their number. */
const SMALLEST_TILE = 500;

/** A stretch says nothing without its name, so it needs more. */
const SMALLEST_STRETCH = 4000;

const GAPS = [8, 4, 2];

const SHADES: readonly Shade[] = ['pass', 'unproven', ...VERDICTS.filter((status) => status !== 'pass')];

const statusesOf = ({ shares }: Region) => SHADES.filter((status) => shares[status]);

export function describe(region: Region): string {
  const { label, points, completePoints, opens, story, shares } = region;
  const statuses = statusesOf(region);
  const doubt = shares.unproven ? ', with unproven scenarios' : '';
  if (opens) return `${label}: ${shares.unproven ? 'pass, but unproven' : statuses[0]}`;
  if (story)
    return `${label}: ${many(points, 'point')}, ${completePoints > 0 ? `complete${doubt}` : `not complete (${statuses.join(', ')})`}`;
  return `${label}: ${figure(completePoints)} of ${many(points, 'point')} complete${doubt}`;
}

/** As in the style sheet. */
const LABEL = { size: 12, lineHeight: 15, padding: 4 };

/** A scenario's sign and name, in as many whole lines as there is room for. */
function labelOf(status: Shade, name: Name, width: number, height: number): HTMLElement | undefined {
  const lines = Math.floor((height - 2 * LABEL.padding) / LABEL.lineHeight);
  if (width < 64 || lines < 1) return undefined;

  // The sign takes some of the room, and so does the ragged end of each line.
  const room = (width - 2 * LABEL.padding) * (1 + 0.7 * (lines - 1)) - 16;
  const text = fitted(name, room, LABEL);
  if (!text) return undefined;
  const label = make(
    'span',
    lines > 1 ? 'lines' : 'one-line',
    `${SIGNS[status]}\u00a0`,
    lines > 2 && make('wbr', {}),
    text,
  );
  return styled(label, { webkitLineClamp: String(lines) });
}

/** Where there is no room for the parts, their statuses show as bands, each as wide as its share. */
function bands(region: Region, { title }: TileName, width: number, height: number): HTMLElement {
  const { points, completePasses, shares, opens } = region;
  const band = (status: Shade, amount: number, name: string = status) => {
    const share = amount / points;
    if (share < 1e-9) return undefined;
    const label = opens && labelOf(status, title, width, height);
    const sign = width * share > 15 && height > 15 && SIGNS[status];
    const element = make('span', `band ${name}${label ? ' labelled' : ''}`, label ?? sign);
    return styled(element, { flexGrow: String(share * 100) });
  };
  // Without their stories around them, passing scenarios would look like finished work.
  const partly = opens ? 0 : (shares.pass ?? 0) - completePasses;
  const split = (status: Shade) =>
    status === 'pass'
      ? [band(status, shares.pass! - partly), band(status, partly, 'partly')]
      : band(status, shares[status]!);
  return make('span', 'bands', statusesOf(region).map(split));
}

function contents(region: Region, name: TileName, width: number, height: number, depth: number): HTMLElement[] {
  const caption = region.opens ? undefined : captionOf(region, name, width, height, depth);
  const top = caption?.height ?? 0;
  const smallest = region.children[0]?.isStretch ? SMALLEST_STRETCH : SMALLEST_TILE;
  const isRoomy = region.children.length > 0 && (width * (height - top)) / region.children.length > smallest;
  const body = isRoomy
    ? tilesOf(region, width, height - top, depth + 1, () => make('span', {}))
    : [bands(region, name, width, height - top)];
  const inside = styled(make('span', 'inside', body), { top: `${top}px` });
  return caption ? [caption.element, inside] : [inside];
}

/** Lays out the children of a region. Each level is laid out by itself, so what is too small to see costs nothing. */
export function tilesOf(
  parent: Region,
  width: number,
  height: number,
  depth: number,
  blank: (index: number) => HTMLElement,
): HTMLElement[] {
  const indexes = new Map(parent.children.map((child, index) => [child, index]));
  const names = tileNames(parent.children);
  const root = hierarchy(parent, (region) => (region === parent ? region.children : undefined)).sum((region) =>
    region === parent ? 0 : region.points,
  );
  // Stretches stay in order, so that a reader can find one.
  if (!parent.children[0]?.isStretch) root.sort((one, other) => other.value! - one.value!);
  const isCrowded = (width * height) / parent.children.length < 2500;
  const gap = isCrowded ? (depth === 0 ? 3 : 1) : parent.story ? 2 : (GAPS[depth] ?? 1);
  const layout = treemap<Region>().tile(treemapSquarify).size([width, height]).paddingInner(gap).round(true);
  return (layout(root).children ?? []).map(({ data, x0, x1, y0, y1 }) => {
    const index = indexes.get(data)!;
    const tile = styled(blank(index), {
      left: `${x0}px`,
      top: `${y0}px`,
      width: `${x1 - x0}px`,
      height: `${y1 - y0}px`,
    });
    tile.className = `tile depth-${depth}`;
    tile.title = describe(data);
    const drawn = contents(data, names[index]!, x1 - x0, y1 - y0, depth);
    for (const part of drawn) part.ariaHidden = 'true';
    tile.append(...drawn);
    return tile;
  });
}
