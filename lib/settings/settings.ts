import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../base/input-error.ts';
import { findFiles, readFile } from '../base/input-files.ts';
import { parseJson } from '../base/json.ts';
import { suggestion } from '../base/nearest.ts';
import { START_DIRECTORY } from '../base/paths.ts';
import { isPlainObject } from '../base/shape.ts';
import { DEFAULT_HOOK_TIMEOUT } from '../layer/definition.ts';
import type { TrackerSettings } from '../sources/tracker-settings.ts';
import { type NodeOption, nodeOptions } from './node-options.ts';

export const STORY_FILES = '**/*.story.{ts,mts,js,mjs}';

export const isStoryFile = (path: string): boolean => /\.story\.[cm]?[jt]sx?$/.test(path);

/** The files that paths and globs name. A folder stands for the story files in it. */
export const findStoryFiles = (patterns: readonly string[], directory: string) =>
  findFiles(patterns, directory, STORY_FILES);

/** Paths, globs or trackers, and the folder that they are relative to. */
export interface Sources {
  readonly sources: readonly string[];
  readonly directory: string;
  /** A flag or a variable gave them, and not package.json. */
  readonly isOverride?: boolean;
}

export interface Settings extends TrackerSettings {
  /** The folder of the nearest package.json. Paths in settings and results are relative to it. */
  readonly root: string;
  readonly stories: readonly string[];
  readonly catalogue?: Sources;
  readonly importJunit?: Sources;
  readonly out: string;
  readonly history: string;
  readonly timeout: number;
  readonly layerTimeout: number;
  readonly use: readonly string[];
  readonly failOnWarning: boolean;
  /** What workers are started with. */
  readonly node: readonly NodeOption[];
}

/** Flags, which override the environment and package.json. */
export interface Overrides {
  readonly catalogue?: readonly string[];
  readonly 'import-junit'?: readonly string[];
  readonly out?: string;
  readonly history?: string;
  readonly timeout?: number;
  readonly use?: readonly string[];
  readonly 'fail-on-warning'?: boolean;
  readonly 'node-option'?: readonly string[];
}

interface Written
  extends Partial<Pick<Settings, 'out' | 'history' | 'timeout' | 'layerTimeout' | 'failOnWarning'>>,
    TrackerSettings {
  readonly stories?: string | string[];
  readonly catalogue?: string | string[];
  readonly importJunit?: string | string[];
  readonly node?: string[];
}

type Rule = readonly [wanted: string, holds: (value: unknown) => boolean];
type Rules = { readonly [key: string]: Rule | Rules };

const isText = (value: unknown) => typeof value === 'string' && value.trim() !== '';
const TEXT: Rule = ['a text', isText];
const TEXTS: Rule = ['a text or a list of texts', (value) => [value].flat().length > 0 && [value].flat().every(isText)];
const LIMIT: Rule = ['a number of milliseconds above 0', (value) => typeof value === 'number' && value > 0];

const RULES: Rules = {
  stories: TEXTS,
  catalogue: TEXTS,
  importJunit: TEXTS,
  out: TEXT,
  history: TEXT,
  timeout: LIMIT,
  layerTimeout: LIMIT,
  failOnWarning: ['true or false', (value) => typeof value === 'boolean'],
  node: ['a list of texts, such as ["--import=./setup.ts"]', (value) => Array.isArray(value) && value.every(isText)],
  jira: {
    url: TEXT,
    jql: TEXT,
    filter: ['the id or name of a filter', (value) => isText(value) || Number.isInteger(value)],
    deployment: ['"cloud" or "datacenter"', (value) => value === 'cloud' || value === 'datacenter'],
    fields: { criteria: TEXT, points: TEXT, epic: TEXT },
    timeout: LIMIT,
  },
  github: {
    repository: TEXT,
    labels: ['a text or a list of texts', (value) => [value].flat().every(isText)],
    url: TEXT,
  },
};

function credentialsHint(setting: string): string {
  if (/github/i.test(setting)) return 'Credentials go in GITHUB_TOKEN.';
  if (/jira/i.test(setting)) return 'Credentials go in JIRA_API_TOKEN and JIRA_EMAIL.';
  return 'Credentials go in JIRA_API_TOKEN and JIRA_EMAIL, or in GITHUB_TOKEN.';
}

function check(value: unknown, rules: Rules, path: string): void {
  if (!isPlainObject(value)) throw new InputError(`"${path}" must be an object.`);
  for (const [key, each] of Object.entries(value)) {
    const rule = Object.hasOwn(rules, key) ? rules[key] : undefined;
    if (!rule) {
      const hint = /token|password|email/i.test(key) && credentialsHint(`${path}.${key}`);
      throw new InputError(`"${path}" has no setting "${key}". ${hint || suggestion(key, Object.keys(rules))}`);
    }
    if (!Array.isArray(rule)) check(each, rule as Rules, `${path}.${key}`);
    else if (!rule[1](each)) throw new InputError(`"${path}.${key}" must be ${rule[0]}.`);
  }
}

function rootOf(directory: string): string | undefined {
  if (existsSync(join(directory, 'package.json'))) return directory;
  return dirname(directory) === directory ? undefined : rootOf(dirname(directory));
}

/** The settings in a package.json. */
export function writtenIn(bytes: Buffer): Written {
  const manifest = Object(parseJson(bytes));
  const misspelt = Object.keys(manifest).find((key) => key !== 'corejet' && /^core.?jet$/i.test(key));
  if (misspelt) throw new InputError(`Settings stand under "corejet", not "${misspelt}".`);
  const { corejet = {} } = manifest;
  check(corejet, RULES, 'corejet');
  return corejet as Written;
}

export function readSettings(flags: Overrides = {}): Settings {
  const found = rootOf(START_DIRECTORY);
  const root = found ?? START_DIRECTORY;
  const written = found ? readFile(join(found, 'package.json'), writtenIn) : {};
  const { COREJET_CATALOGUE, COREJET_OUT, COREJET_USE = '' } = process.env;
  const sourcesOf = (override?: string | readonly string[], setting?: string | string[]): Sources | undefined => {
    if (override) return { sources: [override].flat(), directory: START_DIRECTORY, isOverride: true };
    return setting ? { sources: [setting].flat(), directory: root } : undefined;
  };
  const place = (override: string | undefined, setting: string) =>
    override ? resolve(START_DIRECTORY, override) : resolve(root, setting);
  const out = place(flags.out ?? COREJET_OUT, written.out ?? 'corejet-report');
  return {
    root,
    stories: [written.stories ?? STORY_FILES].flat(),
    catalogue: sourcesOf(flags.catalogue ?? COREJET_CATALOGUE, written.catalogue),
    importJunit: sourcesOf(flags['import-junit'], written.importJunit),
    out,
    history: place(flags.history, written.history ?? join(out, 'history.json')),
    timeout: flags.timeout ?? written.timeout ?? 30_000,
    layerTimeout: written.layerTimeout ?? DEFAULT_HOOK_TIMEOUT,
    use: (flags.use ?? [COREJET_USE]).flatMap((list) => list.split(/[\s,]+/)).filter(Boolean),
    failOnWarning: flags['fail-on-warning'] ?? written.failOnWarning ?? false,
    node: nodeOptions(written.node ?? [], root, flags['node-option'] ?? []),
    jira: written.jira,
    github: written.github,
  };
}
