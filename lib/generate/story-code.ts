import { contentKey } from '../catalogue/difference.ts';
import type { Outline, Scenario, Step, Story } from '../catalogue/model.ts';
import { isRequired } from '../catalogue/progress.ts';
import { isCriterion, requiredSteps } from '../catalogue/requirement.ts';
import { runningOrder } from '../story/order.ts';
import { fillStep, numbered, rowNames, unnumbered } from '../story/outline.ts';
import { literal } from '../story/snippet.ts';
import { type StepText, textOf } from '../story/step.ts';
import { comparable } from '../story/wording.ts';

/** The names of one story's scenarios in code, of which no two may be the same. */
export class Names {
  readonly #taken: Set<string>;
  readonly #lastNumbers = new Map<string, number>();

  constructor(taken: readonly string[]) {
    this.#taken = new Set(taken.map(comparable));
  }

  has(name: string): boolean {
    return this.#taken.has(comparable(name));
  }

  add(name: string): void {
    this.#taken.add(comparable(name));
  }

  /** Takes the name, or else the first free number under it. Numbered scenarios are matched by their steps. */
  take(wanted: string): string {
    const stem = unnumbered(wanted);
    let number = this.#lastNumbers.get(stem) ?? 0;
    let name = wanted;
    while (this.has(name)) name = numbered(stem, ++number);

    this.#lastNumbers.set(stem, number);
    this.add(name);
    return name;
  }
}

/** A scenario as code has it: with `rows`, an outline. */
interface Template extends Pick<Scenario, 'name' | 'steps' | 'tags'> {
  readonly rows?: readonly Outline['row'][];
}

const verbatim = (steps: readonly StepText[]) => JSON.stringify(steps.map(textOf));

/** Splits scenarios into groups: neighbouring rows of one outline that have the same tags, and each other alone. */
export function outlineGroups(scenarios: readonly Scenario[]): Scenario[][] {
  const groups: Scenario[][] = [];
  let previous: string | undefined;

  for (const scenario of scenarios) {
    const { outline, tags = [] } = scenario;
    const key = outline && JSON.stringify([outline.name, tags, verbatim(outline.steps)]);
    if (key && key === previous) groups.at(-1)!.push(scenario);
    else groups.push([scenario]);
    previous = key;
  }
  return groups;
}

/**
 * The outline that gives exactly the steps of this group, if there is one, under a name that leaves each row matched.
 * `isTaken` tells of a name that the code has already. `preferred` is the name that its outline has there now.
 */
export function outlineOf(
  group: readonly Scenario[],
  isTaken: (name: string) => boolean,
  preferred?: string,
): Template | undefined {
  const { outline, tags } = group[0]!;
  if (!outline) return undefined;

  const { steps } = outline;
  const rows = group.map((scenario) => scenario.outline!.row);
  const filled = rows.map((row) => steps.map((step) => fillStep(step, row)));
  if (group.some((scenario, at) => verbatim(scenario.steps) !== verbatim(filled[at]!))) return undefined;

  const ownName = outline.name.trim() === '' ? 'Scenario' : outline.name;
  const isNumbered = ({ name }: Scenario) => name !== ownName && unnumbered(name) === ownName;
  if (steps.length === 0 || !group.every(isNumbered)) {
    const isExact = rowNames(ownName, rows).every((name, at) => name === group[at]!.name && !isTaken(name));
    return isExact ? { name: ownName, tags, steps, rows } : undefined;
  }

  // Numbered rows are matched by their steps, so any free name will do.
  let name = preferred ?? ownName;
  for (let count = 2; rowNames(name, rows).some(isTaken); count++) name = `${ownName} (${count})`;
  return { name, tags, steps, rows };
}

/** The names of the tests that a template gives. */
export const testNamesOf = ({ name, rows }: Template): string[] => (rows ? rowNames(name, rows) : [name]);

/** A longer chain would be too deep for compilers, so the story is continued in another. */
const LONGEST_CHAIN = 40;

export function stepCalls(steps: readonly Step[]): string[] {
  return steps.flatMap(({ kind, text, table, docString }, at) => [
    `.${steps[at - 1]?.kind === kind ? 'and' : kind}(${literal(text)})`,
    ...(table ? ['.table([', ...table.map((row) => `  [${row.map(literal).join(', ')}],`), '])'] : []),
    ...(docString === undefined ? [] : [`.docString(${literal(docString)})`]),
  ]);
}

