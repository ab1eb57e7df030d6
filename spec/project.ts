import { spawn } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
export const NODE_MAJOR = Number(process.versions.node.split('.')[0]);

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'corejet spec é-')));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

const OUTSIDE = /^(NODE_TEST_|COREJET_|JIRA_|GITHUB_|FORCE_COLOR$|NO_COLOR$)/;
const environment = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OUTSIDE.test(name)));

/** The first line of every story file here. `log()` appends a line that `project.log()` reads back. */
const PRELUDE =
  "import assert from 'node:assert/strict'; import { appendFileSync } from 'node:fs'; " +
  "import { setTimeout as sleep } from 'node:timers/promises'; import { layer, run, step, story, suite } from 'corejet'; " +
  "const log = (line) => { appendFileSync(process.env.SPEC_LOG, line + '\\n'); }; const ok = () => {};";

/** Hidden, or `--watch` would take its removal for a change. */
const LOG_FILE = '.log';

/** Source for a layer that logs its set-up and its tear-down. */
export const logged = (name, bases = '') =>
  `layer('${name}', [${bases}]).setUp(() => log('up ${name}')).tearDown(() => log('down ${name}'))`;

export async function until(condition, what = 'the condition') {
  for (const deadline = Date.now() + 60_000; !(await condition()); await sleep(20)) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
  }
}

export function isAlive(pid) {
  try {
    process.kill(pid, 0);
    // In a container without an init process, an orphan that has ended is never reaped.
    return !existsSync('/proc/self') || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** A user's project on disk, with the built package installed. Its path has a space and a non-ASCII letter. */
export function project(files = {}, settings = undefined) {
  const directory = mkdtempSync(join(scratch, 'project-'));
  const path = (name) => join(directory, name);
  const read = (name) => readFileSync(path(name), 'utf8');
  const write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    const needsPrelude = /(\.story|^layers)\.m?[jt]s$/.test(name) && !content.startsWith('//');
    writeFileSync(path(name), needsPrelude ? `${PRELUDE}\n${content}` : content);
  };
  const all = { 'package.json': JSON.stringify({ type: 'module', corejet: settings }), ...files };
  for (const [name, content] of Object.entries(all)) write(name, content);
  mkdirSync(path('node_modules'), { recursive: true });
  symlinkSync(ROOT, path('node_modules/corejet'), 'junction');
  for (const name of ['tsx', '@types', '@electric-sql', 'pg']) {
    symlinkSync(join(ROOT, 'node_modules', name), path(`node_modules/${name}`), 'junction');
  }

  /** Starts Node. The result is a promise of its end, with `child` and `sofar()` for use before then. */
  const node = (words, { env = {}, cwd = '.', command = process.execPath } = {}) => {
    const options = { cwd: path(cwd), env: { ...environment, SPEC_LOG: path(LOG_FILE), ...env }, detached: true };
    const child = spawn(command, words, { ...options, timeout: 120_000, killSignal: 'SIGKILL' });
    const streams = { stdout: '', stderr: '', output: '' };
    for (const name of ['stdout', 'stderr']) {
      child[name].setEncoding('utf8').on('data', (text) => {
        streams[name] += text;
        streams.output += text;
      });
    }
    const ended = new Promise((resolve) =>
      child.on('close', (status, signal) => resolve({ status, signal, ...streams })),
    );
    return Object.assign(ended, { child, sofar: () => streams.output });
  };
  const test = (words, options) => node(['--import', 'tsx', '--test', ...words], options);
  const results = (out = 'corejet-report') => JSON.parse(read(`${out}/results.json`));
  return {
    directory,
    path,
    read,
    write,
    node,
    results,
    has: (name) => existsSync(path(name)),
    log: () => (existsSync(path(LOG_FILE)) ? read(LOG_FILE).trimEnd().split('\n') : []),
    clearLog: () => rmSync(path(LOG_FILE), { force: true }),
    tap: (...words) => test(['--test-reporter=tap', ...words]),
    test,
    report: (words, options) => test(['--test-reporter=corejet/reporter', ...words], options),
    corejet: (words, options) => node([join(ROOT, 'dist/cli.js'), ...words], options),
    /** The status of each scenario in the last results, by name. */
    statuses: (out) =>
      Object.fromEntries(
        results(out).catalogue.epics.flatMap((epic) =>
          epic.stories.flatMap((story) => story.scenarios.map(({ name, status }) => [name, status])),
        ),
      ),
    result: (name, out) => results(out).tests.find((each) => each.name === name),
  };
}

/** Catalogue XML for stories given as `{ id: { scenarioName: [when, then] } }`. */
export function catalogueXml(stories) {
  const scenario = ([name, [when, then]]) =>
    `<scenario name="${name}"><when>${when}</when><then>${then}</then></scenario>`;
  const story = ([id, scenarios]) =>
    `<story id="${id}" title="${id}" points="2">${Object.entries(scenarios).map(scenario).join('\n')}</story>`;
  return `<requirementscatalogue>\n<epic id="E" title="E">\n${Object.entries(stories).map(story).join('\n')}\n</epic></requirementscatalogue>`;
}
