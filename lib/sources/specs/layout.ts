import { basename, dirname, sep } from 'node:path';
import { groupedBy } from '../../base/grouped.ts';

/** What the path of a spec file shows: the tool that wrote it, and what it is about. */
export interface SpecLocation {
  /** Many tools keep a folder for each feature under `specs`. */
  readonly tool: 'spec-kit' | 'openspec' | 'kiro' | 'unknown';
  /** The feature or capability. */
  readonly name: string;
  /** Its folder. For a file of an OpenSpec change, that of the capability which it changes. */
  readonly folder: string;
  /** The folder of the OpenSpec change that the file is part of. */
  readonly change?: string;
}

/** What a folder stands for. Other hidden folders hold only templates and prompts. `**` misses one at the top. */
export const SPECS_IN_FOLDER = [
  '**/*.{md,MD,markdown}',
  '.kiro/specs/**/*.md',
  '**/.kiro/specs/**/*.md',
  '.specify/specs/**/*.md',
];

const CHANGE = /^((.*)\/changes\/(?:archive\/)?[^/]+)\/specs\/(.+)\/spec\.md$/i;
const TREES = [
  { tool: 'openspec', spec: /^(.*\/\.?openspec\/specs\/(.+))\/spec\.md$/i },
  { tool: 'kiro', spec: /^(.*\/\.kiro\/specs\/(.+))\/(?:requirements|bugfix)\.md$/i },
  { tool: 'spec-kit', spec: /^(.*\/specs\/(\d+-[^/]+))\/spec\.md$/i },
  { tool: 'unknown', spec: /^(.*\/specs\/([^/]+))\/(?:spec|requirements)\.md$/i },
] as const;

const IN_TREE = /\/(\.kiro\/|\.specify\/|\.?openspec\/((specs|changes|schemas)\/|(agents|project)\.md$))/i;
const LOOSE_SPEC = /\/specs\/(?!(readme|agents)\.md)[^/]+$/i;
const NUMBERED_FOLDER = /^.*\/specs\/\d+-[^/]+(?=\/)/i;
const COMPANION = /^(plan|tasks|design|research|data-model|quickstart|proposal)\.md$/i;

const slashed = (path: string) => path.split(sep).join('/');

export const FEATURE_ENDING = /\.feature(\.md)?$/i;
export const FEATURES_IN_FOLDER = '**/*.{feature,feature.md}';

export const isFeature = (path: string): boolean => FEATURE_ENDING.test(path);

export const isMarkdown = (path: string): boolean => /\.(md|markdown)$/i.test(path) && !isFeature(path);

export function specLocationOf(file: string): SpecLocation | undefined {
  const path = slashed(file);

  const [, change, root, capability] = CHANGE.exec(path) ?? [];
  if (capability) return { tool: 'openspec', name: capability, folder: `${root}/specs/${capability}`, change };

  for (const { tool, spec } of TREES) {
    const [, folder, name] = spec.exec(path) ?? [];
    if (folder && name) return { tool, name, folder };
  }
  return undefined;
}

/** Whether a source names a change: by its folder or something in it, or by a glob that spells out `changes`. */
function namesChange(source: string, change: string): boolean {
  if (`${source}/`.startsWith(`${change}/`)) return true;
  const isGlob = /[*?{]/.test(source);
  return isGlob && source.startsWith(`${dirname(change)}/`);
}

/**
 * Picks from the Markdown files that a folder or glob found: no plans, task lists or templates, and no OpenSpec change
 * that it does not name. `source` is absolute.
 */
export function onlyRequirementFiles(files: readonly string[], source: string): string[] {
  const named = slashed(source);
  const specs = files.filter((file) => /^(spec|requirements)\.md$/i.test(basename(file)));
  const specFolders = groupedBy(specs, (file) => slashed(dirname(file)));

  return files.filter((file) => {
    if (!isMarkdown(file)) return true;

    const place = specLocationOf(file);
    if (place) return !place.change || namesChange(named, place.change);

    const path = slashed(file);
    if (LOOSE_SPEC.test(path) && !path.includes('/changes/')) return true;

    const isInTree = IN_TREE.test(path) || specFolders.has(NUMBERED_FOLDER.exec(path)?.[0] ?? '');
    const isCompanion = COMPANION.test(basename(file)) && specFolders.has(slashed(dirname(file)));
    return !isInTree && !isCompanion;
  });
}