function keyCode(key: string): string {
  // Written plainly, this key would set the row's prototype.
  if (key === '__proto__') return `[${literal(key)}]`;
  return /^[a-z_$][\w$]*$/i.test(key) ? key : literal(key);
}

function rowCode(row: Outline['row']): string {
  const cells = Object.entries(row).map(([key, value]) => `${keyCode(key)}: ${literal(String(value))}`);
  return `  { ${cells.join(', ')} },`;
}

export function scenarioCalls(story: Story, scenario: Template): string[] {
  const { name, tags = [], steps, rows } = scenario;
  const usableTags = tags.filter((tag) => /^[^\s,@][^\s,]*$/.test(tag));
  const isMovedBySorting =
    steps.length > 0 && contentKey(runningOrder(story.steps, steps)) !== contentKey(requiredSteps(story, scenario));

  return [
    `.scenario(${literal(name)})`,
    ...(usableTags.length > 0 ? [`.tag(${usableTags.map(literal).join(', ')})`] : []),
    ...(isMovedBySorting ? ['.asWritten()'] : []),
    ...(rows ? ['.examples([', ...rows.map(rowCode), '])'] : []),
    ...stepCalls(steps),
  ];
}

/** A builder takes no step without a text, and no table that has no rows or is ragged. */
const isWritable = ({ text, table }: Step) =>
  text.trim() !== '' && (!table || (table.length > 0 && table.every((row) => row.length === table[0]!.length)));

/** The scenarios that code can be written for. Only its name tells a criterion apart, so each is there once. */
export function writableScenarios(story: Story): Scenario[] {
  const hasWritableBackground = story.steps.every(isWritable);
  const names = new Set<string>();

  return story.scenarios.filter(isRequired).filter((scenario) => {
    const isNew = !names.has(comparable(scenario.name));
    names.add(comparable(scenario.name));
    return isCriterion(scenario) ? isNew : hasWritableBackground && scenario.steps.every(isWritable);
  });
}

/** The story's scenarios as code has them: outlines whole where that loses nothing, and no name twice. */
function templatesOf(story: Story): Template[] {
  const scenarios = writableScenarios(story);
  const names = new Names(scenarios.map(({ name }) => name));
  const written = new Set<string>();
  const isWritten = (name: string) => written.has(comparable(name));
  const templates: Template[] = [];

  for (const group of outlineGroups(scenarios)) {
    const outline = outlineOf(group, isWritten);
    for (const each of outline ? [outline] : group) {
      const template = !outline && isWritten(each.name) ? { ...each, name: names.take(each.name) } : each;
      for (const name of testNamesOf(template)) {
        written.add(comparable(name));
        names.add(name);
      }
      templates.push(template);
    }
  }
  return templates;
}

/** A story file with every step pending. A criterion is a scenario with no steps yet. */
export function storyCode(story: Story): string {
  const scenarios = templatesOf(story).map((scenario) => scenarioCalls(story, scenario));
  const background = stepCalls(story.steps.filter(isWritable));
  const start = `  story(${[story.id, story.title].filter(Boolean).map(literal).join(', ')})`;
  const block = (calls: string[]) => calls.map((call) => `\n    ${call}`).join('');

  const chains: string[] = [];
  for (let at = 0; at === 0 || at < scenarios.length; at += LONGEST_CHAIN) {
    const blocks = [background, ...scenarios.slice(at, at + LONGEST_CHAIN)];
    chains.push(`${start}${blocks.map(block).filter(Boolean).join('\n')},\n`);
  }
  return `import { run, story } from 'corejet';\n\nrun(\n${chains.join('\n')});\n`;
}

/** A file name, without its extension, that is safe on every system whatever the id. */
export function fileNameOf(id: string): string {
  const name = [...id.normalize('NFC').replace(/[^\p{L}\p{N}_]+/gu, '-')].slice(0, 50).join('').replace(/^-|-$/g, '');
  return /^(|con|prn|aux|nul|com\d|lpt\d)$/i.test(name) ? `story${name && `-${name}`}` : name;
}
