import { mkdtempSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Readable } from 'node:stream';
import { spec, type TestEvent } from 'node:test/reporters';
import { fileURLToPath } from 'node:url';
import { InputError } from '../base/input-error.ts';
import { statusOfSignal } from '../base/signals.ts';
import { commandFilter, keepCommandsOutOfLog, type Paint, paintFor } from '../base/terminal.ts';
import { markTestsWithoutBody } from '../compat/plain-tests.ts';
import { strayErrorOf } from '../compat/test-events.ts';
import { clock, JOURNAL_VARIABLE } from '../journal/journal.ts';
import { destinations, forcesExit, preloadOption, reporters, runsNoTestItself } from '../journal/node-flags.ts';
import { NodeResults } from '../journal/node-results.ts';
import { MOST_PENDING } from '../report/terminal/pending-text.ts';
import { outcomeLine } from '../report/terminal/summary.ts';
import { verdictOn } from '../results/verdict.ts';
import { readSettings } from '../settings/settings.ts';
import { withoutUrlSecrets } from '../story/error-fields.ts';
import { clipped } from '../story/failure.ts';
import { catalogueFor, conclude, styleFor } from './conclude.ts';
import { gather, type NodeReports } from './gather.ts';
import { readImports, withImports } from './junit-imports.ts';
import { PreviousReport } from './previous-report.ts';

/** How long the reporter's last words get to reach their destination, when the exit is forced. */
const GRACE = 200;

const UNFINISHED = 'corejet: The process ended before the reporter had finished. No results were written.\n';

/** Decides how the reporter's process ends: never with status 0 while a report is owed. */
class ReporterExit {
  /** Unknown while a report is owed. */
  #status: number | undefined;
  #signal?: NodeJS.Signals;
  #heldExit?: () => void;

  constructor() {
    process.on('exit', () => this.#exiting());
    if (!runsNoTestItself) return;

    for (const signal of ['SIGINT', 'SIGTERM'] as const) process.prependListener(signal, () => this.#signalled(signal));
    if (forcesExit) this.#holdForcedExit();
  }

  get isOwed(): boolean {
    return this.#status === undefined;
  }

  owe(): void {
    this.#status = undefined;
  }

  settle(status: number): void {
    this.#status = status;
    if (this.#heldExit) setTimeout(this.#heldExit, GRACE).unref();
  }

  #signalled(signal: NodeJS.Signals): void {
    this.#signal = signal;
    // Node's runner stops its children and exits, but it listens only while tests run.
    if (process.listenerCount(signal) === 1) process.exit(statusOfSignal(signal));
  }

  /** Under --test-force-exit, Node 20 calls `process.exit()` without waiting for its reporters. */
  #holdForcedExit(): void {
    const exit = process.exit.bind(process);
    process.exit = ((...given: Parameters<typeof exit>) => {
      const isForced = given.length === 0 && !this.#signal && !this.#heldExit;
      if (isForced && this.isOwed) this.#heldExit = exit;
      else exit(...given);
    }) as typeof process.exit;
  }

  #exiting(): void {
    const status = this.#status ?? (this.#signal ? statusOfSignal(this.#signal) : 1);
    if (status > Number(process.exitCode ?? 0)) process.exitCode = status;
    if (!this.isOwed) return;

    try {
      writeSync(2, UNFINISHED);
    } catch {
      // Nobody is reading any more.
    }
  }
}

// Node loads its reporters before it starts any test file, and a file's process inherits the environment.
const directory = mkdtempSync(join(tmpdir(), 'corejet-'));
process.env[JOURNAL_VARIABLE] = `${process.pid}:${directory}`;

// Tests run in processes of their own, or without isolation in this one.
const preload = fileURLToPath(new URL('./no-body-preload.cjs', import.meta.url));
if (runsNoTestItself) process.env.NODE_OPTIONS = (process.env.NODE_OPTIONS ?? '') + preloadOption(preload);
else markTestsWithoutBody();

process.on('exit', () => rmSync(directory, { recursive: true, force: true, maxRetries: 3 }));

