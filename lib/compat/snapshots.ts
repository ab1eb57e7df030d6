// node:test keeps snapshots beside the entry file of the process, which in a worker is no story file.
//
// Leans on: a test's entryFile and parent, and the counts in the root test's harness.snapshotManager.
// Source: https://github.com/nodejs/node/blob/main/lib/internal/test_runner/snapshot.js and test.js
// Can go: when snapshot.setResolveSnapshotPath() is told of the test, and a test's numbering can be reset.
// If it changes: node:test does not find the snapshot, and fails the test.
import { createHook, executionAsyncResource } from 'node:async_hooks';

/** A test or suite as node:test holds it. */
interface NodeTest {
  /** What `filePath` gives, and snapshots are kept beside. A subtest takes its parent's. */
  entryFile?: string;
  readonly parent?: NodeTest | null;
  readonly harness?: { snapshotManager?: { cache?: Map<string, { nameCounts?: Map<string, number> }> } };
}

/** Has node:test take each test for one of its story file, as it does when that file has a process to itself. */
export class SnapshotFiles {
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
  enterTest(storyFile: string): void {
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
