import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { replaceFiles } from '../base/atomic-files.ts';
import { InputError } from '../base/input-error.ts';
import { print, warn, xmlWithoutCommands } from '../base/terminal.ts';
import { counted, withoutControlCodes } from '../base/words.ts';
import type { Catalogue } from '../catalogue/model.ts';
import { storiesOf, warningsOf } from '../catalogue/progress.ts';
import { serializeCatalogue } from '../catalogue/xml/write.ts';
import type { Settings } from '../settings/settings.ts';
import { command } from './command.ts';
import { CATALOGUE, FAIL_ON_WARNING } from './flags.ts';
import { requirements, warnOfUnreadable, withSources } from './requirements.ts';

function refuseToReplaceSource(output: string, { catalogue }: Settings): void {
  const real = (path: string) => (existsSync(path) ? realpathSync(path) : undefined);
  const target = real(output);
  if (target && catalogue?.sources.some((source) => real(resolve(catalogue.directory, source)) === target)) {
    throw new InputError(`${output} is a source of this pull. Name the source to read, as in "corejet pull jira".`);
  }
}

function printCounts(catalogue: Catalogue, output: string | undefined): void {
  const stories = storiesOf(catalogue);
  const scenarios = stories.reduce((sum, story) => sum + story.scenarios.length, 0);
  const empty = stories.filter((story) => story.scenarios.length === 0 && story.problem === undefined);

  if (empty.length > 0) warn(`No criteria in ${empty.map(({ id }) => id).join(', ')}. To see why: --explain <id>.`);
  if (output) warn(`Wrote ${counted(stories.length, 'story', 'stories')} to ${output}.`);
  const withNone = `${counted(empty.length, 'story', 'stories')} with no criteria`;
  warn(`${counted(stories.length, 'story', 'stories')}, ${counted(scenarios, 'scenario')}, ${withNone}.`);
}

export default command({
  operands: '[sources]',
  about: 'Reads requirements from Jira, GitHub, CSV, feature files, spec files or a module, and prints them as XML.',
  example: 'corejet pull jira -o requirements.xml',
  flags: {
    output: { value: 'file', short: 'o', help: 'Write to this file, which a failed pull leaves as it was' },
    explain: { value: 'id', help: 'Show how each line of this story was read, and write nothing' },
    strict: { help: "Exit with 1 if a ticket's criteria cannot be read" },
    ...FAIL_ON_WARNING,
    ...CATALOGUE,
  },
  async run(operands, flags) {
    const { settings } = withSources(operands, flags.catalogue);
    const output = flags.output === '-' ? undefined : flags.output;
    if (output) refuseToReplaceSource(output, settings);

    const catalogue = await requirements(settings);
    if (flags.explain) {
      const { explanationOf } = await import('../sources/explanation.ts');
      print(withoutControlCodes(explanationOf(catalogue, flags.explain)));
      return 0;
    }

    if (output) replaceFiles([[resolve(output), serializeCatalogue(catalogue)]]);
    else print(xmlWithoutCommands(serializeCatalogue(catalogue)));
    const unreadable = warnOfUnreadable(catalogue);
    printCounts(catalogue, output);

    const failsOnWarning = flags['fail-on-warning'] ?? settings.failOnWarning;
    const hasFailed = (flags.strict && unreadable > 0) || (failsOnWarning && warningsOf(catalogue).length > 0);
    return hasFailed ? 1 : 0;
  },
});
