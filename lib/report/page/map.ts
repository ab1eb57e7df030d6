// The treemap: its tiles, and zooming.
import { hierarchy, treemap, treemapSquarify } from 'd3-hierarchy';
import { VERDICTS } from '../../catalogue/progress.ts';
import type { ReportData } from '../report-data.ts';
import { captionOf, fitted, type TileName, tileNames } from './caption.ts';
import { fill, make, many, numberText, SIGNS, section, styled } from './element.ts';
import type { Name } from './names.ts';
import { choose, chosen, watch } from './navigation.ts';
import { type MapStatus, type Region, regionsOf } from './regions.ts';

/** Children are drawn only if each gets this many square pixels, which also bounds their number. */
const SMALLEST_TILE = 500;

/** A range says nothing without its name, so it needs more. */
const SMALLEST_RANGE = 4000;

const GAPS = [8, 4, 2];

const MAP_STATUSES: readonly MapStatus[] = ['pass', 'unproven', ...VERDICTS.filter((status) => status !== 'pass')];

const statusesOf = ({ shares }: Region) => MAP_STATUSES.filter((status) => shares[status]);

function describe(region: Region): string {
  const { label, points, completePoints, opens, story, shares } = region;
  const statuses = statusesOf(region);
  const unprovenNote = shares.unproven ? ', with unproven scenarios' : '';
  if (opens) return `${label}: ${shares.unproven ? 'pass, but unproven' : statuses[0]}`;
  if (story)
    return `${label}: ${many(points, 'point')}, ${completePoints > 0 ? `complete${unprovenNote}` : `not complete (${statuses.join(', ')})`}`;
  return `${label}: ${numberText(completePoints)} of ${many(points, 'point')} complete${unprovenNote}`;
}

/** As in the style sheet. */
const LABEL = { size: 12, lineHeight: 15, padding: 4 };

/** A scenario's sign and name, in as many whole lines as there is room for. */
function labelOf(status: MapStatus, name: Name, width: number, height: number): HTMLElement | undefined {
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
  const band = (status: MapStatus, amount: number, name: string = status) => {
    const share = amount / points;
    if (share < 1e-9) return undefined;
    const label = opens && labelOf(status, title, width, height);
    const sign = width * share > 15 && height > 15 && SIGNS[status];
    const element = make('span', `band ${name}${label ? ' labelled' : ''}`, label ?? sign);
    return styled(element, { flexGrow: String(share * 100) });
  };
  // Without their stories around them, passing scenarios would look like finished work.
  const partly = opens ? 0 : (shares.pass ?? 0) - completePasses;
  const split = (status: MapStatus) =>
    status === 'pass'
      ? [band(status, shares.pass! - partly), band(status, partly, 'partly')]
      : band(status, shares[status]!);
  return make('span', 'bands', statusesOf(region).map(split));
}

function contents(region: Region, name: TileName, width: number, height: number, depth: number): HTMLElement[] {
  const caption = region.opens ? undefined : captionOf(region, name, width, height, depth);
  const top = caption?.height ?? 0;
  const smallest = region.children[0]?.isRange ? SMALLEST_RANGE : SMALLEST_TILE;
  const hasRoom = region.children.length > 0 && (width * (height - top)) / region.children.length > smallest;
  const body = hasRoom
    ? tilesOf(region, width, height - top, depth + 1, () => make('span', {}))
    : [bands(region, name, width, height - top)];
  const inside = styled(make('span', 'inside', body), { top: `${top}px` });
  return caption ? [caption.element, inside] : [inside];
}

