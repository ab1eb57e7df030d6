// mock-fs replaces Node's binding to the file system, beneath any function that could be kept. corejet must still
// write its journal.
//
// Leans on: process.binding('fs'), the property _mockedBinding that mock-fs puts on it, and a stream's _write().
// Source: https://github.com/tschaub/mock-fs/blob/main/lib/index.js, https://nodejs.org/api/deprecations.html#DEP0111
// Can go: when Node removes process.binding(), which mock-fs needs too.
// If it changes: writing the journal throws while mock-fs is on, and a test without a result fails.

const { cwd } = process;

interface FileBinding {
  _mockedBinding?: unknown;
}

function fileBinding(): FileBinding | undefined {
  // Asking for the binding is deprecated. While mock-fs is on, it replaces cwd() too.
  if (process.cwd === cwd) return undefined;
  try {
    return (process as unknown as { binding(name: string): FileBinding }).binding('fs');
  } catch {
    return undefined;
  }
}

/** Does synchronous work on the real file system, also while mock-fs is on. */
export function onRealDisk<Value>(work: () => Value): Value {
  const binding = fileBinding();
  const mocked = binding?._mockedBinding;
  if (!mocked) return work();

  binding._mockedBinding = undefined;
  try {
    return work();
  } finally {
    binding._mockedBinding = mocked;
  }
}

/** Keeps mock-fs from swallowing the output of a process that prints to a file. */
export function printToRealDisk(): void {
  for (const stream of [process.stdout, process.stderr]) {
    const write = stream._write.bind(stream);
    stream._write = (...given) => onRealDisk(() => write(...given));
  }
}
