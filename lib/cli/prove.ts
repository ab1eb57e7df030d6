import { jsonWithoutCommands, print } from '../base/terminal.ts';
import { proofSummaryOf, scenarioProofs } from '../results/proof.ts';
import { command } from './command.ts';
import { interruption } from './interruption.ts';
import { misused, RUN_FLAGS, runOnce } from './run-once.ts';

/** Sends all that `work` prints to standard error, so also what a user's own source of requirements does. */
async function offStandardOutput<Value>(work: () => Promise<Value>): Promise<Value> {
  const { write } = process.stdout;
  process.stdout.write = process.stderr.write.bind(process.stderr);
  try {
    return await work();
  } finally {
    process.stdout.write = write;
  }
}

export default command({
  operands: '[files, file:line, folders or globs]',
  about:
    'Runs the stories, and then each scenario that passed again with one thing made wrong, until each of its thens\n' +
    'has been seen to fail. Exits with 1 if a then passed under every change, or never read one of its inputs.',
  example: 'corejet prove stories/cart.story.ts --json > proofs.json',
  flags: { ...RUN_FLAGS, json: { help: 'Print the verdicts as JSON, and all else to standard error' } },
  misused,
  async run(operands, flags) {
    const prove = () => runOnce(operands, { ...flags, prove: true }, interruption());
    if (!flags.json) return (await prove()).status;

    const { status, results } = await offStandardOutput(prove);
    const report = { summary: proofSummaryOf(results), scenarios: scenarioProofs(results) };
    print(jsonWithoutCommands(`${JSON.stringify(report, null, 2)}\n`));
    return status;
  },
});
