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
  readonly features: readonly RunFeature[];
  /** Says what `requirements()` stands for. */
  readonly answer: (question: Question) => Promise<Answer>;
  readonly listeners: WorkerListener[];
}

interface Role {
  /** The first worker of a run declares the tests. */
  readonly declare?: boolean;
  /** Only one worker runs the plain node:test tests of story files. */
  readonly plain?: boolean;
  /** It starts before its run, and imports no story file until it `join`s that. */
  readonly isEarly?: boolean;
}

const POLL = 40;

const living = new Set<WorkerProcess>();
process.on('exit', () => {
  for (const worker of living) worker.kill('was stopped');
});

/** One worker, as `corejet run` sees it. */
export class WorkerProcess {
  tracker: ProcessTracker;
  /** Settles when the process has ended. */
  readonly ended: Promise<void>;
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
  /** What an early worker has to tell the run that it joins. */
  readonly #backlog?: JournalRecord[];
  #options: WorkerOptions;
  #timeout: WorkerTimeout;
  #question?: Question;
  #isAwaitingAnswer = false;
  #isReady = false;
  #isOver = false;
  #wake?: () => void;

  constructor(options: WorkerOptions, tracker: ProcessTracker, role: Role = {}) {
    const { files, rules, node, features } = options;
    const environment = workerEnvironment(node, Object.assign({}, ...features.map(({ env }) => env)));
    this.#options = options;
    this.tracker = tracker;
    const debugged = isDebugged(node);
    if (debugged) releaseInspector();
    this.#timeout = this.#newTimeout();
    if (role.isEarly) this.#backlog = [];
    const path = join(tmpdir(), `corejet-${randomUUID()}`);
    const journal = openSync(path, 'ax', 0o600);
    this.#reader = new JournalReader(path, {
      record: (record) => this.#hear(record),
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
    this.ended = new Promise((resolve) => {
      this.#child.on('exit', (status, signal) => resolve(end(endingOf(status, signal), status)));
      this.#child.on('error', ({ message }) => resolve(end(`could not be started: ${message}`, null)));
    });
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
      files: role.isEarly ? undefined : files,
      rules,
      worker: tracker.worker,
      declare: Boolean(role.declare),
      watchdog: this.#watchdog?.pid,
      features: features.flatMap(({ workerModule: url, workerOptions: options }) => (url ? [{ url, options }] : [])),
      preloads: preloadsOf(node),
      execArgv: inheritedArguments(node),
    });
  }

  /** Has an early worker, which is ready, import the story files of a run. */
  join(options: WorkerOptions, tracker: ProcessTracker): void {
    this.#options = options;
    this.tracker = tracker;
    this.#timeout = this.#newTimeout();
    for (const record of this.#backlog!.splice(0)) this.#hear(record);
    this.send({ type: 'import', files: options.files });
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

  /** Ends a worker that is given no tests. An early one may have layers up, and tears them down when its channel closes. */
  dismiss(how: string): void {
    if (!this.#backlog) {
      this.kill(how);
      return;
    }
    this.ending ??= how;
    this.#isReady = false;
    this.#timeout.interrupt();
    this.#channel?.destroy();
  }

  #newTimeout(): WorkerTimeout {
    const { rules, node } = this.#options;
    const onOverdue = (limit: number) => this.#write({ type: 'overdue', limit });
    return new WorkerTimeout(rules, this.tracker, onOverdue, isDebugged(node));
  }

  #hear(record: JournalRecord): void {
    const { features, listeners } = this.#options;
    this.#timeout.hear(record);
    if (record.type === 'question') this.#question = record.question;
    if (record.type === 'loading') this.hasBegunLoading = true;
    if (record.type === 'feature' || record.type === 'warning') this.#backlog?.push(record);

    this.tracker.record(record);
    for (const listener of listeners) listener.record?.(record, this.tracker);
    for (const feature of features) {
      feature.record?.(record, this.tracker);
      if (record.type === 'feature' && record.module === feature.workerModule) feature.receive?.(record.data);
    }
  }

  async #reply(question: Question, answerTo: WorkerOptions['answer']): Promise<void> {
    this.#question = undefined;
    this.#isAwaitingAnswer = true;
    try {
      this.send({ type: 'answer', answer: await answerTo(question) });
    } catch (error) {
      this.refusal = error;
      this.dismiss('could not be given the requirements');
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
