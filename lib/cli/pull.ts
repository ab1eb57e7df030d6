import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../catalogue/input-error.ts';
import { storiesOf } from '../catalogue/progress.ts';
import { serializeCatalogue } from '../catalogue/xml-write.ts';
import { replaceFiles } from '../report/replace-file.ts';
import { counted } from '../report/words.ts';
import { command, print, warn } from './command.ts';
import { CATALOGUE } from './flags.ts';
import { requirements, warnOfUnreadable, withSources } from './requirements.ts';

export default command({
  operands: '[sources]',
  about: 'Reads requirements from Jira, CSV, feature files or a module, and prints them as catalogue XML.',
  example: 'corejet pull jira -o requirements.xml',
  flags: {
    output: { value: 'file', short: 'o', help: 'Write to this file, which a failed pull leaves as it was' },
    strict: { help: "Exit with 1 if a ticket's criteria cannot be read" },
    ...CATALOGUE,
  },
  async run(operands, flags) {
    const { settings } = withSources(operands, flags.catalogue);
    const output = flags.output && flags.output !== '-' ? resolve(flags.output) : undefined;
    const real = (path: string) => (existsSync(path) ? realpathSync(path) : undefined);
    const isOutput = (source: string) => real(resolve(settings.catalogue!.directory, source)) === real(output!);
    if (output && real(output) && settings.catalogue?.sources.some(isOutput)) {
      throw new InputError(
        `${flags.output} is a source of this pull. Name the source to read, as in "corejet pull jira".`,
      );
    }
    const catalogue = await requirements(settings);
    const stories = counted(storiesOf(catalogue).length, 'story', 'stories');
    if (output) replaceFiles([[output, serializeCatalogue(catalogue)]]);
    else print(serializeCatalogue(catalogue));
    const unreadable = warnOfUnreadable(catalogue);
    if (output) warn(`Wrote ${stories} to ${flags.output}.`);
    return Number(Boolean(flags.strict) && unreadable > 0);
  },
});
