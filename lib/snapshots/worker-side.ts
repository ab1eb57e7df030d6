import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { isOwnFile } from '../base/mistake.ts';
import { SnapshotFiles } from '../compat/snapshots.ts';
import type { StartFeature } from '../host/feature.ts';
import { hasNodeFlag } from '../journal/node-flags.ts';
import { suiteNameOf } from '../story/result.ts';
import type { SnapshotPart } from './runner-side.ts';

type PathResolver = (storyFile: string) => string;

/** Node 20 has none, and does not load this module. */
const { snapshot } = process.getBuiltinModule('node:test') as unknown as {
  snapshot: { setResolveSnapshotPath(resolver: PathResolver): void };
};

/**
 * node:test replaces a snapshot file with what one process took, which would lose those of other workers. So each
 * writes parts of its own, and `corejet run` puts them together.
 */
function writeInParts(send: (part: SnapshotPart) => void): void {
  const folder = tmpdir();
  let pathOf: PathResolver = (storyFile) => `${storyFile}.snapshot`;

  snapshot.setResolveSnapshotPath((source) => {
    if (isOwnFile(source)) process.emitWarning(`A snapshot has no story file, so it is saved as ${pathOf(source)}.`);
    const part = join(folder, `corejet-${randomUUID()}`);
    send({ source, file: resolve(pathOf(source)), part });
    return part;
  });
  snapshot.setResolveSnapshotPath = (resolver) => {
    pathOf = resolver;
  };
}

export const start: StartFeature<SnapshotPart> = ({ send, importing }) => {
  const snapshots = new SnapshotFiles(importing);
  if (hasNodeFlag('test-update-snapshots')) writeInParts(send);
  return {
    enterNodeTest: ({ info }) => snapshots.enterTest(info.source ?? info.file),
    beforeAttempt: ({ info }) => snapshots.rewind(`${suiteNameOf(info)} > ${info.name}`),
  };
};
