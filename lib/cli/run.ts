import { randomInt } from 'node:crypto';
import { command, wholeFrom } from './command.ts';
import { CATALOGUE, HISTORY, OUT, SELECTING, SPLITTING, STRICT } from './flags.ts';
import { interruption } from './interruption.ts';
import { runOnce } from './run-once.ts';

export const RUN_FLAGS = {
  ...SELECTING,
  failed: { help: 'Only the tests that failed in the last results' },
  ...SPLITTING,
  'fail-fast': { help: 'Start no test after the first failure' },
  shuffle: {
    value: 'seed',
    number: wholeFrom(0),
    alone: () => String(randomInt(1_000_000)),
    help: 'Run in a random order, which the same whole number repeats',
  },
  repeat: { value: 'n', number: wholeFrom(1), help: 'Run each test n times, 1 or more; one failure fails it' },
  retries: { value: 'n', number: wholeFrom(0), help: 'Try a failed test up to n more times; a pass is then flaky' },
  timeout: { value: 'ms', number: wholeFrom(1), help: 'The time limit of a test that sets none, in milliseconds' },
  ...STRICT,
  'fail-on-leak': { help: 'Fail if a test or layer leaves something changed or open' },
  verbose: { help: 'Show every test, and all that it prints' },
  watch: { help: 'Run again whenever a file changes' },
  coverage: { help: 'Show which lines ran, and write lcov.info' },
  ...CATALOGUE,
  ...OUT,
  ...HISTORY,
} as const;

export default command({
  operands: '[files, folders or globs]',
  about: 'Runs the stories on as many cores as help, matches them to the catalogue, and writes the reports.',
  example: 'corejet run stories/ --tags "not @slow" --retries 1',
  flags: RUN_FLAGS,
  async run(operands, flags) {
    const signal = interruption();
    const once = () => runOnce(operands, flags, signal);
    return flags.watch ? (await import('./watch.ts')).watch(once, flags, signal) : once();
  },
});
