import type { Catalogue } from '../catalogue/model.ts';

import type { TrackerSettings } from './tracker-settings.ts';

interface Tracker {
  /** What messages call it. */
  readonly title: string;
  pull(settings: TrackerSettings, progress: (message: string) => void): Promise<Catalogue>;
}

/** The sources that are asked over the network, by the word that names each. */
export const TRACKERS: ReadonlyMap<string, Tracker> = new Map<string, Tracker>([
  [
    'jira',
    { title: 'Jira', pull: async ({ jira }, progress) => (await import('./jira/pull.ts')).pullJira(jira, progress) },
  ],
  [
    'github',
    {
      title: 'GitHub',
      pull: async ({ github }, progress) => (await import('./github/pull.ts')).pullGitHub(github, progress),
    },
  ],
]);
