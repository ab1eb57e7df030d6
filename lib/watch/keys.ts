import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { isatty } from 'node:tty';

export type Key = 'a' | 'f' | 'r' | 'q';

/** In raw mode the terminal no longer makes signals of these. */
const SIGNAL_KEYS = { '\x03': 'SIGINT', '\x1a': 'SIGTSTP', '\x1c': 'SIGQUIT' } as const;

/** How often a background job looks whether it has the terminal, in milliseconds. `fg` need not send it a signal. */
const LOOK_AGAIN = 500;

const IS_WINDOWS = process.platform === 'win32';

/** The process group of this process, and the one that has its terminal. */
function groups(): (string | undefined)[] {
  if (process.platform === 'linux') {
    const fields = readFileSync('/proc/self/stat', 'utf8')
      .replace(/^.*\) /s, '')
      .split(' ');
    return [fields[2], fields[5]];
  }
  const listed = spawnSync('ps', ['-o', 'pgid=', '-o', 'tpgid=', '-p', String(process.pid)], { encoding: 'utf8' });
  return listed.stdout?.trim().split(/\s+/) ?? [];
}

/** The system stops a background job that reads its terminal, or changes its mode. */
function hasTerminal(): boolean {
  if (IS_WINDOWS) return true;
  const [own, foreground] = groups();
  return Boolean(own) && own === foreground;
}

/** Reads the keys of `--watch` from a terminal or a pipe. */
export class Keys {
  readonly #onKey: (key: Key) => void;
  readonly #isTerminal = isatty(0);
  #isReading = false;
  #isClosed = false;

  constructor(onKey: (key: Key) => void) {
    this.#onKey = onKey;
    // A listener alone would start the reading.
    process.stdin.pause().setEncoding('utf8');
    process.stdin.on('data', (text: string) => this.#read(text));
    for (const event of ['end', 'error']) process.stdin.on(event, () => this.close());
    if (this.#isTerminal && !IS_WINDOWS) process.on('SIGCONT', () => this.#continue());
    if (this.#isTerminal) setInterval(() => this.#listen(), LOOK_AGAIN).unref();
    this.#listen();
  }

  /** Starts reading, unless this is a background job. */
  #listen(): void {
    if (this.#isReading || this.#isClosed) return;
    if (this.#isTerminal && !hasTerminal()) return;

    this.#isReading = true;
    if (this.#isTerminal) process.stdin.setRawMode(true);
    process.stdin.resume();
  }

  /** Gives the terminal back as it was. */
  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#release();
  }

  #release(): void {
    if (this.#isReading && this.#isTerminal && hasTerminal()) process.stdin.setRawMode(false);
    this.#isReading = false;
    process.stdin.pause();
  }

  /** While the job was stopped, the shell had the terminal, and may have kept it. */
  #continue(): void {
    this.#release();
    this.#listen();
  }

  #read(text: string): void {
    const signal = Object.entries(SIGNAL_KEYS).find(([key]) => text.includes(key))?.[1];
    if (signal && this.#isTerminal) {
      this.#raise(signal);
      return;
    }

    // Other text, such as what was pasted or is meant for a script, presses no key by having its letter.
    for (const word of text.split(/\s+/)) {
      if (/^[afrq]+$/.test(word)) for (const key of word) this.#onKey(key as Key);
    }
  }

  /** Signals the whole job, as the terminal would. */
  #raise(signal: NodeJS.Signals): void {
    if (IS_WINDOWS) {
      process.emit(signal);
      return;
    }
    this.#release();
    process.kill(0, signal);
  }
}
