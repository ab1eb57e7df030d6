import type { ScenarioChange, TestResult } from '../results/results.ts';

/** One argument, quoted for the shell that people use on this system. */
export function shellWord(text: string): string {
  if (/^[\w./:@+,=-]+$/.test(text)) return text;
  return process.platform === 'win32' ? `"${text.replaceAll('"', '""')}"` : `'${text.replaceAll("'", `'\\''`)}'`;
}

function flag(name: string, value: string): string {
  const spaced = value.trim().replace(/\s+/g, ' ');
  return `--${name}${spaced.startsWith('-') ? '=' : ' '}${shellWord(spaced)}`;
}

/** The command that accepts one lapse. */
export function acceptCommand({ story, name }: Pick<ScenarioChange, 'story' | 'name'>): string {
  const named = flag('name', name);
  return `npx corejet accept ${story.startsWith('-') ? `${named} -- ${shellWord(story)}` : `${shellWord(story)} ${named}`}`;
}

export const nodeOptionFlags = (options: readonly string[] = []): string =>
  options.map((option) => ` --node-option=${shellWord(option)}`).join('');

/**
 * The command that runs one test alone. `file` is its story file, relative to where the command is typed. `node` is
 * for a plain node:test test, which Node runs without corejet's settings.
 */
export function rerunCommand(
  test: Pick<TestResult, 'kind' | 'story' | 'name'>,
  file: string,
  node: readonly string[] = [],
): string {
  const path = shellWord(file.startsWith('-') ? `./${file}` : file);
  if (test.kind !== 'node') return `npx corejet run ${path} ${flag('story', test.story)} ${flag('name', test.name)}`;
  const pattern = `^${test.name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replaceAll('\n', '\\n')}$`;
  return `node --import corejet/register${node.map((option) => ` ${shellWord(option)}`).join('')} --test --test-name-pattern=${shellWord(pattern)} ${path}`;
}
