/** What a test could change for those after it. Each key says in words what it is, and its value is never shown. */
export type ProcessState = ReadonlyMap<string, unknown>;

function workingDirectory(): string | undefined {
  try {
    return process.cwd();
  } catch {
    return undefined;
  }
}

/** Words for a name, made once: a map looks a text up much sooner if it has seen that very text before. */
function wordsFor(kind: string): (name: string) => string {
  const known = new Map<string, string>();
  return (name) => known.get(name) ?? known.set(name, `${kind} ${name}`).get(name)!;
}

const variable = wordsFor('the environment variable');
const global = wordsFor('the global');

export function processState(): ProcessState {
  const state = new Map<string, unknown>([['the working directory', workingDirectory()]]);
  for (const [name, value] of Object.entries(process.env)) state.set(variable(name), value);
  // Node's lazy globals have their names from the start, and what it keeps under symbols is its own.
  for (const name of Object.getOwnPropertyNames(globalThis)) state.set(global(name), true);
  for (const event of process.eventNames()) {
    // Node adds this one itself, when a terminal's stream is first used.
    if (event !== 'SIGWINCH') state.set(`the process's listeners for "${String(event)}"`, process.listenerCount(event));
  }
  return state;
}

export function changesBetween(before: ProcessState, after: ProcessState): string[] {
  const changes: string[] = [];
  for (const [key, value] of after) if (before.get(key) !== value) changes.push(key);
  for (const key of before.keys()) if (!after.has(key)) changes.push(key);
  return changes;
}
