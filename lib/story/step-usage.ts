// Which step definitions the scenarios of a run know and use, on its way from the libraries to the results.

interface Defined {
  readonly pattern: string | RegExp;
  readonly location: { readonly file: string; readonly line: number };
}

/** What one scenario has to do with definitions. */
export interface StepUsage {
  readonly libraries: readonly { readonly definitions: readonly Defined[] }[];
  /** Those that match any of its steps. */
  readonly matched: readonly Defined[];
}

/** A step definition as plain data. */
export interface DefinitionInfo {
  /** A Cucumber expression, or the source of a RegExp. */
  readonly pattern: string;
  readonly regExp?: boolean;
  readonly file: string;
  readonly line: number;
  /** Whether it matches a step of any scenario that was loaded, whether or not that runs. */
  readonly used: boolean;
}

/** The definitions in the libraries of these tests. */
export function definitionsOf(tests: readonly { readonly usage?: StepUsage }[]): DefinitionInfo[] {
  const libraries = new Set<StepUsage['libraries'][number]>();
  const matched = new Set<Defined>();
  for (const { usage } of tests) {
    if (!usage) continue;
    for (const library of usage.libraries) libraries.add(library);
    for (const definition of usage.matched) matched.add(definition);
  }
  const all = new Set([...libraries].flatMap(({ definitions }) => definitions));

  return Array.from(all, (definition) => {
    const { pattern, location } = definition;
    const written = typeof pattern === 'string' ? { pattern } : { pattern: pattern.source, regExp: true };
    return { ...written, file: location.file, line: location.line, used: matched.has(definition) };
  });
}

/** Lists each definition once. It is used if any process or shard says so. */
export function distinctDefinitions(definitions: readonly DefinitionInfo[]): DefinitionInfo[] {
  const distinct = new Map<string, DefinitionInfo>();
  for (const definition of definitions) {
    const key = JSON.stringify([definition.file, definition.line, definition.pattern]);
    if (!distinct.get(key)?.used) distinct.set(key, definition);
  }
  return [...distinct.values()];
}
