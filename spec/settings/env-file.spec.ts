import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { nodeOptions } from '../../lib/settings/node-options.ts';
import { project } from '../project.ts';

const CLEAN = 'FIRST=café\n# A note\nSECOND="two\n  lines"\n';

const FORMS = {
  'a byte-order mark': `\ufeff${CLEAN}`,
  'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
  'Windows-1252': Buffer.from(CLEAN, 'latin1'),
  'CR line ends': CLEAN.replaceAll('\n', '\r'),
  'CRLF line ends': CLEAN.replaceAll('\n', '\r\n'),
  'a line of spaces': CLEAN.replace('# A note', '  '),
  'an indented comment': CLEAN.replace('#', '  #'),
  'nothing unusual': CLEAN,
};

// Which forms Node misreads depends on its version, so Node itself is asked.
describe('a file of --env-file', () => {
  for (const [name, content] of Object.entries(FORMS)) {
    it(`with ${name} is refused exactly if Node would misread it`, async () => {
      const p = project({ 'test.env': content });
      const { stdout } = await p.node(['--env-file=test.env', '-p', 'process.env.FIRST + process.env.SECOND']);
      const read = () => nodeOptions(['--env-file=test.env'], p.path('.'), []);

      if (stdout === 'cafétwo\n  lines\n') assert.doesNotThrow(read);
      else assert.throws(read, { message: /test\.env: Node would (misread|not set) (FIRST|SECOND)\. / });
    });
  }

  it('may be missing, which is for Node to judge', () =>
    assert.doesNotThrow(() => nodeOptions(['--env-file-if-exists=none.env'], project().path('.'), [])));
});
