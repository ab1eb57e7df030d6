import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Literal, type ObjectExpression, type Property, parseExpressionAt } from 'acorn';
import { replaceFiles } from '../base/atomic-files.ts';
import { InputError } from '../base/input-error.ts';
import { readFile } from '../base/input-files.ts';
import { parseJson } from '../base/json.ts';
import { isPlainObject } from '../base/shape.ts';

interface Content {
  readonly scripts?: Readonly<Record<string, string>>;
  readonly dependencies?: object;
  readonly devDependencies?: object;
  readonly corejet?: { readonly catalogue?: string | string[]; readonly [setting: string]: unknown };
}

/** The nearest folder with a package.json. One outside the repository belongs to another project. */
export function projectAround(folder: string): string | undefined {
  if (existsSync(join(folder, 'package.json'))) return folder;
  if (existsSync(join(folder, '.git')) || dirname(folder) === folder) return undefined;
  return projectAround(dirname(folder));
}

export function createManifest(root: string): void {
  replaceFiles([[join(root, 'package.json'), '{\n  "private": true\n}\n']]);
}

function textOf(bytes: Buffer): string {
  const content = parseJson(bytes);
  if (!isPlainObject(content)) throw new InputError('It must hold an object.');
  if ('scripts' in content && !isPlainObject(content.scripts)) throw new InputError('"scripts" must be an object.');

  const text = bytes.toString();
  if (text.includes('\0') || !Buffer.from(text).equals(bytes)) throw new InputError('Save it as UTF-8, as npm needs.');
  return text;
}

/** A package.json that can only be added to. */
export class Manifest {
  /** What it held when it was read. */
  readonly content: Content;
  readonly #path: string;
  readonly #added: string[] = [];
  #text: string;

  constructor(root: string) {
    this.#path = join(root, 'package.json');
    this.#text = readFile(this.#path, textOf);
    this.content = parseJson(Buffer.from(this.#text)) as Content;
  }

  /** Does nothing if the key is there. */
  add(section: 'scripts' | 'corejet', key: string, value: unknown): void {
    if (Object.hasOwn(this.content[section] ?? {}, key)) return;
    this.#text = withEntry(this.#text, section, key, value);
    this.#added.push(`${section}.${key}: ${JSON.stringify(value)}`);
  }

  /** Gives what was added, a line for each key. */
  save(): readonly string[] {
    if (this.#added.length > 0) replaceFiles([[this.#path, this.#text]]);
    return this.#added;
  }
}

const propertiesOf = (object: ObjectExpression) => object.properties as Property[];

const propertyOf = (object: ObjectExpression, key: string) =>
  propertiesOf(object).findLast((property) => (property.key as Literal).value === key);

/** Puts a member at the end of an object that is `depth` levels deep, in the layout of the text around it. */
function withMember(text: string, object: ObjectExpression, depth: number, key: string, value: unknown): string {
  const lineEnd = /\r?\n/.exec(text)?.[0] ?? '\n';
  const unit = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const last = propertiesOf(object).at(-1);

  // An empty object shows no layout, so the whole file decides.
  const sample = last ? text.slice(object.start, object.end) : text.trim();
  const isOneLine = !sample.includes('\n') && /"/.test(sample);
  const space = /":\s/.test(sample) ? ' ' : '';
  const lineAt = (level: number) => lineEnd + unit.repeat(level);

  const member = isOneLine
    ? `${last ? space : ''}${JSON.stringify(key)}:${space}${JSON.stringify(value)}`
    : `\n${JSON.stringify(key)}: ${JSON.stringify(value, null, unit)}`.replaceAll('\n', lineAt(depth));

  if (last) return `${text.slice(0, last.end)},${member}${text.slice(last.end)}`;
  return `${text.slice(0, object.start + 1)}${member}${isOneLine ? '' : lineAt(depth - 1)}${text.slice(object.end - 1)}`;
}

/** Adds a new key to a section of a JSON object, and the section if there is none. All that is there stays as written. */
export function withEntry(text: string, section: string, key: string, value: unknown): string {
  const whole = parseExpressionAt(text, 0, { ecmaVersion: 'latest' }) as ObjectExpression;
  const existing = propertyOf(whole, section);

  if (existing) return withMember(text, existing.value as ObjectExpression, 2, key, value);
  return withMember(text, whole, 1, section, { [key]: value });
}
