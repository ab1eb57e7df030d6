import { mistake } from '../base/mistake.ts';
import { isThenable } from '../base/time-limit.ts';
import { warnAt } from '../base/warnings.ts';
import { overlaid } from '../layer/context.ts';
import { asksToSkip } from '../layer/scope.ts';
import type { BuiltStep, Closure, ParameterChange, Tools } from '../story/definition.ts';
import type { Location } from '../story/location.ts';
import type { Match } from './matcher.ts';

/** Gives tools that note whether the step's table or doc string is read. */
function watchData(tools: Tools): { tools: Tools; wasRead: boolean } {
  const get = (_: Tools, key: string | symbol) => {
    if (key === 'table' || key === 'records' || key === 'docString') watch.wasRead = true;
    return Reflect.get(tools, key);
  };
  const watch = { tools: new Proxy(tools, { get }), wasRead: false };
  return watch;
}

function warnOfUnread({ table }: BuiltStep, definedAt: Location): void {
  const data = table ? 'table' : 'doc string';
  warnAt(definedAt, `This definition did not read its step's ${data}, so the step passes whatever that says.`);
}

const unchanged: ParameterChange = (same) => same;

function closureOf(written: BuiltStep, match: Match, change: ParameterChange = unchanged): Closure | undefined {
  const { kind, closure, location } = match.definition;
  if (!closure) return undefined;

  const call: Closure = (context, tools) => {
    const parameters = match.parameters();
    if (!parameters.some(isThenable)) return closure(context, ...parameters.map(change), tools);

    return Promise.all(parameters).then((values) => {
      // Time may have run out meanwhile, and the tear-downs begun.
      tools.signal.throwIfAborted();
      return closure(context, ...values.map(change), tools);
    });
  };
  const isCheck = kind === 'then' || written.kind === 'then';
  const hasData = written.table !== undefined || written.docString !== undefined;

  return (context, tools) => {
    const data = hasData ? watchData(tools) : undefined;
    const ended = (returned: unknown) => {
      if (returned === false && isCheck) throw mistake('The step returned false.');
      if (asksToSkip(returned)) tools.skip(`its definition returned "${returned}"`);
      if (data && !data.wasRead) warnOfUnread(written, location);
      return returned;
    };

    const returned = call(context, data?.tools ?? tools);
    return isThenable(returned) ? Promise.resolve(returned).then(ended) : ended(returned);
  };
}

/** A step with the closure of the one definition that matches it. */
export function boundStep(written: BuiltStep, match: Match): BuiltStep {
  const { definition, unmatched } = match;
  return overlaid(written, {
    closure: closureOf(written, match),
    definedAt: definition.location,
    unprovable: written.unprovable ?? definition.unprovable,
    origin: {
      written,
      definition,
      unmatched,
      closureWith: (change: ParameterChange) => closureOf(written, match, change),
    },
  });
}
