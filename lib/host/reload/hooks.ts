// Module hooks that let a file be evaluated again. Node keeps a module by its URL and its `type` attribute, so a
// version goes into the attribute, and stacks, source maps and import.meta.url are those of a cold run.
import type { LoadFnOutput, LoadHookContext, ResolveFnOutput, ResolveHookContext } from 'node:module';
import type { MessagePort } from 'node:worker_threads';
import { editable } from '../../base/editable.ts';
import { drive, type Routine } from '../../base/routine.ts';
import { EVALUATING, type HookEvent, messagesAt, PROBE, stampOf } from './protocol.ts';

type Next<Context, Output> = (name: string, context: Context) => Output | Promise<Output>;
type NextResolve = Next<ResolveHookContext, ResolveFnOutput>;
type NextLoad = Next<LoadHookContext, LoadFnOutput>;

const VERSIONED = /^corejet-\d+:/;
const START = 'corejet-start:';

const versions = new Map<string, number>();
/**
 * Node 24 links a module in one go, and meanwhile files it without its type, so a cycle must look for it there. That is
 * tried out on a module that imports itself. `linking` has the files whose last import is still to come.
 */
const linking = new Set<string>();
let probeLoads = 0;

let port: MessagePort;
let serial = 0;

const tell = (event: HookEvent) => port.postMessage(event);

const isRequire = ({ conditions }: { conditions: readonly string[] }) =>
  conditions?.includes('require') && !conditions.includes('import');

/** At the end of a body, the call hands over a function that is written in the module. */
const mark = (file: string, isOver: boolean) =>
  `globalThis[Symbol.for('${EVALUATING}')]?.(${JSON.stringify(file)}${isOver ? ', () => {}' : ''});`;

const startedBy = (url: string) => decodeURIComponent(url.split('/')[1]!);

/** Waits only where the hooks are asynchronous. */
function* outcomeOf<Value>(result: Value | Promise<Value>): Routine<Value> {
  return result instanceof Promise ? ((yield result) as Value) : result;
}

function* resolveVersion(specifier: string, context: ResolveHookContext, next: NextResolve): Routine<ResolveFnOutput> {
  const { parentURL: parentUrl, importAttributes } = context;
  let file: string | undefined;
  try {
    const resolved = yield* outcomeOf(next(specifier, context));
    file = editable(resolved.url);

    for (const stale of messagesAt<string[]>(port)) for (const each of stale) versions.set(each, ++serial);
    const version = file && versions.get(file);
    if (!version || linking.has(file!)) return resolved;

    const attributes = resolved.importAttributes ?? importAttributes;
    return { ...resolved, importAttributes: { ...attributes, type: `corejet-${version}:${attributes?.type ?? ''}` } };
  } finally {
    if (file || editable(parentUrl)) tell({ type: 'import', parentUrl, specifier, file });
  }
}

function withoutVersion(context: LoadHookContext): LoadHookContext {
  const { type, ...others } = context.importAttributes ?? {};
  const given = type?.replace(VERSIONED, '');
  return { ...context, importAttributes: given ? { ...others, type: given } : others };
}

function* loadMarked(url: string, file: string, context: LoadHookContext, next: NextLoad): Routine<LoadFnOutput> {
  tell({ type: 'read', file, stamp: stampOf(file), isModule: !context.format?.startsWith('commonjs') });
  const loaded = yield* outcomeOf(next(url, withoutVersion(context)));
  const isModule = loaded.format === 'module';
  const { source = '' } = loaded;
  const code = typeof source === 'string' ? source : new TextDecoder().decode(source ?? undefined);
  tell({ type: 'compiled', file, isModule, code: code.replace(/\/\/# sourceMappingURL=.*\s*$/, '') });
  if (!isModule) return loaded;

  if (probeLoads > 1) {
    linking.add(file);
    // Linking may fail before then.
    void Promise.resolve().then(() => linking.delete(file));
  }

  // At the end, so that no line moves. The last import is evaluated just before the body.
  const start = JSON.stringify(`${START}${serial++}/${encodeURIComponent(file)}`);
  return { ...loaded, source: `${code}\nimport ${start};${mark(file, true)}` };
}

export function initialize(given: MessagePort): void {
  port = given;
}

export function resolve(specifier: string, context: ResolveHookContext, next: NextResolve): unknown {
  if (specifier === PROBE) return { url: PROBE, importAttributes: { type: 'corejet-0:' }, shortCircuit: true };
  if (specifier.startsWith(START)) {
    linking.delete(startedBy(specifier));
    return { url: specifier, shortCircuit: true };
  }
  if (specifier.startsWith('node:') || isRequire(context)) return next(specifier, context);
  return drive(resolveVersion(specifier, context, next));
}

export function load(url: string, context: LoadHookContext, next: NextLoad): unknown {
  const madeOf = (source: string) => ({ format: 'module', source, shortCircuit: true });
  if (url === PROBE) return madeOf(++probeLoads === 1 ? `import '${PROBE}';` : '');
  if (url.startsWith(START)) return madeOf(mark(startedBy(url), false));

  const file = editable(url);
  return file && !isRequire(context) ? drive(loadMarked(url, file, context, next)) : next(url, context);
}
