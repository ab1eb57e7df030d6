import type { ReportData } from '../report-data.ts';
import { choose, chosen, watch } from './address.ts';
import { fill, make, SIGNS, section } from './element.ts';
import { type Region, regionsOf } from './regions.ts';
import { describe, tilesOf } from './tiles.ts';

const MOVES: Record<string, number> = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

/** The regions from the whole down to the one that is zoomed to, with the index of each in its parent. */
function trailOf(root: Region): { regions: Region[]; path: number[] } {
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
    const { path } = trailOf(root);
    if (key === 'Escape' && path.length > 0) zoom(path.slice(0, -1));
    if (!MOVES[key]) return;
    const all = buttons();
    all.at((all.indexOf(event.target as HTMLButtonElement) + MOVES[key]) % all.length)?.focus();
    event.preventDefault();
  }

  function show(): void {
    const { regions, path } = trailOf(root);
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
