import { resolve } from 'node:path';
import { groupedBy } from '../base/grouped.ts';
import { portable } from '../base/paths.ts';
import { counted } from '../base/words.ts';
import type { Catalogue } from '../catalogue/model.ts';
import { pairsOf } from '../catalogue/pairing.ts';
import { isRequired, storiesOf } from '../catalogue/progress.ts';
import { requiredSteps } from '../catalogue/requirement.ts';
import { TRACKERS } from '../sources/trackers.ts';
import type { DefinitionInfo, TestInfo } from '../story/result.ts';
import { literal, patternCode, type Snippet, snippetsFor } from '../story/snippet.ts';
import { KINDS, type StepText } from '../story/step.ts';
import { comparable } from '../story/wording.ts';
import { writeNew } from './stories.ts';

/** A longer chain would be too deep for compilers, so the library is continued in another statement. */
const LONGEST_CHAIN = 100;

/** Definitions without closures. Givens come first, since a closure's types know only what earlier ones return. */
function definitionLines(snippets: readonly Snippet[]): string[] {
  const sorted = KINDS.flatMap((kind) => snippets.filter((snippet) => snippet.kind === kind));

  return sorted.map(({ kind, pattern }) => `  .${kind}(${patternCode(pattern)})`);
}

const runCode = (sources: readonly string[]): string =>
  `run(requirements(${sources.map(literal).join(', ')}).steps(library));`;

/** A story file that runs the requirements on a library in which everything is pending. */
function libraryCode(snippets: readonly Snippet[], sources: readonly string[]): string {
  const lines = definitionLines(snippets);
  const statements: string[] = [];

  let previous = 'steps()';
  for (let at = 0; at < lines.length; at += LONGEST_CHAIN) {
    const isLast = at + LONGEST_CHAIN >= lines.length;
    const name = isLast ? 'library' : `part${statements.length + 1}`;
    statements.push(`const ${name} = ${previous}\n${lines.slice(at, at + LONGEST_CHAIN).join('\n')};`);
    previous = name;
  }

  const imports = "import { run } from 'corejet';\nimport { requirements, steps } from 'corejet/steps';";
  return `${[imports, ...statements, runCode(sources)].join('\n\n')}\n`;
}

interface Project {
  readonly root: string;
  /** Where a new file goes. */
  readonly folder: string;
  /** The sources that the command line names. */
  readonly sources: readonly string[];
  readonly tests: readonly TestInfo[];
  readonly definitions: readonly DefinitionInfo[];
}

/** A source of the command line as `requirements()` takes it: from the root, or with `./` or `../` from its file. */
function sourceInCode(source: string, { root, folder }: Project): string {
  if (TRACKERS.has(source)) return source;
  if (source.startsWith('!')) return `!${portable(resolve(source.slice(1)), root)}`;

  const fromRoot = portable(resolve(source), root);
  if (fromRoot !== '' && !fromRoot.startsWith('..') && !TRACKERS.has(fromRoot)) return fromRoot;
  const fromFile = portable(resolve(source), folder);
  return fromFile.startsWith('../') ? fromFile : `./${fromFile}`;
}

/** The steps of each scenario that nothing runs. */
function untestedScenarios(catalogue: Catalogue, tests: readonly TestInfo[]): (readonly StepText[])[] {
  const byStory = groupedBy(tests, ({ story }) => comparable(story));

  return storiesOf(catalogue).flatMap((story) => {
    const tested = new Set(pairsOf(story, byStory.get(comparable(story.id)) ?? []).map((pair) => pair.requirement));
    return story.scenarios
      .filter((scenario) => isRequired(scenario) && scenario.steps.length > 0 && !tested.has(scenario))
      .map((scenario) => requiredSteps(story, scenario));
  });
}

/** What the libraries that are run lack. */
function missingDefinitions(tests: readonly TestInfo[], definitions: readonly DefinitionInfo[]): Snippet[] {
  const missing: StepText[] = [];
  // A pattern without parameters is also the text of a step, even if no scenario has that step today.
  const defined = definitions.filter(({ regExp }) => !regExp).map(({ pattern }) => pattern);

  for (const { steps, openSteps = [] } of tests) {
    for (const [at, step] of steps.entries()) {
      if (openSteps.some((open) => open.step === at && open.why === 'undefined')) missing.push(step);
      else defined.push(step.text);
    }
  }
  return snippetsFor(missing, defined);
}

/** Writes a library if the project runs none, and otherwise words what it lacks. Gives the paragraphs to print. */
export function generateLibrary(catalogue: Catalogue, project: Project): string[] {
  const { folder, definitions } = project;
  const tests = project.tests.filter(({ kind }) => kind === 'scenario');
  const sources = project.sources.map((source) => sourceInCode(source, project));
  const untested = untestedScenarios(catalogue, tests);
  const hasLibrary = definitions.length > 0 || tests.some(({ openSteps }) => openSteps);
  const paragraphs: string[] = [];

  const snippets = hasLibrary ? missingDefinitions(tests, definitions) : snippetsFor(untested.flat());
  const amount = counted(snippets.length, 'pending definition');
  if (snippets.length > 0 && hasLibrary) {
    paragraphs.push(`Add ${amount} to a library:\n${definitionLines(snippets).join('\n')}`);
  } else if (snippets.length > 0) {
    paragraphs.push(`Wrote ${portable(writeNew(folder, 'steps', libraryCode(snippets, sources)))}, with ${amount}.`);
  }

  // Only a library itself can tell which of their steps it defines, and a second one would define those again.
  if (hasLibrary && untested.length > 0) {
    const advice = 'Run the requirements on your libraries, and then use this command again:';
    paragraphs.push(`Nothing runs ${counted(untested.length, 'scenario')}. ${advice}\n  ${runCode(sources)}`);
  }

  const unbound = tests.filter(({ unwritten, steps, openSteps }) => unwritten && steps.length > 0 && !openSteps);
  if (unbound.length > 0) {
    const { file, line } = unbound[0]!;
    const which = `${counted(unbound.length, 'scenario')} with pending steps and no library`;
    paragraphs.push(`Left out ${which}, starting at ${portable(file)}:${line}. Name a library there, with .steps().`);
  }
  return paragraphs.length > 0 ? paragraphs : ['No step is undefined.'];
}
