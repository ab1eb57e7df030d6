import { childEnvironment } from '../../base/process-group.ts';
import { warn } from '../../base/terminal.ts';
import { underDebugger } from '../../base/time-limit.ts';
import type { Preload } from '../../journal/messages.ts';
import {
  absoluteValue,
  argumentOf,
  envFilesOf,
  isReadableAgain,
  type NodeOption,
  ownOptions,
  readEnvFiles,
  startsInspector,
} from '../../settings/node-options.ts';

/** Node would load these before the worker can read TypeScript, so the worker loads them itself. */
const isPreload = ({ name, value = '' }: NodeOption) =>
  name === '--import' || (name === '--require' && /\.[cm]?tsx?$/.test(value));

/** The variables of such a file are in the worker's environment already. */
const isReadEnvFile = (option: NodeOption) => envFilesOf([option]).some(isReadableAgain);

export const isDebugged = (options: readonly NodeOption[]): boolean => options.some(startsInspector);

/** What goes on a worker's command line. */
export const nodeArguments = (options: readonly NodeOption[]): string[] =>
  options.filter((option) => !isPreload(option) && !isReadEnvFile(option)).map(argumentOf);

export function preloadsOf(options: readonly NodeOption[]): Preload[] {
  return options.filter(isPreload).map((option) => ({
    specifier: absoluteValue(option)!,
    directory: option.directory,
    isRequired: option.name === '--require',
  }));
}

/** What a process that a test forks should have too. */
export const inheritedArguments = (options: readonly NodeOption[]): string[] =>
  options.filter((option) => !/^--(inspect|test-)/.test(option.name) && !isReadEnvFile(option)).map(argumentOf);

/** If this command was started with the inspector, it holds the port that the worker is about to ask for. */
export function releaseInspector(): void {
  if (underDebugger()) process.getBuiltinModule('node:inspector').close();
}

/** Shows what the inspector says, which would otherwise be kept with the rest of a worker's output. */
export function showInspectorLines(output: string): void {
  const lines = output.match(/^(Debugger (listening|attached)|Waiting for the debugger|Starting inspector on).*/gm);
  for (const line of lines ?? []) warn(line);
}

let fromOwnFiles: string[] | undefined;

/** The variables that this process has from an env file. Under `--watch` that file may change, and they stay. */
function namesFromOwnFiles(): string[] {
  fromOwnFiles ??= Object.entries(readEnvFiles(envFilesOf(ownOptions())))
    .filter(([name, value]) => process.env[name] === value)
    .map(([name]) => name);
  return fromOwnFiles;
}

/** A worker's environment. As in Node, a variable that is set already wins over an env file. */
export function workerEnvironment(options: readonly NodeOption[], more?: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const inherited = childEnvironment();
  for (const name of namesFromOwnFiles()) delete inherited[name];
  return { ...readEnvFiles(envFilesOf(options)), ...inherited, ...more };
}
