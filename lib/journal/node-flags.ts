const words = [...(process.env.NODE_OPTIONS?.match(/(?:"[^"]*"|\S)+/g) ?? []), ...process.execArgv];

/** The values that Node was started with for a flag. A flag that takes none gives whatever follows it. */
function valuesOf(name: string): string[] {
  return words.flatMap((word, index) => {
    if (word === `--${name}`) return [words[index + 1] ?? ''];
    return word.startsWith(`--${name}=`) ? [word.slice(name.length + 3)] : [];
  });
}

export const hasNodeFlag = (...names: string[]): boolean => names.some((name) => valuesOf(name).length > 0);

const isolations = [...valuesOf('test-isolation'), ...valuesOf('experimental-test-isolation')];

/** Whether Node's runner imports all test files into this process. */
export const sharesProcess: boolean = hasNodeFlag('test') && isolations.includes('none');

/** Whether this is Node's runner, with every test file in a process of its own. */
export const runsNoTestItself: boolean = hasNodeFlag('test') && !sharesProcess;

export const forcesExit: boolean = hasNodeFlag('test-force-exit');

/** Where --test-rerun-failures keeps what has passed. */
export const rerunFile: string | undefined = valuesOf('test-rerun-failures').findLast(Boolean);

export const runsOnlyMarked: boolean = hasNodeFlag('test-only');

export const reporters: readonly string[] = valuesOf('test-reporter');

export const destinations: readonly string[] = valuesOf('test-reporter-destination');

/** Whether the entry file can be imported again without running it again. */
export const hasImportableEntry: boolean =
  !sharesProcess &&
  !hasNodeFlag('eval', 'print', 'preserve-symlinks', 'preserve-symlinks-main') &&
  !words.some((word) => /^-(e|p|pe)$/.test(word));

const namePatterns = valuesOf('test-name-pattern');

const filtersUnforeseeably = hasNodeFlag('test-skip-pattern', 'experimental-test-tag-filter');

/** Whether node:test was told to leave tests out. */
export const isFiltered: boolean =
  runsOnlyMarked ||
  filtersUnforeseeably ||
  rerunFile !== undefined ||
  namePatterns.length > 0 ||
  valuesOf('test-shard').some(Boolean);

function matches(pattern: string, name: string): boolean {
  const [, source = pattern, flags] = /^\/(.*)\/([a-z]*)$/.exec(pattern) ?? [];
  return new RegExp(source, flags).test(name);
}

/** Whether every version of node:test runs this test. `false` means that it cannot be told beforehand. */
export function surelyRuns(suite: string, name: string, only: boolean): boolean {
  if (filtersUnforeseeably || (runsOnlyMarked && !only)) return false;
  return namePatterns.length === 0 || namePatterns.some((pattern) => matches(pattern, name) || matches(pattern, suite));
}

/** The flags, as NODE_OPTIONS takes them, without which another process might not load the same files. */
export function loadingOptions(): string[] {
  const names = ['require', 'import', 'loader', 'experimental-loader', 'conditions'];
  const options = names.flatMap((name) => valuesOf(name).map((value) => `--${name}=${value.replaceAll('"', '')}`));
  // A worker loads TypeScript by itself.
  return options.every((option) => /^--import=(tsx|corejet\/register)$/.test(option))
    ? []
    : options.map((option) => JSON.stringify(option));
}

/** Whether a worker's node:test has options besides the two that `corejet run` gives it, or may find some in a file. */
export const hasTestOptions: boolean =
  words.filter((word) => word !== '--test-only' && /^"?--((experimental.)?test|[\w-]*config.file)/.test(word)).length >
  1;

/** What to add to NODE_OPTIONS to load a file. `--import` would change how Node loads a CommonJS test file. */
export const preloadOption = (file: string): string => ` --require ${JSON.stringify(file)}`;
