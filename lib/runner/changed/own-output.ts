import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Settings } from '../../settings/settings.ts';
import type { Difference } from './differences.ts';

const REPORT =
  /^(results\.json|history\.json|corejet\.xml|junit\.xml|index\.html|summary\.md|lcov\.info)(\.previous)?$/;

/** Another run, such as another shard, may have had another `--out`. */
const holdsReport = (folder: string) => ['results.json', 'corejet.xml'].every((name) => existsSync(join(folder, name)));

/** Whether corejet wrote this file. If it counted, a project that does not ignore its reports would always differ. */
export function isOwnOutput({ file, isUntracked }: Difference, { out, history }: Settings): boolean {
  if (file === history) return true;

  const isAttachment = basename(dirname(file)) === 'corejet-attachments';
  if (!isAttachment && !REPORT.test(basename(file))) return false;

  const folder = isAttachment ? dirname(dirname(file)) : dirname(file);
  return folder === out || (isUntracked && holdsReport(folder));
}
