import { groupedBy } from '../../base/grouped.ts';
import { quoted } from '../../base/input-error.ts';
import { warningAt } from '../../base/warnings.ts';
import type { Story } from '../../catalogue/model.ts';
import { comparable } from '../../story/wording.ts';
import type { FoundStory } from './stories.ts';

/** The stories of one file, feature or capability. */
export interface Spec {
  readonly id: string;
  readonly stories: readonly FoundStory[];
}

const keyOf = ({ story }: FoundStory) => comparable(story.id);

function warned({ story, file, line }: FoundStory, id: string, reason: string): Story {
  const warning = warningAt(file, line, `${reason}, so this story's id is ${quoted(id)}.`);
  return { ...story, id, warnings: [...(story.warnings ?? []), warning] };
}

/** The stories of each spec, with ids that no other has. */
export function withIds(specs: readonly Spec[]): Story[][] {
  const tickets = groupedBy(
    specs.flatMap(({ stories }) => stories.filter(({ isTicket }) => isTicket)),
    keyOf,
  );

  return specs.map((spec) => {
    const namesakes = groupedBy(spec.stories, keyOf);
    const counts = new Map<string, number>();

    return spec.stories.map((found) => {
      const { story, isTicket, under } = found;
      if (isTicket && tickets.get(keyOf(found))!.length === 1) return story;

      // A heading that comes back under other headings is told apart by them.
      const same = namesakes.get(keyOf(found))!;
      const needsParent = under !== '' && same[0]!.under !== same.at(-1)!.under;
      const id = [spec.id, ...(needsParent ? [under] : []), story.id].join('/');

      const count = (counts.get(comparable(id)) ?? 0) + 1;
      counts.set(comparable(id), count);
      if (count > 1) return warned(found, `${id} (${count})`, 'An earlier heading gives the same id');
      return isTicket ? warned(found, id, `${story.id} is also in another heading`) : { ...story, id };
    });
  });
}
