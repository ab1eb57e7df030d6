import { after, before, beforeEach } from 'node:test';
import { pathToFileURL } from 'node:url';
import { isMainThread } from 'node:worker_threads';
import { importUrl } from '../base/import-url.ts';
import { InputError } from '../base/input-error.ts';
import { mistake } from '../base/mistake.ts';
import { portable, START_DIRECTORY } from '../base/paths.ts';
import { onSignals } from '../base/signals.ts';
import { isChildOfTestRunner } from '../compat/test-process.ts';
import { Journal } from '../journal/journal.ts';
import { hasImportableEntry, isFiltered, runsOnlyMarked, sharesProcess, surelyRuns } from '../journal/node-flags.ts';
import { failedToLoad, runsNoStory } from '../journal/problems.ts';
import { cheapestOrder, type Group, groupsOf } from '../plan/planner.ts';
import type { Problem } from '../results/results.ts';
import { findStoryFiles, isStoryFile, readSettings, type Settings } from '../settings/settings.ts';
import { cachedTimings, costsBy } from '../settings/timings.ts';
import { noteExports } from '../story/dropped.ts';
import { definitionsOf } from '../story/result.ts';
import type { Test } from '../story/test.ts';
import { atTopLevel, register, UNLIMITED } from './adapter.ts';
import { askForRequirements } from './ask.ts';
import { failAtExit, passOnWarnings } from './at-exit.ts';
import { onExit, withstandFakes } from './fakes.ts';
import { callingFrom } from './located.ts';
import { errorOfProblems } from './node-error.ts';
import { refuseOtherRunner } from './other-runner.ts';
import { answeredStories, questionOf } from './requirements.ts';
import { currentLoader, type Host, type LoadedStory, StoryLoader, shareLoader } from './story-loader.ts';
import { TestDriver } from './test-driver.ts';
import { TestList, warnOfUnknownResources } from './test-list.ts';
import { onUncaught } from './uncaught.ts';

const { setImmediate, setTimeout, clearTimeout } = globalThis;
const ENTRY = process.argv[1] ?? '';

/** How long plain tests wait for an entry file that may itself be waiting for them. */
const PATIENCE = 1000;

let settings: Settings | undefined;

export function settingsOrMistake(): Settings {
  try {
    settings ??= readSettings();
    return settings;
  } catch (error) {
    throw error instanceof InputError ? mistake(error.message) : error;
  }
}

/** Runs the stories of a process under node:test, once all of them are known. */
class Session implements Host {
  readonly loader = new StoryLoader(this);
  readonly #settings = settingsOrMistake();
  readonly #journal = new Journal();
  readonly #testList = new TestList(this.#settings.use, (problem) => this.problem(problem));
  readonly #driver: TestDriver;
  #chained: LoadedStory[] = [];
  #tests: Test[] = [];
  #problems: Problem[] = [];
  #entryLoaded = false;
  #finishAwaited = false;
  #stopListening?: () => void;
  #releasePlainTests?: () => void;
  #patience?: NodeJS.Timeout;

