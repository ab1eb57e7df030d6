import { readFileSync } from 'node:fs';

/** The text of a file, or nothing if it cannot be read. */
export function textIn(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return undefined;
  }
}