const onScreen = (index: number) => /^std(out|err)$/.test(destinations[index] ?? 'stdout');
const position = Math.max(
  0,
  reporters.findIndex((name) => name.includes('corejet')),
);

/** Whether no other reporter shows the tests as they run. */
const isAlone = !onScreen(position) || reporters.every((_, index) => index === position || !onScreen(index));

/** Whether a reporter that is not Node's own is on the screen. It may mean to give commands to the CI service. */
const hasForeignNeighbour = reporters.some(
  (name, index) => index !== position && onScreen(index) && !/^(spec|dot|tap)$/.test(name),
);

/** A run, or in watch mode one of many. */
interface Round {
  readonly began: number;
  readonly reported: NodeReports;
  readonly previous?: PreviousReport;
  /** How many tests were pending so far. Beyond the first few, they are left to the summary. */
  pending: number;
}

function begin(began: number, exit: ReporterExit): Round {
  const reported: NodeReports = { results: [], strayErrors: [], stderr: new Map() };
  exit.owe();
  try {
    return { began, reported, pending: 0, previous: new PreviousReport(readSettings()) };
  } catch (error) {
    // Bad settings are reported at the end.
    if (!(error instanceof InputError)) throw error;
    return { began, reported, pending: 0 };
  }
}

async function finish({ began, reported, previous }: Round, exit: ReporterExit, paint: Paint): Promise<string> {
  let text = '';
  try {
    const settings = readSettings();
    const run = withImports(gather(directory, reported, settings, began), await readImports(settings));
    const results = conclude(run, await catalogueFor(settings), settings, styleFor(settings, paint), (more) => {
      text += more;
    });
    previous?.discard();
    exit.settle(verdictOn(results).status);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    previous?.putBack();
    exit.settle(2);
    text += `\n${paint('red', `corejet: ${error.message}`)}\nNo results were written.\n`;
  }
  return text;
}

async function* textOf(events: AsyncIterable<TestEvent>): AsyncGenerator<string, void> {
  const paint = paintFor(onScreen(position) ? process.stdout : {});
  const nodeResults = new NodeResults();
  const exit = new ReporterExit();
  let round = begin(performance.timeOrigin, exit);
  round.previous?.setAside();
  // Later rounds of watch mode leave the report in place for whoever has it open, unless they are cut short.
  process.on('exit', () => exit.isOwed && round.previous?.setAside());

  for await (const event of events) {
    const { reported } = round;
    const result = nodeResults.resultOf(event);
    const stray = strayErrorOf(event);
    if (stray) reported.strayErrors.push(stray);
    if (result) {
      reported.results.push(result);
      const { path, file, outcome } = result;
      if (outcome.status === 'pending') round.pending++;
      const isWholeFile = path.length === 1 && resolve(path[0]!) === file;
      const isSummedUp = outcome.status === 'pending' && round.pending > MOST_PENDING;
      if (isAlone && !isWholeFile && !isSummedUp) yield outcomeLine(path.join(' › '), outcome, paint);
    } else if (event.type === 'test:stdout' || event.type === 'test:stderr') {
      const { file, message } = event.data;
      if (event.type === 'test:stderr')
        reported.stderr.set(resolve(file), clipped((reported.stderr.get(resolve(file)) ?? '') + message));
      if (isAlone) yield message.replace(/postgres(?:ql)?:\/\/\S+/g, withoutUrlSecrets);
    } else if (event.type === 'test:coverage' && isAlone) {
      yield* Readable.from([event]).pipe(new spec());
    } else if (event.type === 'test:enqueue' && !exit.isOwed) {
      round = begin(clock(), exit);
    } else if (event.type === 'test:watch:drained') {
      yield await finish(round, exit, paint);
    }
  }
  if (exit.isOwed) yield await finish(round, exit, paint);
}

/** The node:test reporter: it matches the results of all test processes to the catalogue, and writes the reports. */
export async function* reporter(events: AsyncIterable<TestEvent>): AsyncGenerator<string, void> {
  if (!hasForeignNeighbour) keepCommandsOutOfLog();

  const filter = onScreen(position) ? commandFilter() : String;
  for await (const text of textOf(events)) yield filter(String(text));
}
