// Making the page's elements, and the parts that its sections share.
import type { Verdict } from '../../catalogue/progress.ts';
import type { ProofVerdict } from '../../results/proof.ts';
import { groupedByKind } from '../phrases.ts';

export type Child = Node | string | false | undefined | readonly Child[];

type Attributes = Readonly<Record<string, string | number | false | undefined | ((event: Event) => unknown)>>;

const nodesOf = (child: Child): (Node | string)[] =>
  Array.isArray(child) ? child.flatMap(nodesOf) : child ? [child as Node | string] : [];

/** Replaces what an element holds. Text goes in as text: nothing on this page is ever parsed as markup. */
export function fill<Parent extends Element>(parent: Parent, ...children: Child[]): Parent {
  parent.replaceChildren();
  for (const node of nodesOf(children)) parent.append(node);
  return parent;
}

function withAttributes<Made extends Element>(element: Made, attributes: Attributes, children: Child[]): Made {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name, value);
    else if (value !== undefined && value !== false) element.setAttribute(name, String(value));
  }
  return fill(element, children);
}

/** Makes an element. A text in place of the attributes is its class; a function among them listens to that event. */
export const make = <Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes | string,
  ...children: Child[]
) =>
  withAttributes(
    document.createElement(tag),
    typeof attributes === 'string' ? { class: attributes } : attributes,
    children,
  );

export const makeSvg = (tag: string, attributes: Attributes, ...children: Child[]) =>
  withAttributes(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** Through the style object, since the security policy forbids style attributes. */
export function styled<Made extends HTMLElement>(element: Made, style: Partial<CSSStyleDeclaration>): Made {
  Object.assign(element.style, style);
  return element;
}

export const section = (id: string, heading: string, ...children: Child[]) =>
  make(
    'section',
    { id, 'aria-labelledby': `${id}-heading` },
    make('h2', { id: `${id}-heading`, tabindex: -1 }, heading),
    children,
  );

/** What scrolls must take the focus, or a keyboard could not scroll it. */
export const scrolling = (...children: Child[]) => make('div', { class: 'scrolling', tabindex: 0 }, children);

export const table = (name: string, [head = [], ...rows]: readonly (readonly Child[])[]) =>
  scrolling(
    make(
      'table',
      name,
      make(
        'thead',
        {},
        make(
          'tr',
          {},
          head.map((cell) => make(cell ? 'th' : 'td', {}, cell)),
        ),
      ),
      make(
        'tbody',
        {},
        rows.map((row) =>
          make(
            'tr',
            {},
            row.map((cell) => make('td', {}, cell)),
          ),
        ),
      ),
    ),
  );

export const SIGNS: Record<Verdict | ProofVerdict, string> = {
  pass: '✓',
  fail: '✕',
  mismatch: '≠',
  pending: '○',
  superfluous: '+',
  proven: '✓',
  unproven: '?',
  unknown: '○',
  exempt: '–',
};

export const sign = (verdict: Verdict | ProofVerdict) =>
  make('span', { class: `sign ${verdict}`, 'aria-hidden': 'true' }, SIGNS[verdict]);

export const badge = (verdict: Verdict | ProofVerdict, text: string = verdict) =>
  make('span', `badge ${verdict}`, sign(verdict), text);

const numbers = new Intl.NumberFormat('en', { maximumFractionDigits: 2 });

export const numberText = (value: number): string => numbers.format(value);

export const many = (count: number, one: string, more = `${one}s`): string =>
  `${numberText(count)} ${count === 1 ? one : more}`;

export function dateText(time: string): string {
  const date = new Date(time.replace(' ', 'T'));
  return Number.isNaN(date.getTime())
    ? time
    : date.toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'short' });
}

export function bytesOf(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

const FIRST = 5;
const MORE = 200;

/** A list of the first few groups, each shown by its first item, with buttons for the rest. */
function listOf<Item>(groups: readonly Item[][], first: number, line: (item: Item) => Child, isAlike = false): Child {
  const list = make('ul', {});
  const more = make('button', {
    type: 'button',
    class: 'more',
    click: () => extend(MORE)?.querySelector('a')?.focus(),
  });
  const row = ([item, ...alike]: Item[]) =>
    make('li', {}, line(item!), alike.length > 0 && listOf(groupedByKind(alike, 0), 0, line, true));

  function extend(count: number): HTMLElement | undefined {
    const added = groups.slice(list.children.length, list.children.length + count).map(row);
    list.append(...added);
    const left = groups.slice(list.children.length).flat().length;
    more.textContent = isAlike ? `Show ${numberText(left)} more like it` : `Show more (${numberText(left)} left)`;
    more.hidden = left === 0;
    return added[0];
  }

  extend(first);
  return [list, more];
}

/** A card that lists the first few items, and more when asked. Many items of one kind take one line. */
export function card<Item>(
  heading: string,
  items: readonly Item[],
  line: (item: Item) => Child,
  kindOf?: (item: Item) => unknown,
): HTMLElement | undefined {
  if (items.length === 0) return undefined;
  return make(
    'div',
    'card',
    make('h3', {}, heading, ' ', make('span', 'count', numberText(items.length))),
    listOf(groupedByKind(items, FIRST, kindOf), FIRST, line),
  );
}
