import { portable } from '../base/paths.ts';
import type { Resources } from '../layer/definition.ts';
import type { Tools } from '../story/definition.ts';
import { indented } from '../story/failure.ts';
import { checkArrow, checkPrompt, type Mismatch } from './check-example.ts';
import type { Normalise } from './checker.ts';
import type { Document } from './documents.ts';
import type { Example, ExampleGroup, Options } from './example.ts';
import { type Outcome, outcomeOf, uncaught } from './outcome.ts';
import { Scope } from './scope.ts';
import { CORRECTIONS, type Correction } from './update.ts';

export interface RunOptions {
  readonly options: Options;
  readonly normalise: Normalise;
  readonly globals: Resources;
  /** Whether to attach what the failing examples gave, for `--update`. */
  readonly correcting?: boolean;
}

interface FailedExample extends Mismatch {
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
  return outcome.thrown && { message: uncaught(outcome.thrown.error) };
}

const lineOf = ({ arrow, line }: Example) => arrow?.line ?? line;

function codeOf({ source, hasPrompt }: Example): string {
  const lines = hasPrompt ? source.map((each, at) => `${at === 0 ? '>' : '...'} ${each}`) : source.slice(-MOST_LINES);
  return indented(lines.join('\n'), '    ');
}

function failureOf(failures: readonly FailedExample[], { file }: Document, heading: string): Error {
  const shown = failures.filter(({ isQuiet }) => !isQuiet);
  const blocks = shown.map(
    ({ example, message }) => `${portable(file)}:${lineOf(example)}\n${codeOf(example)}\n${message}`,
  );
  const error = new Error([heading, ...blocks].join('\n\n'));
  const frames = shown.flatMap((failure) =>
    failure.frames.length > 0 ? failure.frames : `    at ${file}:${lineOf(failure.example)}:1`,
  );
  error.stack = [`Error: ${error.message}`, ...frames].join('\n');
  return error;
}

/** Runs the examples of one test in one scope, all of them, and then throws if any has failed. */
export async function runExamples(
  { examples }: ExampleGroup,
  document: Document,
  runOptions: RunOptions,
  context: Resources,
  tools: Tools,
): Promise<void> {
  const { normalise } = runOptions;
  const optionsFor = (example: Example) => ({ ...runOptions.options, ...example.options });
  const wanted = examples.filter((example) => !optionsFor(example).SKIP);
  const checked = wanted.filter(({ hasPrompt, arrow }) => hasPrompt || arrow);
  if (checked.length === 0) tools.skip('all its examples are marked SKIP');
  const scope = new Scope(document.file, { ...context, ...runOptions.globals });
  if (document.isModule) await scope.addExports();
  const failures: FailedExample[] = [];
  let current: Example | undefined;
  tools.defer(() => {
    if (!current || tools.signal.reason?.name !== 'TimeoutError') return;
    throw failureOf(
      [...failures, { example: current, frames: [], message: 'It did not finish.' }],
      document,
      'Time ran out.',
    );
  });
  for (const example of wanted) {
    tools.signal.throwIfAborted();
    current = example;
    const options = optionsFor(example);
    const isQuiet = options.REPORT_ONLY_FIRST_FAILURE && failures.length > 0;
    if (example.fault) {
      failures.push({ example, frames: [], message: example.fault, isQuiet });
      continue;
    }

    const outcome = await outcomeOf(example, scope, tools);
    if (example.hasPrompt && !outcome.thrown) scope.remember(outcome.value);
    const mismatch = check(example, outcome, options, normalise);
    if (mismatch) failures.push({ ...mismatch, example, frames: outcome.thrown?.frames ?? [], isQuiet });
  }
  current = undefined;
  if (failures.length === 0) return;
  const corrections = failures.map(({ example, output, isArrow }): Correction => ({ example, output, isArrow }));
  if (runOptions.correcting) tools.attach(CORRECTIONS, corrections);
  const total = new Set([...checked, ...failures.map(({ example }) => example)]).size;
  throw failureOf(failures, document, `${failures.length} of ${total} examples failed.`);
}
