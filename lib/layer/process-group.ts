import { spawnSync } from 'node:child_process';

const isWindows = process.platform === 'win32';

/** Options for `spawn` that let `killGroup` reach the child and all that it starts. */
export const OWN_GROUP = { detached: !isWindows, windowsHide: true } as const;

/** Signals a child and its descendants. Says whether there were any. */
export function killGroup(pid: number, signal: NodeJS.Signals): boolean {
  if (isWindows) return spawnSync('taskkill', ['/pid', String(pid), '/t', '/f']).status === 0;
  try {
    return process.kill(-pid, signal);
  } catch {
    return false;
  }
}
