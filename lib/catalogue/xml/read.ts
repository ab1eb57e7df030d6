import { XMLParser } from 'fast-xml-parser';
import { decode } from '../../base/decode.ts';
import { InputError, lineAt, quoted } from '../../base/input-error.ts';
import { suggestion } from '../../base/nearest.ts';
import { fits, type Shape } from '../../base/shape.ts';
import { WARNING_SHAPE } from '../../base/warnings.ts';
import type { StepKind } from '../../story/step.ts';
import { comparable } from '../../story/wording.ts';
import {
  type Catalogue,
  type Epic,
  type Failure,
  OUTLINE_SHAPE,
  type Scenario,
  STATUSES,
  type Step,
  type Story,
} from '../model.ts';
import { checkXml } from './check.ts';
import { unescaped } from './text.ts';

const ROOT = 'requirementscatalogue';
const ATTRIBUTES = ':@';
const TEXT = '#text';
const CDATA = '#cdata';

type Node = Record<string, unknown>;

// Everything stays text, exactly as written; references are resolved here, where CDATA can be told apart.
const OPTIONS = {
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  cdataPropName: CDATA,
  ignorePiTags: true,
  parseTagValue: false,
  trimValues: false,
  processEntities: false,
  jPath: false,
};

// The parser gathers text a character at a time, but hands the content of a stop node over in one piece.
const parser = new XMLParser({ ...OPTIONS, stopNodes: ['..given', '..when', '..then'] });
const contentParser = new XMLParser(OPTIONS);

function nameOf(node: Node): string {
  for (const key in node) if (key !== ATTRIBUTES) return key;
  return '';
}

