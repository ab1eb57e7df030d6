// Reads and writes a project's corejet.lock.
import { existsSync, lstatSync } from 'node:fs';
import { join } from 'node:path';
import { appendLine, replaceFiles } from '../base/atomic-files.ts';
import { decode } from '../base/decode.ts';
import { readFile } from '../base/input-files.ts';
import type { Catalogue } from '../catalogue/model.ts';
import { isRequirement, storiesOf } from '../catalogue/progress.ts';
import { LOCK_FILE, type Lock, parseLock, serializeLock } from '../results/lock/format.ts';
import type { Settings } from './settings.ts';

/** With this, git keeps the lines of both sides where two branches add neighbouring stories. */
const MERGE_RULE = `${LOCK_FILE} merge=union`;

/** Gives nothing if the project has no lock. A link that leads nowhere is an error, since it would turn the gate off. */
export function readLock(root: string): Lock | undefined {
  const path = join(root, LOCK_FILE);
  return lstatSync(path, { throwIfNoEntry: false }) && readFile(path, (bytes) => parseLock(decode(bytes)));
}

const ofRuns = new WeakMap<Settings, Lock | undefined>();

/** Reads the lock once for all who pass the same settings, which stand for one run. */
export function lockOf(settings: Settings): Lock | undefined {
  if (!ofRuns.has(settings)) ofRuns.set(settings, readLock(settings.root));
  return ofRuns.get(settings);
}

/** Gives a sentence for each file that it made or added to, apart from a lock that was there. */
export function writeLock(root: string, lock: Lock, catalogue: Catalogue = { epics: [] }): string[] {
  const path = join(root, LOCK_FILE);
  const old = existsSync(path) ? readFile(path, String) : undefined;

  // A tracker's stories come and go without a commit, so they get no line until they have an entry.
  const stories = storiesOf(catalogue).filter((story) => isRequirement(story) && !story.link);
  const text = serializeLock(
    lock,
    stories.map(({ id }) => id),
  );
  const withLineEnds = old?.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text;

  // This may refuse, so it comes before the lock is written.
  const hasRule = (line: string) => line.split(/\s+/).includes(LOCK_FILE) && line.includes('merge');
  const isRuleNew = old === undefined && appendLine(join(root, '.gitattributes'), MERGE_RULE, hasRule);
  if (withLineEnds !== old) replaceFiles([[path, withLineEnds]]);

  return [
    ...(old === undefined ? [`Wrote ${LOCK_FILE}. Commit it.`] : []),
    ...(isRuleNew ? [`Added "${MERGE_RULE}" to .gitattributes.`] : []),
  ];
}
