import { fileURLToPath } from 'node:url';
import { isOwnFile } from './mistake.ts';

export const isCode = (file: string): boolean => /\.[cm]?[jt]sx?$/.test(file);

export const isInstalled = (module: string): boolean => /[\\/]node_modules[\\/]/.test(module) && !isOwnFile(module);

/** The path of a module, given by URL or path, if it is a file that the user may edit. */
export function editable(module: string | undefined): string | undefined {
  const path = module?.startsWith('file:') ? fileURLToPath(module) : module;
  const isFile = path !== undefined && /^([a-z]:)?[\\/]/i.test(path);
  return isFile && !isInstalled(path) && !isOwnFile(path) ? path : undefined;
}
