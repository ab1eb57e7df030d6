import { createHook, executionAsyncResource } from 'node:async_hooks';
import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { StartFeature } from '../host/feature.ts';
import { hasNodeFlag } from '../journal/node-flags.ts';
import { suiteNameOf } from '../story/result.ts';
import type { SnapshotPart } from './runner-side.ts';

/** A test or suite as node:test holds it. */
interface NodeTest {
  /** What `filePath` gives, and snapshots are kept beside. A subtest takes its parent's. */
  entryFile?: string;
  readonly parent?: NodeTest | null;
  readonly harness?: { snapshotManager?: { cache?: Map<string, { nameCounts?: Map<string, number> }> } };
}

type PathResolver = (storyFile: string) => string;

/** Node 20 has none, and does not load this module. */
const { snapshot } = process.getBuiltinModule('node:test') as unknown as {
  snapshot: { setResolveSnapshotPath(resolver: PathResolver): void };
};

/** Has node:test take each test for one of its story file, as it does when that file has a process to itself. */
class Snapshots {
  #root?: NodeTest;

  /** `importing` gives the story file that is loading, which the plain tests defined meanwhile belong to. */
  constructor(importing: () => string | undefined) {
    const files = new WeakMap<NodeTest, string>();
    const fileOf = (test?: NodeTest | null): string | undefined =>
      test?.parent ? (fileOf(test.parent) ?? files.get(test)) : undefined;

    createHook({
      init: (_id, type, _trigger, test: NodeTest) => {
        if (type !== 'Test') return;
        this.#root ??= test;
        const file = importing();
        if (file) files.set(test, file);
      },
      before: () => {
        const test: NodeTest = executionAsyncResource();
        const file = 'entryFile' in test && fileOf(test);
        if (file) test.entryFile = file;
      },
    }).enable();
  }

  /** To be called from the body of the node:test test that stands for one of ours. */
  starting(storyFile: string): void {
    const test: NodeTest = executionAsyncResource();
    if ('entryFile' in test) test.entryFile = storyFile;
  }

  /** node:test numbers the snapshots of a test. Another attempt must meet the same ones as the first. */
  rewind(fullName: string): void {
    for (const { nameCounts } of this.#root?.harness?.snapshotManager?.cache?.values() ?? []) {
      for (const name of nameCounts?.keys() ?? []) {
        if (name === fullName || name.startsWith(`${fullName} > `)) nameCounts?.delete(name);
      }
    }
  }
}

/**
 * node:test replaces a snapshot file with what one process took, which would lose those of other workers. So each
 * writes parts of its own, and `corejet run` puts them together.
 */
function writeInParts(send: (part: SnapshotPart) => void): void {
  const folder = tmpdir();
  let pathOf: PathResolver = (storyFile) => `${storyFile}.snapshot`;

  snapshot.setResolveSnapshotPath((source) => {
    const part = join(folder, `corejet-${randomUUID()}`);
    send({ source, file: resolve(pathOf(source)), part });
    return part;
  });
  snapshot.setResolveSnapshotPath = (resolver) => {
    pathOf = resolver;
  };
}

export const start: StartFeature<SnapshotPart> = ({ send, importing }) => {
  const snapshots = new Snapshots(importing);
  if (hasNodeFlag('test-update-snapshots')) writeInParts(send);
  return {
    enterNodeTest: ({ info }) => snapshots.starting(info.source ?? info.file),
    beforeAttempt: ({ info }) => snapshots.rewind(`${suiteNameOf(info)} > ${info.name}`),
  };
};
