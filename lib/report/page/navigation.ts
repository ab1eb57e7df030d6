// The reader's filters, zoom and open story, which are kept in the URL's hash, and the links that change them.
import type { StoryReport, TestReport } from '../report-data.ts';
import { type Child, make } from './element.ts';

type Key = 'q' | 'status' | 'epic' | 'tag' | 'priority' | 'zoom' | 'story' | 'scenario';

export type Change = Partial<Record<Key, string>>;

const current = () => new URLSearchParams(location.hash.slice(1));

/** All that the reader has chosen is in the address, so that a link shows the same to someone else. */
export const chosen = (key: Key): string => current().get(key) ?? '';

function addressWith(change: Change): string {
  const next = current();
  for (const [key, value] of Object.entries(change)) value ? next.set(key, value) : next.delete(key);
  return `#${next}`;
}

const watchers: (() => void)[] = [];

function notify(): void {
  for (const watcher of watchers) watcher();
}

/** With `isStep`, the browser's Back undoes it. */
export function choose(change: Change, isStep = false): void {
  history[isStep ? 'pushState' : 'replaceState'](null, '', addressWith(change));
  notify();
}

/** Calls `show` once the page is there, and whenever one of these choices changes. */
export function watch(keys: readonly Key[], show: () => void): void {
  let shown: string | undefined;
  const check = () => {
    const now = JSON.stringify(keys.map(chosen));
    if (now === shown) return;
    shown = now;
    show();
  };
  watchers.push(check);
  queueMicrotask(check);
}

addEventListener('hashchange', notify);

/** Scrolls to a section, and takes the focus there. */
export function scrollToSection(id: string): void {
  document.getElementById(id)?.scrollIntoView();
  document.getElementById(`${id}-heading`)?.focus({ preventScroll: true });
}

export const NO_FILTERS: Change = { q: '', status: '', epic: '', tag: '', priority: '' };

function link(change: Change, name: string, children: Child[], then?: () => void): HTMLElement {
  const click = (event: Event) => {
    const { ctrlKey, metaKey, shiftKey } = event as MouseEvent;
    if (ctrlKey || metaKey || shiftKey) return;
    event.preventDefault();
    choose(change, true);
    then?.();
  };
  return make('a', { class: name, href: addressWith(change), click }, children);
}

export const entryLink = (story: Pick<StoryReport, 'id'>, entry: Pick<TestReport, 'name'>, ...children: Child[]) =>
  link({ story: story.id, scenario: entry.name }, 'entry', children);

export const storyLink = (story: StoryReport, ...children: Child[]) =>
  link({ story: story.id, scenario: '' }, 'story', children);

export const filterLink = (change: Change, name: string, ...children: Child[]) =>
  link({ ...NO_FILTERS, ...change }, name, children, () => scrollToSection('list'));

/** A story's id, which leads to its ticket if that has a web address. */
export function ticketLink({ id, link: href = '' }: StoryReport): HTMLElement {
  if (!/^https?:\/\//i.test(href)) return make('span', 'id', id);
  return make('a', { class: 'id', href, rel: 'noopener noreferrer', target: '_blank' }, id);
}
