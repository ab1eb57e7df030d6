import { InputError } from '../base/input-error.ts';
import { command } from './command.ts';
import { interruption } from './interruption.ts';
import { misused, RUN_FLAGS, runOnce } from './run-once.ts';

export default command({
  operands: '[files, file:line, folders or globs]',
  about: 'Runs the stories on as many cores as help, matches them to the catalogue, and writes the reports.',
  example: 'corejet run stories/ --tags "not @slow" --retries 1',
  flags: {
    ...RUN_FLAGS,
    watch: { help: 'Run again after each change' },
    coverage: { help: 'Show which lines ran, and write lcov.info' },
  },
  misused,
  async run(operands, flags) {
    if (flags.watch && flags.changed) {
      throw new InputError('--changed cannot go with --watch, which runs what each change affects. Leave one out.');
    }
    const signal = interruption();
    if (!flags.watch) return (await runOnce(operands, flags, signal)).status;

    const { watch } = await import('../watch/watch.ts');
    return watch((round, stop) => runOnce(operands, flags, stop, round), flags, signal);
  },
});