function jsonOf(text: string, shape: Shape): unknown {
  try {
    const value: unknown = JSON.parse(text);
    return fits(value, shape) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Walks the parsed elements in document order, and so knows the line of each. */
class Reader {
  readonly #text: string;
  readonly #starts: number[];
  readonly #storyStarts = new Map<string, number>();
  #index = -1;

  constructor(text: string, starts: number[]) {
    this.#text = text;
    this.#starts = starts;
  }

  catalogue(node: Node): Catalogue {
    const epics: Epic[] = [];
    const fields = this.#fields(node, ['project', 'extractTime', 'testTime', 'warnings']);
    this.#children(node[ROOT], ROOT, ['epic'], (child) => epics.push(this.#epic(child)));
    return Object.assign(fields, { epics });
  }

  #epic(node: Node): Epic {
    const stories: Story[] = [];
    const fields = this.#fields(node, ['id', 'title']);
    this.#require(fields.id, 'epic', 'id');
    fields.title ??= '';
    this.#children(node.epic, 'epic', ['story'], (child) => stories.push(this.#story(child)));
    return Object.assign(fields, { stories }) as unknown as Epic;
  }

  #story(node: Node): Story {
    const steps: Step[] = [];
    const scenarios: Scenario[] = [];
    const fields = this.#fields(node, STORY_ATTRIBUTES);
    const id = this.#require(fields.id, 'story', 'id');
    const earlier = this.#storyStarts.get(comparable(id));
    if (earlier !== undefined) {
      this.#fail(`The story id ${quoted(id)} is already used on line ${lineAt(this.#text, earlier)}.`);
    }
    this.#storyStarts.set(comparable(id), this.#starts[this.#index]!);
    fields.title ??= '';
    const spelt = fields.attributes as Record<string, string> | undefined;
    if (spelt?.resolution !== undefined) {
      if (fields.resolution === undefined) fields.resolution = spelt.resolution;
      else spelt.requirementResolution = fields.resolution as string;
    }
    this.#children(node.story, 'story', ['given', 'when', 'then', 'scenario'], (child, name) =>
      name === 'scenario' ? scenarios.push(this.#scenario(child)) : steps.push(this.#step(child, name as StepKind)),
    );
    return Object.assign(fields, { steps, scenarios }) as unknown as Story;
  }

  #scenario(node: Node): Scenario {
    const steps: Step[] = [];
    const failures: Failure[] = [];
    const fields = this.#fields(node, SCENARIO_ATTRIBUTES);
    this.#require(fields.name, 'scenario', 'name');
    this.#children(node.scenario, 'scenario', SCENARIO_CHILDREN, (child, name) =>
      name === 'failure' ? failures.push(this.#failure(child)) : steps.push(this.#step(child, name as StepKind)),
    );
    fields.steps = steps;
    if (failures.length > 0) fields.failures = failures;
    return fields as unknown as Scenario;
  }

  #step(node: Node, kind: StepKind): Step {
    const step = this.#fields(node, STEP_ATTRIBUTES, { kind, text: '' });
    const written = ((node[kind] as Node[])[0]?.[TEXT] ?? '') as string;
    const hasMarkup = written.includes('<');
    step.text = hasMarkup ? this.#content(contentParser.parse(`<a>${written}</a>`)[0].a, kind) : unescaped(written);
    return step as unknown as Step;
  }

  #failure(node: Node): Failure {
    const fields = this.#fields(node, ['step', 'cause', 'link']);
    const stack = this.#content(node.failure, 'failure');
    return stack ? Object.assign(fields, { stack }) : fields;
  }

  /** Enters an element, and turns its attributes into fields of the model. */
  #fields(node: Node, known: readonly string[], fields: Node = {}): Node {
    this.#index++;
    const written = node[ATTRIBUTES] as Record<string, string> | undefined;
    let kept: [string, string][] | undefined;
    for (const key in written) {
      const name = key.slice(1);
      const raw = written[key]!;
      const text = unescaped(raw.includes('\n') || raw.includes('\t') ? raw.replace(/[\t\n]/g, ' ') : raw);
      const value = known.includes(name) ? this.#value(name, text) : undefined;
      if (value !== undefined) fields[FIELD_NAMES[name] ?? name] = value;
      if (value === undefined || (typeof value === 'number' && String(value) !== text)) {
        kept ??= [];
        kept.push([name, text]);
      }
    }
    if (kept) fields.attributes = Object.fromEntries(kept);
    return fields;
  }

  #value(name: string, text: string): unknown {
    switch (name) {
      case 'points':
      case 'duration':
        if (text.trim() === '') return undefined;
        if (/^\s*(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i.test(text) && Number.isFinite(Number(text))) return Number(text);
        return this.#fail(`${name}=${quoted(text)} must be a number of 0 or more, such as 3 or 0.5.`);
      case 'testStatus':
        return STATUSES.find((status) => status === text);
      case 'required':
      case 'criterion':
        return text === 'true' || undefined;
      case 'tags':
        return /^\S+( \S+)*$/.test(text) ? text.split(' ') : undefined;
      case 'table':
        return (
          jsonOf(text, [['string']]) ?? this.#fail('The attribute "table" must be JSON: an array of arrays of text.')
        );
      // Another tool's attribute of either name is kept as it is.
      case 'outline':
        return jsonOf(text, OUTLINE_SHAPE);
      case 'warnings':
        return jsonOf(text, [WARNING_SHAPE]);
      default:
        return text;
    }
  }

  #children(nodes: unknown, parent: string, allowed: string[], read: (node: Node, name: string) => unknown): void {
    for (const node of nodes as Node[]) {
      const name = nameOf(node);
      if (allowed.includes(name)) read(node, name);
      else if (name !== TEXT && name !== CDATA) {
        // Passing over it could drop a criterion, and leave its story looking complete.
        this.#index++;
        this.#fail(`<${name}> does not belong in <${parent}>. ${suggestion(name, allowed)}`);
      } else {
        const text = this.#content([node], parent).trim();
        if (text === '') continue;
        const offset = Math.max(this.#starts[this.#index]!, this.#text.indexOf(text, this.#starts[this.#index]));
        this.#fail(`The text ${quoted(text)} in <${parent}> is outside any step.`, offset);
      }
    }
  }

  #content(nodes: unknown, parent: string): string {
    let text = '';
    for (const node of nodes as Node[]) {
      if (TEXT in node) text += unescaped(node[TEXT] as string);
      else if (CDATA in node) text += (node[CDATA] as Node[])[0]?.[TEXT] ?? '';
      else {
        this.#index++;
        this.#fail(`<${parent}> holds only text, but has <${nameOf(node)}> in it. Write < as &lt;.`);
      }
    }
    return text;
  }

  #require(value: unknown, element: string, attribute: string): string {
    return typeof value === 'string' && value.trim() !== '' ? value : this.#fail(`<${element}> has no ${attribute}.`);
  }

  #fail(reason: string, offset = this.#starts[this.#index]!): never {
    throw new InputError(reason, { line: lineAt(this.#text, offset) });
  }
}

const FIELD_NAMES: Record<string, string> = {
  requirementStatus: 'status',
  requirementResolution: 'resolution',
  testStatus: 'status',
};
const STORY_ATTRIBUTES =
  'id title statement points priority requirementStatus requirementResolution link problem required warnings'.split(
    ' ',
  );
const SCENARIO_ATTRIBUTES = 'name testStatus testName duration defect reason tags criterion outline'.split(' ');
const SCENARIO_CHILDREN = ['given', 'when', 'then', 'failure'];
const STEP_ATTRIBUTES = ['duration', 'table', 'docString'];

/** Line breaks that belong to no text. The parser would make a node of each, and those are half of all nodes. */
const INDENTATION = /\n[ \t]*(?=<(?![!?]|\/(?:given|when|then|failure)))/g;

export function declaredEncoding(start: string): string {
  const encoding = /^\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']+)/.exec(start)?.[1] ?? 'utf-8';
  // If the declaration reads as single bytes, an editor has saved the file anew and left the label behind.
  return /^utf-?16/i.test(encoding) ? 'utf-8' : encoding;
}

/**
 * Reads CoreJet XML, from text or from a file's bytes. Throws an `InputError` that names the line.
 *
 * ```ts
 * > const xml = '<requirementscatalogue><epic id="E"><story id="007" points="3"/></epic></requirementscatalogue>'
 * > parseCatalogue(xml).epics[0].stories[0]
 * { id: '007', points: 3, title: '', steps: [], scenarios: [] }
 * ```
 */
export function parseCatalogue(textOrBytes: string | Uint8Array): Catalogue {
  const text = decode(textOrBytes, declaredEncoding);
  const { root, starts } = checkXml(text);
  const line = () => lineAt(text, starts[0]!);
  const name = /^<([^\s/>]+)/.exec(root)![1];
  if (name !== ROOT) throw new InputError(`The root element is <${name}>, and must be <${ROOT}>.`, { line: line() });
  let nodes: Node[];
  try {
    nodes = parser.parse(root.includes('<![CDATA[') ? root : root.replace(INDENTATION, ''));
  } catch (error) {
    throw new InputError(`The XML cannot be read: ${(error as Error).message}`, { line: line() });
  }
  return new Reader(text, starts).catalogue(nodes[0]!);
}
