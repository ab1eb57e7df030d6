import { Transform } from 'node:stream';
import type { TestEvent } from 'node:test/reporters';
import { isOwnFile } from '../../base/mistake.ts';
import { strayErrorOf } from '../../compat/test-events.ts';
import { Journal } from '../../journal/journal.ts';
import { JOURNAL_DESCRIPTOR } from '../../journal/messages.ts';
import { NodeResults } from '../../journal/node-results.ts';

const journal = new Journal(JOURNAL_DESCRIPTOR);
const results = new NodeResults();

/** A worker's node:test reporter. It adds to the journal what only node:test knows. */
export default new Transform({
  writableObjectMode: true,
  transform(event: TestEvent, _, done) {
    const result = results.resultOf(event);
    const stray = strayErrorOf(event);
    const isKnown = result?.outcome.status === 'pass' && isOwnFile(result.file ?? '');
    if (result && !isKnown) journal.write({ type: 'node', result });
    if (stray) journal.write({ type: 'stray', message: stray });
    done();
  },
});
