// Reads from a module's code what its evaluation may leave behind.
import { createRequire } from 'node:module';
import type { AnyNode, Program } from 'acorn';

export interface TopLevel {
  /** Whether it may hold something that a test can change. */
  hasState: boolean;
  /** Whether it assigns to a global, or to something of a package, or calls a package for the effect. */
  reachesOut: boolean;
  /** The imports that it assigns to or calls for the effect, as when it registers a handler. */
  readonly writesTo: string[];
  /** The imports that it calls for a value, which may register something as well. */
  readonly calls: string[];
  /** What it imports without taking anything from it. */
  readonly bareImports: string[];
}

const COREJET = /^corejet(\/|$)/;

/** The calls of these leave nothing in the process, or nothing that is not noticed as it happens. */
const HARMLESS = /^(corejet(\/|$)|node:(?!test)|(fs|assert)(\/|$))/;

const PRIMITIVE_MAKERS = new Set(['Symbol', 'String', 'Number', 'Boolean', 'BigInt', 'Math', 'require']);

/** What esbuild adds. */
const isHelper = (name: string | undefined) => /^__[a-z]\w+$/.test(name ?? '');

/** The name that a chain of calls and properties starts with. */
function rootOf(node: AnyNode): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'MemberExpression') return rootOf(node.object);
  if (node.type === 'CallExpression') return rootOf(node.callee);
  return node.type === 'ChainExpression' ? rootOf(node.expression) : undefined;
}

function childrenOf(node: AnyNode): AnyNode[] {
  return Object.values(node)
    .flat()
    .filter((value) => typeof value?.type === 'string');
}

class Reader {
  readonly found: TopLevel = { hasState: false, reachesOut: false, writesTo: [], calls: [], bareImports: [] };
  readonly #imported = new Map<string | undefined, string>();
  readonly #declared = new Set<string | undefined>();
  readonly #isUsers: (specifier: string) => boolean;

  constructor(program: Program, isUsers: (specifier: string) => boolean) {
    this.#isUsers = isUsers;
    for (const node of program.body) {
      if (node.type !== 'ImportDeclaration') continue;
      const specifier = String(node.source.value);
      if (node.specifiers.length === 0) this.found.bareImports.push(specifier);
      for (const { local } of node.specifiers) this.#imported.set(local.name, specifier);
    }
    this.#read(program);
  }

  /** Reads all that runs at load, which leaves out the bodies of functions. */
  #read(node: AnyNode): void {
    if (node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') this.#declared.add(node.id?.name);
    if (node.type.includes('Function')) return;

    if (node.type === 'VariableDeclaration') {
      for (const { id, init } of node.declarations) {
        const name = rootOf(id);
        const isConstant = node.kind === 'const' || name?.endsWith('_default');
        this.#declared.add(name);
        if (!isHelper(name) && !(isConstant && (!init || this.#isPlain(init)))) this.found.hasState = true;
        if (init) this.#noteCall(init);
      }
    } else if (node.type === 'ExportDefaultDeclaration') this.found.hasState ||= !this.#isPlain(node.declaration);
    else if (node.type === 'PropertyDefinition') this.found.hasState ||= node.static;
    else if (node.type === 'ExpressionStatement') this.#readEffect(node.expression);

    for (const child of childrenOf(node)) this.#read(child);
  }

  /** Reads an expression whose value is thrown away. */
  #readEffect(node: AnyNode): void {
    if (node.type === 'AssignmentExpression') {
      const isExport = /^(module|exports)$/.test(rootOf(node.left) ?? '');
      if (isExport) this.found.hasState ||= !this.#isPlainArgument(node.right);
      else this.#noteWrite(node.left);
    } else if (node.type === 'UpdateExpression') this.#noteWrite(node.argument);
    else if (node.type === 'UnaryExpression' && node.operator === 'delete') this.#noteWrite(node.argument);
    else if (node.type === 'CallExpression') this.#readCall(node);
    else if (!node.type.includes('Function')) for (const child of childrenOf(node)) this.#readEffect(child);
  }

  #readCall(call: Extract<AnyNode, { type: 'CallExpression' }>): void {
    const root = rootOf(call);
    const specifier = this.#imported.get(root);
    const [first] = call.arguments;
    if (isHelper(root) || root === 'console') return;

    if (specifier && COREJET.test(specifier)) this.found.hasState ||= !this.#isPlain(call);
    else if (specifier && HARMLESS.test(specifier)) return;
    else if (first && (root === 'Object' || root === 'Reflect')) this.#noteWrite(first);
    else {
      if (specifier) this.#noteWrite(call);
      // A function that is only told something, as a log is, makes nothing that lasts.
      this.found.hasState ||= !first || !call.arguments.every((each) => this.#isPlain(each));
    }
  }

  #noteCall(value: AnyNode): void {
    const call = value.type === 'AwaitExpression' ? value.argument : value;
    const specifier = call.type === 'CallExpression' && this.#imported.get(rootOf(call));
    if (specifier && this.#isUsers(specifier)) this.found.calls.push(specifier);
  }

  #noteWrite(target: AnyNode): void {
    const root = rootOf(target);
    const specifier = this.#imported.get(root);
    if (specifier && this.#isUsers(specifier)) this.found.writesTo.push(specifier);
    else if (root === undefined || this.#declared.has(root)) this.found.hasState = true;
    else this.found.reachesOut = true;
  }

  /** Whether the value is no new object that could be changed. corejet's builders cannot be. */
  #isPlain(node: AnyNode): boolean {
    switch (node.type) {
      case 'Literal':
        return !/[gy]/.test(node.regex?.flags ?? '');
      case 'MemberExpression':
        return this.#isPlain(node.object);
      case 'ConditionalExpression':
      case 'LogicalExpression':
      case 'ChainExpression':
      case 'SpreadElement':
        return childrenOf(node).every((child) => this.#isPlain(child));
      case 'CallExpression':
        return this.#isPlainCall(node);
      default:
        return /Function|Class|^(Identifier|MetaProperty|TemplateLiteral|(Unary|Binary)Expression)$/.test(node.type);
    }
  }

  #isPlainCall(call: Extract<AnyNode, { type: 'CallExpression' }>): boolean {
    const root = rootOf(call) ?? '';
    const isKnown = root === '__name' || PRIMITIVE_MAKERS.has(root) || COREJET.test(this.#imported.get(root) ?? '');
    return isKnown && this.#isPlain(call.callee) && call.arguments.every((each) => this.#isPlainArgument(each));
  }

  /** Lists of bases and objects of options are only read. */
  #isPlainArgument(node: AnyNode): boolean {
    if (node.type === 'Property') return this.#isPlain(node.value);
    const isList = node.type === 'ArrayExpression' || node.type === 'ObjectExpression';
    return isList ? childrenOf(node).every((child) => this.#isPlainArgument(child)) : this.#isPlain(node);
  }
}

/** `isUsers` tells the imports of the user's own files from those of packages. */
export function readTopLevel(code: string, isUsers: (specifier: string) => boolean): TopLevel {
  const { parse } = createRequire(import.meta.url)('acorn') as typeof import('acorn');
  try {
    return new Reader(parse(code, { ecmaVersion: 'latest', sourceType: 'module' }), isUsers).found;
  } catch {
    return { hasState: true, reachesOut: false, writesTo: [], calls: [], bareImports: [] };
  }
}
