import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseEnv } from 'node:util';
import { decode } from '../base/decode.ts';
import { InputError } from '../base/input-error.ts';
import { readFile } from '../base/input-files.ts';
import { portable, START_DIRECTORY } from '../base/paths.ts';

/** One of Node's options for workers. */
export interface NodeOption {
  /** Its long name, with the dashes. */
  readonly name: string;
  readonly value?: string;
  /** What a path or a package in its value is looked for from. */
  readonly directory: string;
  /** Whether it stands in package.json, where every run finds it. */
  readonly isSetting?: boolean;
}

const LONG_NAMES: Record<string, string> = { '-r': '--require', '-C': '--conditions' };

const NAMES_MODULE = /^--(import|require|loader|experimental-loader)$/;
const NAMES_PATH = /^--(env-file.*|.*-(dir|directory|file)|openssl-config|redirect-warnings|tls-keylog)$/;

/** These keep Node from running a worker, or from running and reporting the tests that it is given. */
const UNFIT =
  /^(-[cehipv]|-pe|--|--(check|eval|help|interactive|print|version|v8-options|run|input-type|watch.*|(experimental-)?test-isolation|test(?!-update-snapshots)(-.*)?))$/;

export const startsInspector = ({ name }: NodeOption): boolean => /^--inspect(-brk|-wait)?$/.test(name);

/** The inspector lets whoever reaches it run any code. */
function opensInspectorToOthers({ name, value = '' }: NodeOption): boolean {
  const host = value.replace(/(^|:)\d+$/, '');
  return /^--(inspect(-brk|-wait|-port)?|debug-port)$/.test(name) && !/^(|localhost|127(\.\d+){3}|\[::1\])$/.test(host);
}

/** A value may follow its option after `=`, after a space, or as the next word. */
function parsed(words: readonly string[], directory: string): NodeOption[] {
  const options: NodeOption[] = [];
  for (const word of words) {
    const last = options.at(-1);
    if (last && last.value === undefined && !word.startsWith('-')) {
      options[options.length - 1] = { ...last, value: word };
      continue;
    }

    const [, name = word, value] = /^(-[^=\s]+)(?:=|\s+)(.*)$/s.exec(word) ?? [];
    options.push({ name: LONG_NAMES[name] ?? name.replaceAll('_', '-'), value, directory });
  }
  return options;
}

function faultOf(option: NodeOption): string | undefined {
  const { name, value } = option;
  if (!/^-./.test(name)) return `"${name}" is not an option. Write one as in --import=./setup.ts.`;
  if (UNFIT.test(name)) return `A worker cannot run with ${name}. "corejet run --help" lists corejet's own flags.`;
  if (NAMES_MODULE.test(name) && !value) return `${name} needs a value, as in ${name}=./setup.ts.`;
  if (opensInspectorToOthers(option)) return `${name} may listen only on 127.0.0.1, [::1] or localhost, not ${value}.`;
  return undefined;
}

function checked(words: readonly string[], directory: string, place: string): NodeOption[] {
  const options = parsed(
    words.map((word) => word.trim()),
    directory,
  );
  const fault = options.map(faultOf).find(Boolean);
  if (fault) throw new InputError(`${place}: ${fault}`);
  return options;
}

/** A worker loads TypeScript by itself. */
const loadsTypeScript = ({ name, value = '' }: NodeOption) =>
  NAMES_MODULE.test(name) && /^(tsx(\/\w+)?|corejet\/register)$|[\\/]tsx[\\/]dist[\\/]/.test(value);

/** Those that this process was started with. */
export const ownOptions = (): NodeOption[] => parsed(process.execArgv, START_DIRECTORY);

/** Those of the setting, of this process and of the flag. Where Node takes only one value, the last wins. */
export function nodeOptions(setting: readonly string[], root: string, flagged: readonly string[]): NodeOption[] {
  // Workers inherit NODE_OPTIONS, but whether they are debugged must be known here.
  const inherited = parsed(process.env.NODE_OPTIONS?.match(/\S+/g) ?? [], START_DIRECTORY).filter(startsInspector);
  const own = [...inherited, ...ownOptions()];

  return [
    ...checked(setting, root, '"corejet.node" in package.json').map((option) => ({ ...option, isSetting: true })),
    ...own.filter((option) => !faultOf(option)),
    ...checked(flagged, START_DIRECTORY, '--node-option'),
  ].filter((option) => !loadsTypeScript(option));
}

/** Its value, with a path made absolute. */
export function absoluteValue({ name, value, directory }: NodeOption): string | undefined {
  if (!value) return value;
  if (NAMES_PATH.test(name)) return resolve(directory, value);
  if (!NAMES_MODULE.test(name) || !/^(\.{0,2}|[a-z]:)[\\/]/i.test(value)) return value;

  const path = resolve(directory, value);
  return name === '--require' ? path : pathToFileURL(path).href;
}

/** The paths of `--env-file` and `--env-file-if-exists`. */
export const envFilesOf = (options: readonly NodeOption[]): string[] =>
  options.filter(({ name, value }) => name.startsWith('--env-file') && value).map((option) => absoluteValue(option)!);

/** The option as one argument, which means the same in any folder. */
export const argumentOf = (option: NodeOption): string =>
  option.value === undefined ? option.name : `${option.name}=${absoluteValue(option)}`;

/** The options as they would be typed where this command was, but for those that debug or update snapshots. */
export function typedOptions(options: readonly NodeOption[]): string[] {
  const lasting = options.filter(({ name }) => !/^--(inspect|test-update-snapshots)/.test(name));
  return lasting.map((option) => {
    const { name, value, directory } = option;
    if (value === undefined) return name;

    const movesWithFolder = directory !== START_DIRECTORY && absoluteValue(option) !== value;
    return `${name}=${movesWithFolder ? `./${portable(resolve(directory, value))}` : value}`;
  });
}

/** What `--node-option` must repeat for another run to be like this one. */
export const carriedOptions = (options: readonly NodeOption[]): string[] =>
  typedOptions(options.filter(({ isSetting }) => !isSetting));

type Variables = NodeJS.Dict<string>;

/** Some versions of Node take a line of spaces, or an indented comment, for the start of the next name. */
const MISLEADING_SPACES = /^[ \t]+(?=#|$)/gm;

function variablesIn(bytes: Buffer): Variables {
  const text = decode(bytes);
  const asWritten: Variables = parseEnv(text);
  const variables: Variables = parseEnv(text.replace(MISLEADING_SPACES, ''));

  // Inside a quoted value, such spaces belong to it.
  for (const [name, value] of Object.entries(variables)) {
    if (value?.includes('\n')) variables[name] = asWritten[name] ?? value;
  }
  return variables;
}

/** Node reports a missing file itself, and a pipe can be read only once. */
export const isReadableAgain = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

/**
 * What files of `--env-file` set, the last one winning. Node would lose or garble variables in silence unless a file is
 * plain UTF-8.
 */
export function readEnvFiles(paths: readonly string[]): Variables {
  return Object.assign({}, ...paths.filter(isReadableAgain).map((path) => readFile(path, variablesIn)));
}
