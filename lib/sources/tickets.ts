import { InputError } from '../base/input-error.ts';
import { type Warning, warningAt } from '../base/warnings.ts';
import type { Epic, Story } from '../catalogue/model.ts';
import { comparable } from '../story/wording.ts';
import { problemOf, withCriteria } from './criteria.ts';

/** An entry of a tracker or a sheet. */
export interface Ticket extends Pick<Story, 'id' | 'title' | 'status' | 'resolution' | 'priority' | 'link' | 'place'> {
  readonly level: 'epic' | 'story' | 'subtask';
  readonly parent?: { readonly id: string; readonly title?: string };
  readonly points?: unknown;
  /** Gives the text of its criteria field. Jira's markup is converted first; Markdown and HTML need not be. */
  readonly criteria?: () => string;
  /** Gives its description in the same way. It is read if there are no criteria. */
  readonly description?: () => string;
}

const NO_EPIC = { id: 'corejet:no-epic', title: 'No epic' };

export const levelOf = (type = ''): Ticket['level'] =>
  /^epic$/i.test(type) ? 'epic' : /^sub-?task$/i.test(type) ? 'subtask' : 'story';

function pointsOf(value: unknown): Pick<Story, 'points' | 'problem'> {
  const text = String(value ?? '')
    .normalize('NFKC')
    .trim();
  if (/^(|[-–—?]|n\/a|tbd|null|none)$/i.test(text)) return {};
  // Three digits after a comma may be thousands.
  if (/^(\d{1,9}(\.\d*|,\d\d?)?|[.,]\d+)(e[+-]0?\d)?$/i.test(text)) return { points: Number(text.replace(',', '.')) };
  return { problem: `its points are "${text.slice(0, 40)}", and must be a number such as 3 or 0.5.` };
}

function storyOf(ticket: Ticket): Story {
  const { id, title, status, resolution, priority, link, place } = ticket;
  const stated = Object.entries({ status, resolution, priority, link, place }).filter(([, value]) => value);
  const story = { id, title, ...pointsOf(ticket.points), ...Object.fromEntries(stated) };

  try {
    const criteria = ticket.criteria?.() ?? '';
    const byCriteria = withCriteria(story, criteria, { isCriteria: true });
    const saysAnything = ({ scenarios, problem }: Story) => scenarios.length > 0 || problem !== story.problem;
    if (saysAnything(byCriteria)) return byCriteria;

    // The field may be empty, or say only "see the description".
    const byDescription = withCriteria(byCriteria, ticket.description?.() ?? '', { isCriteria: false });
    return saysAnything(byDescription) || criteria.trim() === '' ? byDescription : byCriteria;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...story, steps: [], scenarios: [], problem: problemOf(error) };
  }
}

/** Sorts stories into their epics. A sub-task counts as a story only if it has criteria of its own. */
export function epicsOf(tickets: readonly Ticket[]): Epic[] {
  const byId = new Map(tickets.map((ticket) => [comparable(ticket.id), ticket]));
  const epics = new Map<string, Epic & { stories: Story[] }>();
  for (const ticket of tickets) {
    if (ticket.level === 'epic') continue;
    const story = storyOf(ticket);
    if (ticket.level === 'subtask' && story.scenarios.length === 0 && !story.problem) continue;
    const parent = ticket.level === 'subtask' ? byId.get(comparable(ticket.parent?.id ?? ''))?.parent : ticket.parent;
    const { id, title } = parent ?? NO_EPIC;
    const key = comparable(id);
    const epic = epics.get(key) ?? { id, title: title || byId.get(key)?.title || id, stories: [] };
    epic.stories.push(story);
    epics.set(key, epic);
  }
  return [...epics.values()];
}

/** An epic is no story, so criteria of its own count nowhere. */
export function warningsOfEpics(tickets: readonly Ticket[]): Warning[] {
  return tickets
    .filter((ticket) => ticket.level === 'epic' && storyOf(ticket).scenarios.length > 0)
    .map(({ id }) =>
      warningAt(id, undefined, 'An epic is no story, so its criteria are not used. Move them to a story.'),
    );
}