  constructor() {
    const problem = (each: Problem) => this.problem(each);
    this.#driver = new TestDriver({ ...this.#settings, journal: this.#journal, problem, worker: 0 });
    this.#journal.write({ type: 'process', entry: ENTRY, filtered: isFiltered });
    // A reporter in another process is there already.
    if (isChildOfTestRunner()) this.#journal.connect();
    onExit(() => this.#exiting());
    passOnWarnings(this.#journal, this.#settings);
    withstandFakes(() => atTopLevel(() => (sharesProcess ? this.#awaitAllFiles() : this.#awaitEntry())));
    onUncaught(this.#driver.stray);
  }

  changed(): void {
    this.#patience?.refresh();
    if (this.#entryLoaded) setImmediate(() => this.#flush());
  }

  problem(problem: Problem): void {
    this.#problems.push(problem);
    this.#journal.write({ type: 'problem', problem });
    if (this.#entryLoaded) this.#awaitFinish();
  }

  #awaitEntry(): void {
    // If plain tests ended first, node:test would take the file for finished and run its after() hooks.
    const released = new Promise<void>((resolve) => {
      this.#releasePlainTests = resolve;
    });
    before(() => released, UNLIMITED);
    this.#patience = setTimeout(() => this.loader.isBusy || this.#releasePlainTests?.(), PATIENCE);
    const isModule = hasImportableEntry && isMainThread && ENTRY !== '' && !process.mainModule;
    const loaded = isModule ? importUrl(pathToFileURL(ENTRY).href) : Promise.resolve();
    void loaded
      .catch((error) => error?.code === 'ERR_MODULE_NOT_FOUND' || this.problem(failedToLoad(ENTRY, error)))
      .then((namespace) => {
        noteExports(process.mainModule?.exports ?? namespace);
        this.#entryLoaded = true;
        this.changed();
      });
  }

  /** Node's runner has imported every file by the time that it first runs, or has run, a test. */
  #awaitAllFiles(): void {
    let started: Promise<void> | undefined;
    const start = async () => {
      const { files } = findStoryFiles(process.argv.slice(1), START_DIRECTORY);
      await this.loader.idle();
      this.loader.checkProductive(files.filter(isStoryFile));
      this.#entryLoaded = true;
      this.#flush();
    };
    const hook = () => {
      started ??= start();
      return started;
    };
    beforeEach(hook, UNLIMITED);
    after(hook, UNLIMITED);
  }

  /** The stories that were added, and then those that `requirements()` stands for. */
  #takeStories(): LoadedStory[] {
    const stories = this.loader.take();
    const asked = this.loader.takeRequirements();
    this.#chained = this.#chained.concat(stories);
    if (asked.length === 0) return stories;

    const question = questionOf(asked, this.#chained, this.loader.files);
    const reply = askForRequirements(question);
    if ('refusal' in reply) {
      this.#journal.write({ type: 'read', calls: question.calls, parts: [], refusal: reply.refusal });
      this.problem({ message: reply.refusal });
      return stories;
    }

    this.#journal.write({ type: 'read', calls: question.calls, parts: reply.parts });
    for (const problem of reply.answer.problems) this.problem(problem);
    return [...stories, ...answeredStories(asked, reply.answer)];
  }

  #flush(): void {
    if (this.loader.isBusy) return;
    const { tests, layers } = this.#testList.add(this.#takeStories());
    this.#journal.write({
      type: 'declare',
      tests: tests.map(({ info }) => info),
      layers,
      definitions: definitionsOf(tests),
      files: this.loader.files,
    });
    this.#tests = this.#tests.concat(tests);
    const groups = groupsOf(tests, (test) => (test.info.pending ? undefined : test.layer));
    const costs = costsBy(groups.length > 2 ? cachedTimings(this.#settings.root) : undefined);
    const someOnly = tests.some((test) => test.info.only);
    register(inOrderOf(cheapestOrder(groups, costs), tests), this.#driver, {
      located: true,
      isOnly: (test) => Boolean(test.info.only),
      surelyRuns: (test, suite) =>
        surelyRuns(suite, test.info.name, Boolean(test.info.only)) &&
        (runsOnlyMarked || !someOnly || Boolean(test.info.only)),
      starting: (test) => this.#starting(test),
      finishing: () => this.#close(),
    });
    if (tests.length > 0 || this.#problems.length > 0) this.#awaitFinish();
    clearTimeout(this.#patience);
    this.#patience = undefined;
    this.#releasePlainTests?.();
  }

  #starting(test: Test): void {
    this.#journal.connect();
    this.#awaitFinish();
    if (!test.layer) return;
    // Not sooner: with a listener, Ctrl-C cannot end a synchronous loop.
    this.#stopListening ??= onSignals(() => {
      this.#driver.interrupt();
      return this.#driver.close();
    }, sharesProcess);
  }

  async #close(): Promise<void> {
    await this.#driver.close();
    this.#stopListening?.();
    this.#stopListening = undefined;
  }

  /** Problems are thrown from a hook, because a filter could hide a test. */
  #awaitFinish(): void {
    if (this.#finishAwaited) return;
    this.#finishAwaited = true;
    const finish = async () => {
      this.#journal.connect();
      await this.#close();
      warnOfUnknownResources(this.#settings.use, this.#tests, this.loader.files);
      const problems = this.#problems;
      this.#problems = [];
      this.#finishAwaited = false;
      if (problems.length === 0) return;
      process.exitCode = 1;
      throw errorOfProblems(problems);
    };
    const place = { file: ENTRY || 'corejet', line: 1, column: 1 };
    atTopLevel(() => callingFrom([place])(place, after, finish, UNLIMITED));
  }

  /** A process that ends early with status 0 would pass. */
  #exiting(): void {
    const { importing, isEmpty, isBusy } = this.loader;
    const { activity } = this.#driver;
    const unfinished =
      (importing && `while loading ${portable(importing)}`) ||
      (activity && `during ${activity}`) ||
      ((isBusy || !isEmpty || this.#finishAwaited) && 'before all its stories had run');
    if (!unfinished && this.#problems.length === 0) return;
    const ended = { message: `The process of ${portable(ENTRY)} ended ${unfinished}.` };
    this.#journal.connect();
    if (unfinished && !activity) this.#journal.write({ type: 'problem', problem: ended });
    failAtExit([...this.#problems, ...(unfinished ? [ended] : [])]);
  }
}

/** A pending test stays beside the others on its layer, or its story would be shown in two parts. */
function inOrderOf(groups: readonly Group<Test>[], tests: readonly Test[]): Test[] {
  const ranks = new Map(groups.map(({ layer }, rank) => [layer, rank]));
  const rankOf = (test: Test) => ranks.get(test.layer) ?? -1;
  return tests.toSorted((one, other) => rankOf(one) - rankOf(other));
}

/** The loader of this process. The first call starts a session, unless this is a worker. */
export function loader(): StoryLoader {
  const current = currentLoader();
  if (current) return current;

  refuseOtherRunner();
  return shareLoader(new Session().loader);
}

// A story file that never calls run() would pass as an empty test file.
if (isMainThread && isStoryFile(ENTRY)) {
  process.on('exit', (status) => status === 0 && !currentLoader() && failAtExit([runsNoStory(ENTRY)]));
}
