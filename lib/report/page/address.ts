type Key = 'q' | 'status' | 'epic' | 'tag' | 'priority' | 'zoom' | 'story' | 'scenario';

export type Change = Partial<Record<Key, string>>;

const current = () => new URLSearchParams(location.hash.slice(1));

/** All that the reader has chosen is in the address, so that a link shows the same to someone else. */
export const chosen = (key: Key): string => current().get(key) ?? '';

export function addressWith(change: Change): string {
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
export function visit(id: string): void {
  document.getElementById(id)?.scrollIntoView();
  document.getElementById(`${id}-heading`)?.focus({ preventScroll: true });
}
