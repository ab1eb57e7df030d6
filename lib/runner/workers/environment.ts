import { childEnvironment } from '../../base/process-group.ts';
import { envFilesOf, type NodeOption, ownOptions, readEnvFiles } from '../../settings/node-options.ts';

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
