// Node's resolve hooks, which write who imports whom to the journal. Before Node 22.15 they run in a thread.
import type { ResolveFnOutput, ResolveHook, ResolveHookContext } from 'node:module';
import { editable } from '../base/paths.ts';
import { Journal } from '../journal/journal.ts';
import { JOURNAL_DESCRIPTOR } from '../journal/messages.ts';
import { builtUrl } from '../loader/built.ts';

/** There is no `importer` where corejet or an installed package loads the file. */
export interface Import {
  readonly file: string;
  readonly importer?: string | undefined;
}

const journal = new Journal(JOURNAL_DESCRIPTOR);

/** Each is a URL or a path. */
export function reportImport(parent: string | undefined, module: string | undefined): void {
  const file = editable(module);
  if (!file) return;

  const data: Import = { file, importer: editable(parent) };
  journal.write({ type: 'feature', module: builtUrl('watch-worker.js'), data });
}

/** A file that is missing is reported too, since it may yet be built. */
function reportMissing(parent: string | undefined, error: unknown): never {
  reportImport(parent, Object(error).url?.toString());
  throw error;
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  const { parentURL } = context;
  try {
    const resolved = await next(specifier, context);
    reportImport(parentURL, resolved.url);
    return resolved;
  } catch (error) {
    return reportMissing(parentURL, error);
  }
};

export function resolveNow(
  specifier: string,
  context: ResolveHookContext,
  next: (specifier: string, context: ResolveHookContext) => ResolveFnOutput,
): ResolveFnOutput {
  const { parentURL } = context;
  try {
    const resolved = next(specifier, context);
    reportImport(parentURL, resolved.url);
    return resolved;
  } catch (error) {
    return reportMissing(parentURL, error);
  }
}
