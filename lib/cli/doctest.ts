import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { portable, START_DIRECTORY } from '../base/paths.ts';
import { paintFor, print, warn } from '../base/terminal.ts';
import { counted } from '../base/words.ts';
import { documentsOf } from '../doctest/documents.ts';
import { optionsOf } from '../doctest/example.ts';
import { CORRECTIONS, type Correction, update } from '../doctest/update.ts';
import { leakDetection } from '../leaks/runner-side.ts';
import { nodeOptionFlags, shellWord } from '../report/rerun.ts';
import { summaryText } from '../report/terminal/summary.ts';
import type { TestResult } from '../results/results.ts';
import { verdictOn } from '../results/verdict.ts';
import { resultsOf, styleFor } from '../runner/conclude.ts';
import { runTests } from '../runner/run-tests.ts';
import { carriedOptions } from '../settings/node-options.ts';
import { readSettings } from '../settings/settings.ts';
import { command } from './command.ts';
import { FAIL_ON_WARNING, RUNNING, SELECTING, SPLITTING, scheduleOptions } from './flags.ts';
import { interruption } from './interruption.ts';

/** Workers load story files, so the doctests go to them as one. */
function storyFileFor(call: unknown): string {
  const directory = realpathSync(mkdtempSync(join(tmpdir(), 'corejet-')));
  process.on('exit', () => rmSync(directory, { recursive: true, force: true }));
  const [file, entry] = [join(directory, 'doctests.mjs'), new URL('doctest-for-command.js', import.meta.url)];
  writeFileSync(
    file,
    `import { runDocuments } from ${JSON.stringify(entry)};\nrunDocuments(...${JSON.stringify(call)});\n`,
  );
  return file;
}

/** Rewrites the documents, and gives the tests with those that are now right as passed. */
function updated(tests: readonly TestResult[], root: string): TestResult[] {
  const corrections = new Map<TestResult, Correction[]>();
  for (const test of tests) {
    const attached = test.attachments?.find(({ name }) => name === CORRECTIONS);
    if (attached) corrections.set(test, JSON.parse(attached.content));
  }
  const left = [...new Set(Array.from(corrections.keys(), ({ file }) => file))].flatMap((file) => {
    const path = resolve(root, file);
    const own = [...corrections].flatMap(([test, some]) => (test.file === file ? some : []));
    const refused = update(path, own);
    if (own.length > refused.length)
      print(`Updated ${counted(own.length - refused.length, 'example')} in ${portable(path)}\n`);
    for (const { example, output } of refused) {
      const reason = output
        ? 'This output would not read back as output. Write it by hand.'
        : 'This example throws or cannot be checked, so it is left as it is.';
      warn(`${portable(path)}:${example.arrow?.line ?? example.line}: ${reason}`);
    }
    return refused;
  });
  const isMended = (test: TestResult) =>
    test.failures?.length === 1 && corrections.get(test)?.every((each) => !left.includes(each));
  return tests.map((test) => (isMended(test) ? { ...test, status: 'pass', failures: undefined } : test));
}

export default command({
  operands: '<files, folders or globs>',
  about: 'Runs the examples in Markdown, doc comments and text files. It writes no reports.',
  example: "corejet doctest README.md 'src/**/*.ts' --option ELLIPSIS",
  flags: {
    update: { help: 'Rewrite the expected output of the examples that fail' },
    option: { value: 'name', many: true, help: 'Turn an option on for all examples, such as ELLIPSIS' },
    name: SELECTING.name,
    workers: SPLITTING.workers,
    ...RUNNING,
    ...FAIL_ON_WARNING,
  },
  async run(operands, flags) {
    const signal = interruption();
    const settings = readSettings(flags);
    const options = flags.option?.flatMap((list) => list.split(',')) ?? [];
    optionsOf(options);
    const found = documentsOf(operands, () => START_DIRECTORY);
    const files = [storyFileFor([found, options, Boolean(flags.update)])];
    const runOptions = { ...flags, ...(await scheduleOptions(flags)) };
    const run = await runTests({ files, isAll: true, features: [leakDetection({})] }, settings, runOptions, signal);
    const tests = flags.update && !signal.aborted ? updated(run.tests, settings.root) : run.tests;
    // Examples are no scenarios, so the lock and the history have no say.
    const results = resultsOf({ ...run, tests, partial: false }, undefined, settings, {}, {});
    const style = styleFor(settings, paintFor(process.stdout));
    // One file alone might not turn it on.
    const implied = found.needsAll ? ['ALL_EXAMPLES'] : [];
    const carried = [...new Set([...implied, ...options])].map((option) => ` --option=${shellWord(option)}`).join('');
    const rerun = ({ file, name }: TestResult) =>
      `npx corejet doctest ${shellWord(style.path(file))} --name ${shellWord(name)}${carried}${nodeOptionFlags(carriedOptions(settings.node))}`;
    print(summaryText(results, { ...style, rerun, mostWarnings: Infinity }));
    return signal.aborted ? signal.reason : verdictOn(results).status;
  },
});
