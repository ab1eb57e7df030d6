import { portable } from '../base/paths.ts';
import type { Resources } from '../layer/definition.ts';
import type { Tools } from '../story/definition.ts';
import { indented } from '../story/failure.ts';
import { checkArrow, checkPrompt, type Mismatch } from './check-example.ts';
import type { Normalise } from './checker.ts';
import type { Document } from './documents.ts';
import type { Example, Exercise, Options } from './example.ts';
import { type Outcome, outcomeOf, uncaught } from './outcome.ts';
import { Scope } from './scope.ts';
import { CORRECTIONS, type Correction } from './update.ts';

export interface Manner {
  readonly options: Options;
  readonly normalise: Normalise;
  readonly globals: Resources;
  /** Whether to attach what the failing examples gave, for `--update`. */
  readonly correcting?: boolean;
}

interface Miss extends Mismatch {
  readonly example: Example;
  readonly frames: readonly string[];
  readonly isQuiet?: boolean;
}

/** How much of the code before an arrow a failure shows. */
const MOST_LINES = 8;

function check(example: Example, outcome: Outcome, options: Options, normalise: Normalise): Mismatch | undefined {
  const { arrow, hasPrompt, expected, source } = example;
  if (arrow) {
    const mismatch = checkArrow(arrow, outcome, options, normalise);
    if (mismatch || expected.length === 0) return mismatch;

    // The REPL shows nothing for a declaration, though an arrow has its value.
    const isDeclaration = /^(const|let|var)\b/.test(source[0]!);
    return checkPrompt(example, isDeclaration ? { ...outcome, value: undefined } : outcome, options, normalise);
  }

  if (hasPrompt) return checkPrompt(example, outcome, options, normalise);
  // Code without a prompt or an arrow only has to run.
  return outcome.thrown && { told: uncaught(outcome.thrown.error) };
}

const lineOf = ({ arrow, line }: Example) => arrow?.line ?? line;

function codeOf({ source, hasPrompt }: Example): string {
  const lines = hasPrompt ? source.map((each, at) => `${at === 0 ? '>' : '...'} ${each}`) : source.slice(-MOST_LINES);
  return indented(lines.join('\n'), '    ');
}

function failureOf(misses: readonly Miss[], { file }: Document, heading: string): Error {
  const told = misses.filter(({ isQuiet }) => !isQuiet);
  const blocks = told.map(
    ({ example, told: text }) => `${portable(file)}:${lineOf(example)}\n${codeOf(example)}\n${text}`,
  );
  const error = new Error([heading, ...blocks].join('\n\n'));
  const frames = told.flatMap((miss) =>
    miss.frames.length > 0 ? miss.frames : `    at ${file}:${lineOf(miss.example)}:1`,
  );
  error.stack = [`Error: ${error.message}`, ...frames].join('\n');
  return error;
}

/** Runs the examples of one test in one scope, all of them, and then throws if any has failed. */
export async function perform(
  { examples }: Exercise,
  document: Document,
  manner: Manner,
  context: Resources,
  tools: Tools,
): Promise<void> {
  const { normalise } = manner;
  const optionsFor = (example: Example) => ({ ...manner.options, ...example.options });
  const wanted = examples.filter((example) => !optionsFor(example).SKIP);
  const checked = wanted.filter(({ hasPrompt, arrow }) => hasPrompt || arrow);
  if (checked.length === 0) tools.skip('all its examples are marked SKIP');
  const scope = new Scope(document.file, { ...context, ...manner.globals });
  if (document.isModule) await scope.addExports();
  const misses: Miss[] = [];
  let current: Example | undefined;
  tools.defer(() => {
    if (!current || tools.signal.reason?.name !== 'TimeoutError') return;
    throw failureOf(
      [...misses, { example: current, frames: [], told: 'It did not finish.' }],
      document,
      'Time ran out.',
    );
  });
  for (const example of wanted) {
    tools.signal.throwIfAborted();
    current = example;
    const options = optionsFor(example);
    const isQuiet = options.REPORT_ONLY_FIRST_FAILURE && misses.length > 0;
    if (example.fault) {
      misses.push({ example, frames: [], told: example.fault, isQuiet });
      continue;
    }

    const outcome = await outcomeOf(example, scope, tools);
    if (example.hasPrompt && !outcome.thrown) scope.remember(outcome.value);
    const mismatch = check(example, outcome, options, normalise);
    if (mismatch) misses.push({ ...mismatch, example, frames: outcome.thrown?.frames ?? [], isQuiet });
  }
  current = undefined;
  if (misses.length === 0) return;
  const corrections = misses.map(({ example, output, isArrow }): Correction => ({ example, output, isArrow }));
  if (manner.correcting) tools.attach(CORRECTIONS, corrections);
  const total = new Set([...checked, ...misses.map(({ example }) => example)]).size;
  throw failureOf(misses, document, `${misses.length} of ${total} examples failed.`);
}
