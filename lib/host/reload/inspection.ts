// Asks V8's inspector what JavaScript cannot tell of a function. It opens no port.
import type { Runtime, Session } from 'node:inspector';

const TRAY = 'corejet.inspected';

interface Scope {
  readonly description: string;
  readonly object: object;
}

let session: Session | undefined;

/** A session in the same thread answers before `post()` returns. */
function ask<Answer>(method: string, parameters: object): Answer {
  if (!session) {
    session = new (process.getBuiltinModule('node:inspector').Session)();
    session.connect();
  }

  let answer: unknown;
  session.post(method, parameters, (error, given) => {
    answer = error ?? given;
  });
  if (answer instanceof Error) throw answer;
  return answer as Answer;
}

/** Gives `use` one of V8's own properties of a function. The inspector reaches our values only through a global. */
function withInternal<Result>(closure: object, name: string, use: (found: Runtime.RemoteObject) => Result) {
  if (!process.features.inspector) return undefined;

  Reflect.set(globalThis, Symbol.for(TRAY), closure);
  try {
    const expression = `globalThis[Symbol.for('${TRAY}')]`;
    const { result } = ask<Runtime.EvaluateReturnType>('Runtime.evaluate', { expression, objectGroup: TRAY });
    const { internalProperties } = ask<Runtime.GetPropertiesReturnType>('Runtime.getProperties', {
      objectId: result.objectId,
      ownProperties: true,
    });
    const found = internalProperties?.find((property) => property.name === name)?.value;
    return found && use(found);
  } finally {
    Reflect.deleteProperty(globalThis, Symbol.for(TRAY));
    ask('Runtime.releaseObjectGroup', { objectGroup: TRAY });
  }
}

const scripts = new WeakMap<object, string | undefined>();

/** The id of the script that a function is written in. Each version of a module has its own. */
export function scriptOf(closure: object): string | undefined {
  if (!scripts.has(closure)) {
    scripts.set(
      closure,
      withInternal(closure, '[[FunctionLocation]]', ({ value }) => value.scriptId),
    );
  }
  return scripts.get(closure);
}

/** The scopes whose variables a function can use, innermost first. */
function scopesOf(closure: object): Scope[] {
  const scopes = withInternal(closure, '[[Scopes]]', ({ objectId }) => {
    const functionDeclaration = `function () { globalThis[Symbol.for('${TRAY}')] = this; }`;
    ask('Runtime.callFunctionOn', { objectId, functionDeclaration });
    return Array.from<Scope>(Reflect.get(globalThis, Symbol.for(TRAY)));
  });
  return scopes ?? [];
}

/** The variables of the module that a function is written in, exported or not, as the fields of an object. */
export const moduleVariablesOf = (closure: object): object | undefined =>
  scopesOf(closure).find(({ description }) => description === 'Module')?.object;

/** The variables of the function or block that has made a function, if one has. */
export function enclosedBy(closure: object): object | undefined {
  const [innermost] = scopesOf(closure);
  return innermost && /^(Closure|Block)/.test(innermost.description) ? innermost.object : undefined;
}
