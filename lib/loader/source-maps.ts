// Node decodes a source map into an array for every token, and keeps them for good. For story files that is more
// memory than all else that they leave behind, so each has its map decoded here, for as long as it is being imported.

import { findSourceMap, type SourceMapPayload } from 'node:module';
import { processWide } from '../base/process-wide.ts';
import { type OriginFinder, originFinderOf } from './mappings.ts';

const inUse = processWide('sourceMaps', new Map<string, OriginFinder | undefined>());

export const sourceMapOf = (url: string): OriginFinder | undefined => inUse.get(url) ?? findSourceMap(url);

/**
 * The maps of modules that Node has compiled, still encoded. Node shows one only to its SourceMap, which first looks
 * for `sections` in it, and is stopped there. A map that is not caught in this way is left to Node.
 *
 * Ask for many at once: a change to Object.prototype makes V8 drop its optimised code.
 */
export function encodedMapsOf(urls: readonly string[]): Map<string, SourceMapPayload> {
  const maps = new Map<string, SourceMapPayload>();
  let asked = '';
  function get(this: SourceMapPayload): never {
    maps.set(asked, this);
    throw undefined;
  }
  if ('sections' in {} || !Reflect.defineProperty(Object.prototype, 'sections', { get, configurable: true }))
    return maps;

  for (asked of urls) {
    try {
      findSourceMap(asked);
    } catch {
      // Some versions of Node pass on what the getter throws.
    }
  }
  Reflect.deleteProperty(Object.prototype, 'sections');
  return maps;
}

/** While `load` runs, `sourceMapOf(url)` uses this map. */
export async function withSourceMap(url: string, map: SourceMapPayload | undefined, load: () => Promise<unknown>) {
  inUse.set(url, map && originFinderOf(map));
  try {
    await load();
  } finally {
    inUse.delete(url);
  }
}
