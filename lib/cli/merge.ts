import { resolve } from 'node:path';
import { InputError } from '../base/input-error.ts';
import { expandGlobs } from '../base/input-files.ts';
import { START_DIRECTORY } from '../base/paths.ts';
import { paintFor, print, warn } from '../base/terminal.ts';
import { checkRequirements, mergeShards } from '../results/merge.ts';
import { verdictOn } from '../results/verdict.ts';
import { catalogueFor, conclude, styleFor } from '../runner/conclude.ts';
import { readImports, withImports } from '../runner/junit-imports.ts';
import { otherCommitWarnings } from '../runner/shard-inputs.ts';
import { readResults } from '../settings/read-results.ts';
import { readSettings } from '../settings/settings.ts';
import { command } from './command.ts';
import { CATALOGUE, FAIL_ON_WARNING, HISTORY, IMPORT_JUNIT, mergeBaseFor, OUT, SINCE, STRICT } from './flags.ts';

export default command({
  operands: '<folders of shards, or globs>',
  about: 'Writes the reports that a single run would have. The requirements are those that the shards read.',
  example: 'corejet merge shard-1 shard-2 shard-3 --strict',
  flags: { ...CATALOGUE, ...IMPORT_JUNIT, ...OUT, ...HISTORY, ...SINCE, ...STRICT, ...FAIL_ON_WARNING },
  async run(operands, flags) {
    if (operands.length === 0) throw new InputError('Name the folders that the shards were written to.');
    const settings = readSettings(flags);
    const parts = expandGlobs(operands, START_DIRECTORY).map((source) => ({
      source,
      results: readResults(resolve(source)),
    }));
    const whole = mergeShards(parts);
    const warnings = [...(whole.warnings ?? []), ...otherCommitWarnings(parts, settings.root)];
    const run = withImports({ ...whole, warnings }, await readImports(settings));
    if (!flags.catalogue) checkRequirements(parts);

    const first = parts.find(({ results }) => results.shard!.index === 1)!.results;
    const catalogue = flags.catalogue ? await catalogueFor(settings, warn) : first.catalogue;
    const mergeBase = await (await mergeBaseFor(flags, settings))?.(catalogue);
    const rules = { mergeBase, strict: flags.strict || parts.some(({ results }) => results.shard!.strict) };
    const results = conclude(run, catalogue, settings, styleFor(settings, paintFor(process.stdout)), print, rules);
    return verdictOn(results, rules).status;
  },
});
