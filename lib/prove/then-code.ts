import { type AnyNode, type ArrowFunctionExpression, type FunctionExpression, parseExpressionAt } from 'acorn';
import type { BuiltStep } from '../story/definition.ts';
import type { Test } from '../story/test.ts';

// What the code of a then shows, where no false value can.

const CHECKS = /\b(?:assert|expect|should|throw)/;
/** A loop that refuses any item at all is a check that there is none. */
const REFUSES_ANY = /^\{?\s*(?:throw\b|(?:\w+\.)?fail\()/;
const LOOPING_METHODS = ['forEach', 'every'];

interface Loop {
  /** What says how often it goes round. */
  readonly subject: AnyNode;
  readonly body: AnyNode;
}

/** A bound function or a method cannot be parsed. */
function parsed(code: string): ArrowFunctionExpression | FunctionExpression | undefined {
  try {
    const closure = parseExpressionAt(code, 0, { ecmaVersion: 'latest', allowImportExportEverywhere: true });
    return closure.type === 'ArrowFunctionExpression' || closure.type === 'FunctionExpression' ? closure : undefined;
  } catch {
    return undefined;
  }
}

/** The statements of a closure, or its one expression. */
function statementsOf(code: string): AnyNode[] | undefined {
  const body = parsed(code)?.body;
  if (!body) return undefined;
  return body.type === 'BlockStatement' ? body.body : [body];
}

function* descendants(node: AnyNode): Generator<AnyNode> {
  yield node;
  for (const [field, value] of Object.entries(node)) {
    // The `b` of `a.b` and of `{ b: 1 }` is no variable.
    if ((field === 'property' || field === 'key') && 'computed' in node && !node.computed) continue;
    for (const child of [value].flat()) if (typeof child?.type === 'string') yield* descendants(child);
  }
}

interface UnusedInputs {
  /** Whether the closure does not declare the argument at this index, or never mentions it again. */
  hasArgument(index: number): boolean;
  /** The keys that it takes into a variable, as in `{ docString }`, and never uses. */
  readonly keys: ReadonlySet<string>;
}

export function unusedInputsOf(code: string): UnusedInputs {
  const closure = parsed(code);
  const nodes = closure ? [...descendants(closure)] : [];
  const mentions = nodes.flatMap((node) => (node.type === 'Identifier' ? [node.name] : []));
  if (!closure || mentions.includes('arguments') || mentions.includes('eval')) {
    return { hasArgument: () => false, keys: new Set() };
  }

  const isUnused = (pattern: AnyNode): boolean => {
    if (pattern.type === 'AssignmentPattern') return isUnused(pattern.left);
    if (pattern.type === 'RestElement') return isUnused(pattern.argument);
    return pattern.type === 'Identifier' && mentions.indexOf(pattern.name) === mentions.lastIndexOf(pattern.name);
  };

  const keys = new Set<string>();
  const usedKeys = new Set<string>();
  const nameOf = (key: AnyNode) => (key.type === 'Literal' ? String(key.value) : code.slice(key.start, key.end));
  for (const node of nodes) {
    if (node.type === 'MemberExpression') usedKeys.add(nameOf(node.property));
    if (node.type !== 'ObjectPattern') continue;
    for (const part of node.properties) {
      if (part.type === 'Property') (isUnused(part.value) ? keys : usedKeys).add(nameOf(part.key));
    }
  }
  for (const key of usedKeys) keys.delete(key);

  const rest = closure.params.find(({ type }) => type === 'RestElement');
  const hasArgument = (index: number) => {
    const declared = closure.params[index] ?? rest;
    return !declared || isUnused(declared);
  };
  return { hasArgument, keys };
}

export const hasEmptyBody = (code: string): boolean => statementsOf(code)?.length === 0;

/** The loop that a statement consists of. That includes `assert.ok(list.every(…))`. */
function loopOf(node: AnyNode | null | undefined): Loop | undefined {
  switch (node?.type) {
    case 'ForOfStatement':
    case 'ForInStatement':
      return { subject: node.right, body: node.body };
    case 'ForStatement':
      return node.test ? { subject: node.test, body: node.body } : undefined;
    case 'ExpressionStatement':
      return loopOf(node.expression);
    case 'ReturnStatement':
    case 'AwaitExpression':
      return loopOf(node.argument);
    case 'ChainExpression':
      return loopOf(node.expression);
    case 'MemberExpression':
      return loopOf(node.object);
    case 'CallExpression': {
      const { callee } = node;
      const [first] = node.arguments;
      const isLoop =
        callee.type === 'MemberExpression' &&
        callee.property.type === 'Identifier' &&
        LOOPING_METHODS.includes(callee.property.name);
      if (!isLoop || !first) return loopOf(callee) ?? loopOf(first);
      return { subject: callee.object, body: first.type === 'ArrowFunctionExpression' ? first.body : first };
    }
    default:
      return undefined;
  }
}

/** For a then whose checks are all in loops: the names that lead to what they go through. */
export function namesLoopedOver(code: string): ReadonlySet<string> {
  const textOf = ({ start, end }: AnyNode) => code.slice(start, end);
  const wordsOf = (node: AnyNode): string[] => textOf(node).match(/[\w$]+/g) ?? [];
  const statements = statementsOf(code) ?? [];

  const checksOutsideLoops = statements.some((statement) => !loopOf(statement) && CHECKS.test(textOf(statement)));
  if (checksOutsideLoops || !loopOf(statements.at(-1))) return new Set();

  const loops = statements.flatMap((each) => loopOf(each) ?? []).filter(({ body }) => !REFUSES_ANY.test(textOf(body)));
  const names = new Set(loops.flatMap(({ subject }) => wordsOf(subject)));

  // After `const users = await reply.json()`, a loop over `users` is one over what `json` gave.
  const variables = statements.flatMap((each) => (each.type === 'VariableDeclaration' ? each.declarations : []));
  for (const { id, init } of variables.toReversed()) {
    if (!init || !wordsOf(id).some((name) => names.has(name))) continue;
    for (const name of wordsOf(init)) names.add(name);
  }
  return names;
}

/** What a then's text and code say of the values that it cares about. */
export interface Hints {
  readonly code: string;
  /** The words in its code. */
  readonly names: ReadonlySet<string>;
  readonly texts: readonly string[];
  readonly numbers: readonly number[];
  /** What the scenario's other steps have in quotes. */
  readonly neighbours: readonly string[];
  /** The columns of the scenario's row of examples. */
  readonly examples: readonly string[];
}

const MOST = 6;
const QUOTED = /(["'`])((?:\\.|(?!\1)[^\\])*)\1/g;
const PATTERN = /[(,!&|=>]\s*\/((?:\\.|[^\\/\n])+)\/[a-z]*/g;
const NUMBER = /(?<![\w$.])-?(?:\d+\.?\d*|\.\d+)(?:e\d+)?/g;

const found = (text: string, pattern: RegExp, group = 0) => Array.from(text.matchAll(pattern), (it) => it[group]!);

const firstFew = <Value>(values: Value[]) => [...new Set(values)].slice(0, MOST);

/** A text that a simple pattern matches. */
const exampleOf = (pattern: string) =>
  pattern
    .split('|')[0]!
    .replace(/\\([dsw])(?:\{(\d+),?\d*\})?/g, (_, kind, times = 1) => (kind === 's' ? ' ' : '1').repeat(times))
    .replace(/\\b|\\(.)|[\^$()?*+]/g, '$1');

export const codeOf = ({ closure, origin }: BuiltStep): string => String(origin?.definition.closure ?? closure);

export function hintsOf({ steps, row = {} }: Test, step: BuiltStep, parameters: readonly unknown[]): Hints {
  const inputs = [...(step.table?.flat() ?? []), ...parameters, ...Object.values(row)];
  const { text } = step;
  const code = codeOf(step);
  const texts = [
    ...found(code, QUOTED, 2).map((quoted) => quoted.replaceAll('\\n', '\n').replace(/\\(.)/g, '$1')),
    ...found(code, PATTERN, 1).map(exampleOf),
    ...inputs.filter((input) => typeof input === 'string'),
    ...found(text, QUOTED, 2),
  ];
  const numbers = [...found(code, NUMBER), ...found(text, NUMBER)].map(Number);

  return {
    code,
    names: new Set(found(code, /[\w$]+/g)),
    texts: firstFew(texts.filter(Boolean)),
    numbers: firstFew([...inputs.filter((input) => typeof input === 'number'), ...numbers]),
    neighbours: firstFew(steps.flatMap((other) => (other === step ? [] : found(other.text, QUOTED, 2)))),
    examples: Object.keys(row),
  };
}
