// Every story file is loaded before any test runs. So what a module does as it loads also reaches those that do not import it.
import { createRequire } from 'node:module';
import { isCode } from '../../base/editable.ts';
import { textIn } from '../../base/text-in.ts';
import { readTopLevel } from '../../loader/top-level.ts';
import { affectedBy, type Importers } from '../affected.ts';
import { importsOf } from './by-code.ts';

function topLevelOf(file: string, text: string) {
  const { transformSync } = createRequire(import.meta.url)('esbuild') as typeof import('esbuild');
  const tsconfigRaw = { compilerOptions: { experimentalDecorators: true } };
  try {
    const { code } = transformSync(text, { loader: file.endsWith('x') ? 'tsx' : 'ts', target: 'es2022', tsconfigRaw });
    // With no import taken for the user's own, a write to any of them counts as reaching out.
    return readTopLevel(code, () => false);
  } catch {
    return undefined;
  }
}

/** The modules that are loaded only through these files, and so may be new to the run. */
function loadedOnlyBy(files: readonly string[], importers: Importers): string[] {
  const imports = importsOf(importers);
  const loadedAnyway = new Set([...importers.keys()].filter((file) => importers.get(file)!.size === 0));
  for (const file of loadedAnyway) {
    if (!files.includes(file)) for (const imported of imports.get(file) ?? []) loadedAnyway.add(imported);
  }
  return [...importers.keys()].filter((file) => !loadedAnyway.has(file));
}

/** A file by which the changes may alter a global, a package or another module while the stories load. */
export function withLoadEffect(
  changed: readonly string[],
  importers: Importers,
  earlierTextsOf: (file: string) => string[],
): string | undefined {
  const code = changed.filter(isCode);
  if (code.length === 0) return undefined;

  const hasOrHadEffect = (file: string) => {
    const versions = [textIn(file) ?? '', ...earlierTextsOf(file)].map((text) => topLevelOf(file, text));
    const bareImports = new Set(versions.map((version) => version?.bareImports.join()));
    return bareImports.size > 1 || versions.some((version) => version?.reachesOut);
  };
  const hasEffect = (file: string) => isCode(file) && topLevelOf(file, textIn(file) ?? '')?.reachesOut;
  // A file that imports a change may call it as it loads.
  const around = new Set([...loadedOnlyBy(code, importers), ...affectedBy(changed, importers)]);
  return code.find(hasOrHadEffect) ?? [...around].find(hasEffect);
}
