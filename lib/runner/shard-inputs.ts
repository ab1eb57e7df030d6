import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import { git, namesIn } from '../base/git.ts';
import type { Warning } from '../base/warnings.ts';
import type { ShardFile } from '../results/merge.ts';
import type { ShardInputs } from '../results/results.ts';
import type { Settings } from '../settings/settings.ts';

/** Code, and the data that it most often reads. */
const CODE = /\.([cm]?[jt]sx?|vue|svelte|json|ya?ml|csv|sql)$/;

/** What runs and installs write. */
const WRITTEN = /(^|\/)(results|history|timings|[^/]*[-.]lock|[^/]*report[^/]*)\.(json|yaml)$/;

/** Folders whose content is usually made on each machine, and may differ between them. */
const GENERATED = /^(\..*|node_modules|dist|build|out|coverage|generated|tmp|temp|corejet-attachments)$/;

/** What cannot be read cannot be compared, which is no reason to stop a run. */
function ifReadable<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function filesUnder(root: string, folder: string): string[] {
  const entries = ifReadable(() => readdirSync(join(root, folder), { withFileTypes: true })) ?? [];
  return entries.flatMap((entry) => {
    const path = posix.join(folder, entry.name);
    if (entry.isDirectory()) return GENERATED.test(entry.name) ? [] : filesUnder(root, path);
    return entry.isFile() ? [path] : [];
  });
}

function digestOf(path: string): string {
  const text = readFileSync(path, 'utf8').replaceAll('\r', '');
  return createHash('sha256').update(text).digest('hex').slice(0, 12);
}

const commitOf = (root: string) => git(root, ['rev-parse', 'HEAD']).output?.trim();

/** Warns if shards, which agree with each other, ran on another commit than the one that is checked out. */
export function otherCommitWarnings(parts: readonly ShardFile[], root: string): Warning[] {
  const ranOn = parts.map(({ results }) => results.shard?.inputs?.commit).find(Boolean);
  const checkedOut = ranOn && commitOf(root);
  if (!checkedOut || checkedOut === ranOn) return [];

  const commits = `The shards ran on commit ${ranOn.slice(0, 12)}, but ${checkedOut.slice(0, 12)} is checked out`;
  return [{ message: `${commits}. Run them again, or merge them on their own commit.` }];
}

/** What a shard runs on, in a form that is the same on every machine with the same commit. */
export function shardInputs(
  { root, timeout, layerTimeout, catalogue }: Settings,
  { retries = 0, repeat = 1 }: { readonly retries?: number; readonly repeat?: number },
): ShardInputs {
  const tracked = namesIn(git(root, ['ls-files', '-z']));
  const files = tracked.length > 0 ? tracked : filesUnder(root, '');

  // Requirements are compared by what they ask for, and not by their bytes.
  const sources = new Set(catalogue?.sources.map((source) => resolve(catalogue.directory, source)));
  const isInput = (file: string) =>
    CODE.test(file) && !WRITTEN.test(file) && !(file.endsWith('.csv') && sources.has(join(root, file)));

  const code: Record<string, string> = {};
  for (const file of files.filter(isInput)) {
    const digest = ifReadable(() => digestOf(join(root, file)));
    if (digest) code[file] = digest;
  }

  const commit = tracked.length > 0 ? commitOf(root) : undefined;
  return { commit, code, settings: { timeout, layerTimeout, retries, repeat } };
}