/** Lays out the children of a region. Each level is laid out by itself, so what is too small to see costs nothing. */
function tilesOf(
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
  // Ranges stay in order, so that a reader can find one.
  if (!parent.children[0]?.isRange) root.sort((one, other) => other.value! - one.value!);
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

const MOVES: Record<string, number> = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

/** The regions from the whole down to the one that is zoomed to, with the index of each in its parent. */
function zoomPathOf(root: Region): { regions: Region[]; path: number[] } {
  const [regions, path] = [[root], [] as number[]];
  for (const index of chosen('zoom').match(/\d+/g)?.map(Number) ?? []) {
    const next = regions.at(-1)!.children[index];
    if (!next || next.opens) break;
    regions.push(next);
    path.push(index);
  }
  return { regions, path };
}

/** The treemap. It is one stop for the Tab key: arrows move, Enter zooms in, and Escape zooms out. */
export function map(report: ReportData): HTMLElement | undefined {
  const root = regionsOf(report);
  if (root.children.length === 0) return undefined;
  const crumbs = make('ol', {});
  const canvas = make('div', {
    class: 'canvas',
    role: 'group',
    'aria-label': 'Treemap. Arrow keys move, Enter zooms in, Escape zooms out.',
    keydown,
  });
  const buttons = () => [...canvas.querySelectorAll('button')];

  function zoom(path: number[]): void {
    choose({ zoom: path.join('.') }, true);
    buttons()[0]?.focus({ preventScroll: true });
  }

  function keydown(event: Event): void {
    const { key } = event as KeyboardEvent;
    const { path } = zoomPathOf(root);
    if (key === 'Escape' && path.length > 0) zoom(path.slice(0, -1));
    if (!MOVES[key]) return;
    const all = buttons();
    all.at((all.indexOf(event.target as HTMLButtonElement) + MOVES[key]) % all.length)?.focus();
    event.preventDefault();
  }

  function show(): void {
    const { regions, path } = zoomPathOf(root);
    const here = regions.at(-1)!;
    const crumb = (region: Region, depth: number) =>
      region === here
        ? make('span', { 'aria-current': 'location' }, depth > 0 ? describe(region) : region.label)
        : make('button', { type: 'button', click: () => zoom(path.slice(0, depth)) }, region.label);
    fill(
      crumbs,
      regions.map((region, depth) => make('li', {}, crumb(region, depth))),
    );
    const button = (index: number) => {
      const child = here.children[index]!;
      const click = () => (child.opens ? choose(child.opens, true) : zoom([...path, index]));
      return make('button', { type: 'button', tabindex: -1, click }, make('span', 'unseen', describe(child)));
    };
    fill(canvas, tilesOf(here, canvas.clientWidth, canvas.clientHeight, 0, button));
    buttons()[0]?.setAttribute('tabindex', '0');
    // In shares of the whole, so that the map also fits a printed page.
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    const share = (pixels: string, whole: number) => `${(Number.parseFloat(pixels) / whole) * 100}%`;
    for (const tile of [...canvas.querySelectorAll<HTMLElement>('.tile')].reverse()) {
      const outer = Number.parseFloat(tile.parentElement!.closest<HTMLElement>('.tile')?.style.width ?? `${width}`);
      Object.assign(tile.style, { left: share(tile.style.left, outer), width: share(tile.style.width, outer) });
    }
    partly.hidden = !canvas.querySelector('.partly');
    size = `${width} ${height}`;
  }

  const partly = make('li', {}, make('span', 'band partly'), 'pass, in a story that is not complete');
  let size = '';
  watch(['zoom'], show);
  new ResizeObserver(() => size !== `${canvas.clientWidth} ${canvas.clientHeight}` && show()).observe(canvas);
  const unproven = report.proofSummary ? (['unproven'] as const) : [];
  const key = (['pass', ...unproven, 'fail', 'mismatch', 'pending'] as const).map((status) =>
    make('li', {}, make('span', { class: `band ${status}`, 'aria-hidden': 'true' }, SIGNS[status]), status),
  );
  return section(
    'map',
    'Map',
    make(
      'div',
      'bar',
      make('nav', { class: 'crumbs', 'aria-label': 'Zoom' }, crumbs),
      make('ul', 'key', key[0], partly, key.slice(1)),
    ),
    canvas,
    make(
      'p',
      'muted hint',
      'Area is story points. A percentage is the share of them in complete stories. Click a part to zoom in.',
    ),
  );
}
