import { type ChildProcess, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { closeSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Duplex } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { endingOf, killGroup, OWN_GROUP } from '../../base/process-group.ts';
import { CHANNEL_DESCRIPTOR, type Order, type Rules } from '../../journal/messages.ts';
import { JournalReader } from '../../journal/reader.ts';
import type { JournalRecord } from '../../journal/records.ts';
import type { Answer, Question } from '../../journal/requirements.ts';
import type { NodeOption } from '../../settings/node-options.ts';
import type { RunFeature } from '../feature.ts';
import type { ProcessTracker } from '../process-tracker.ts';
import {
  inheritedArguments,
  isDebugged,
  nodeArguments,
  preloadsOf,
  releaseInspector,
  showInspectorLines,
  workerEnvironment,
} from './launch-options.ts';
import { startWatchdog, WorkerTimeout } from './worker-timeout.ts';

/** Hears what the workers of a run do, as they do it. */
export interface WorkerListener {
  record?(record: JournalRecord, tracker: ProcessTracker): void;
  output?(text: string): void;
}

/** What all the workers of a run are started with. */
export interface WorkerOptions {
  readonly files: readonly string[];
  readonly rules: Rules;
  readonly node: readonly NodeOption[];
  /** Hears who imports whom. Without it, workers spend no time on finding that out. */
  readonly imports?: WorkerListener;
  readonly features: readonly RunFeature[];
  /** Says what `requirements()` stands for. */
  readonly answer: (question: Question) => Promise<Answer>;
  readonly listeners: WorkerListener[];
}

const POLL = 40;

const living = new Set<WorkerProcess>();
process.on('exit', () => {
  for (const worker of living) worker.kill('was stopped');
});

/** One worker, as `corejet run` sees it. */
export class WorkerProcess {
  readonly tracker: ProcessTracker;
  /** How it ended, in words that complete "Its process …". */
  ending?: string;
  status?: number | null;
  /** Why its question could not be answered. */
  refusal?: unknown;
  /** Whether it has got as far as a story file. */
  hasBegunLoading = false;
  readonly #child: ChildProcess;
  readonly #reader: JournalReader;
  readonly #channel?: Duplex;
  readonly #watchdog?: ChildProcess;
  readonly #options: WorkerOptions;
  readonly #timeout: WorkerTimeout;
  #question?: Question;
  #isAwaitingAnswer = false;
  #isReady = false;
  #isOver = false;
  #wake?: () => void;

  /** The first worker of a run declares the tests. Only one worker runs the plain node:test tests of story files. */
  constructor(options: WorkerOptions, tracker: ProcessTracker, role = { declare: false, plain: false }) {
    const { files, rules, node, imports, features } = options;
    const inWorker = features.filter(({ workerModule }) => workerModule);
    const environment = workerEnvironment(node, Object.assign({}, ...features.map(({ env }) => env)));
    this.#options = options;
    this.tracker = tracker;
    const debugged = isDebugged(node);
    if (debugged) releaseInspector();
    this.#timeout = new WorkerTimeout(rules, tracker, (limit) => this.#write({ type: 'overdue', limit }), debugged);
    const path = join(tmpdir(), `corejet-${randomUUID()}`);
    const journal = openSync(path, 'ax', 0o600);
    this.#reader = new JournalReader(path, {
      record: (record) => {
        this.#timeout.hear(record);
        if (record.type === 'question') this.#question = record.question;
        if (record.type === 'feature') inWorker[record.module]!.receive?.(record.data);
        if (record.type === 'loading') this.hasBegunLoading = true;
        this.tracker.record(record);
        this.#options.imports?.record?.(record, this.tracker);
        for (const listener of this.#options.listeners) listener.record?.(record, this.tracker);
      },
      output: (text) => {
        if (debugged) showInspectorLines(text);
        if (this.tracker.isInExtraAttempt) return;
        this.tracker.output(text);
        for (const listener of this.#options.listeners) listener.output?.(text);
      },
    });
    // It lives on through its descriptors, and so cannot be left behind.
    rmSync(path);
    const own = (name: string) => new URL(name, import.meta.url);
    const flags = [`--test-reporter=${own('worker-reporter.js')}`, ...(role.plain ? [] : ['--test-only'])];
    this.#child = spawn(process.execPath, [...nodeArguments(node), ...flags, fileURLToPath(own('worker.js'))], {
      ...OWN_GROUP,
      // The IPC channel is only for users' code that expects process.send().
      stdio: ['ignore', journal, journal, 'ipc', 'pipe'],
      env: environment,
    });
    closeSync(journal);
    this.#channel = this.#child.stdio?.[CHANNEL_DESCRIPTOR] as Duplex | undefined;
    this.#watchdog = startWatchdog(this.#child.pid);
    living.add(this);
    const poll = setInterval(() => this.#poll(), POLL);
    const end = (how: string, status: number | null) => {
      if (this.#isOver) return;
      clearInterval(poll);
      this.kill(how);
      living.delete(this);
      this.#channel?.destroy();
      this.#reader.close();
      [this.#isOver, this.status] = [true, status];
      this.#wake?.();
    };
    this.#child.on('exit', (status, signal) => end(endingOf(status, signal), status));
    this.#child.on('error', ({ message }) => end(`could not be started: ${message}`, null));
    this.#channel?.on('error', () => {});
    this.#channel?.on('data', () => {
      if (this.#isOver) return;
      this.#reader.read();
      if (this.#question) return void this.#reply(this.#question, this.#options.answer);
      this.#isReady = true;
      this.#wake?.();
    });
    this.send({
      type: 'load',
      files,
      rules,
      worker: tracker.worker,
      declare: role.declare,
      watchdog: this.#watchdog?.pid,
      features: inWorker.map(({ workerModule }) => workerModule!),
      preloads: preloadsOf(node),
      execArgv: inheritedArguments(node),
      reportsImports: imports !== undefined,
    });
  }

  /** Waits until it asks for an order, or has ended, in which case this gives `false`. */
  async ready(): Promise<boolean> {
    while (!this.#isReady && !this.#isOver) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    return !this.#isOver;
  }

  send(order: Order): void {
    if (order.type !== 'halt') {
      this.#isReady = false;
      this.#timeout.renew();
    } else if (order.interrupt) this.#timeout.interrupt();
    this.#write(order);
  }

  /** Ends it at once, with all that it has started. */
  kill(how: string): void {
    this.ending ??= how;
    this.#isReady = false;
    if (!this.#isOver) killGroup(this.#child, 'SIGKILL');
    this.#watchdog?.kill('SIGKILL');
  }

  async #reply(question: Question, answerTo: WorkerOptions['answer']): Promise<void> {
    this.#question = undefined;
    this.#isAwaitingAnswer = true;
    try {
      this.send({ type: 'answer', answer: await answerTo(question) });
    } catch (error) {
      this.refusal = error;
      this.kill('could not be given the requirements');
    }
    this.#isAwaitingAnswer = false;
  }

  #write(order: Order): void {
    this.#channel?.write(`${JSON.stringify(order)}\n`);
  }

  #poll(): void {
    this.#reader.read(16);
    // One that waits for an order is not late.
    const reason = this.#isReady || this.#isAwaitingAnswer ? undefined : this.#timeout.reasonToStop();
    if (reason) this.kill(reason);
  }
}
