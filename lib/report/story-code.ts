import type { Scenario, Step, Story } from '../catalogue/model.ts';
import { isRequired } from '../catalogue/progress.ts';
import { comparable } from '../story/wording.ts';

/** A longer chain would be too deep for compilers, so the story is continued in another. */
const LONGEST_CHAIN = 40;

const escapedUnit = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Text as a string literal. Characters that cannot be seen are spelt out. */
function literal(text: string): string {
  const json = JSON.stringify(text).replace(/[\p{Cf}\p{Zl}\p{Zp}\x7f-\xa0]/gu, (found) =>
    found.replace(/[\s\S]/g, escapedUnit),
  );
  if (text.includes("'") && !text.includes('"')) return json;
  return `'${json.slice(1, -1).replace(/\\.|'/g, (found) => (found === '\\"' ? '"' : found === "'" ? "\\'" : found))}'`;
}

export function stepCalls(steps: readonly Step[]): string[] {
  return steps.flatMap(({ kind, text, table, docString }, at) => [
    `.${steps[at - 1]?.kind === kind ? 'and' : kind}(${literal(text)})`,
    ...(table ? ['.table([', ...table.map((row) => `  [${row.map(literal).join(', ')}],`), '])'] : []),
    ...(docString === undefined ? [] : [`.docString(${literal(docString)})`]),
  ]);
}

export function scenarioCalls({ name, tags = [], steps }: Scenario): string[] {
  const usable = tags.filter((tag) => /^[^\s,@][^\s,]*$/.test(tag));
  const tagged = usable.length > 0 ? [`.tag(${usable.map(literal).join(', ')})`] : [];
  return [`.scenario(${literal(name)})`, ...tagged, ...stepCalls(steps)];
}

/** A builder takes no step without a text, and no table that is empty or ragged. */
const isWritable = ({ text, table }: Step) =>
  text.trim() !== '' &&
  (!table || (table.length > 0 && table.every((row) => row.length > 0 && row.length === table[0]!.length)));

/** The scenarios that code can be written for, each name once. */
export function writableScenarios(story: Story): Scenario[] {
  const names = new Set<string>();
  return story.scenarios.filter((scenario) => {
    const isNew = !names.has(comparable(scenario.name));
    names.add(comparable(scenario.name));
    return isNew && isRequired(scenario) && story.steps.every(isWritable) && scenario.steps.every(isWritable);
  });
}

/** A story file with every step pending. */
export function storyCode(story: Story): string {
  const scenarios = writableScenarios(story);
  const start = `  story(${[story.id, story.title].filter(Boolean).map(literal).join(', ')})`;
  const block = (calls: string[]) => calls.map((call) => `\n    ${call}`).join('');
  const chains: string[] = [];
  for (let at = 0; at === 0 || at < scenarios.length; at += LONGEST_CHAIN) {
    const blocks = [
      stepCalls(story.steps.filter(isWritable)),
      ...scenarios.slice(at, at + LONGEST_CHAIN).map(scenarioCalls),
    ];
    chains.push(`${start}${blocks.map(block).filter(Boolean).join('\n')},\n`);
  }
  return `import { run, story } from 'corejet';\n\nrun(\n${chains.join('\n')});\n`;
}

/** A file name, without its extension, that is safe on every system whatever the id. */
export function fileNameOf(id: string): string {
  const name = [...id.normalize('NFC').replace(/[^\p{L}\p{N}_]+/gu, '-')].slice(0, 50).join('').replace(/^-|-$/g, '');
  return /^(|con|prn|aux|nul|com\d|lpt\d)$/i.test(name) ? `story${name && `-${name}`}` : name;
}
