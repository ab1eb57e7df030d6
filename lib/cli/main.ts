#!/usr/bin/env node
import { createRequire } from 'node:module';
import { InputError } from '../base/input-error.ts';
import { suggestion } from '../base/nearest.ts';
import { keepCommandsOutOfLog, print, warn } from '../base/terminal.ts';
import { type Command, helpOf, parseWords } from './command.ts';

const COMMANDS: Record<string, [job: string, load: () => Promise<{ default: Command }>]> = {
  init: ['Set a project up for its first run', () => import('./init.ts')],
  run: ['Run the stories, and write the reports', () => import('./run.ts')],
  prove: ['Run the stories, and show that each then can fail', () => import('./prove.ts')],
  status: ['Say what to do next, from the last results', () => import('./status.ts')],
  accept: ['Record what is done in corejet.lock', () => import('./accept.ts')],
  check: ['Compare the code with the catalogue, running nothing', () => import('./check.ts')],
  plan: ['Show the layers, and the order in which they would come up', () => import('./plan.ts')],
  bench: ['Measure what each layer costs', () => import('./bench.ts')],
  merge: ['Put the results of shards together', () => import('./merge.ts')],
  pull: ['Read requirements, and write them as catalogue XML', () => import('./pull.ts')],
  generate: ['Write story files for the requirements that have no code', () => import('./generate.ts')],
  report: ['Write the reports again from stored results', () => import('./report.ts')],
  doctest: ['Run the examples in Markdown and doc comments', () => import('./doctest.ts')],
};

const HELP = `Usage: corejet <command> [flags]

${Object.entries(COMMANDS)
  .map(([name, [job]]) => `  ${name.padEnd(10)}${job}`)
  .join('\n')}

Exit status: 0 fine; 1 a failure or a mismatch; 2 bad usage or unreadable input.

Example:
  corejet run --help
`;

const isHelp = (word: string) => word === '--help' || word === '-h';

function parsed(name: string, command: Command, words: readonly string[]) {
  try {
    return parseWords(name, command, words);
  } catch (error) {
    command.misused?.(words);
    throw error;
  }
}

async function main([name, ...words]: string[]): Promise<number> {
  if (name === 'help' && words[0]) return main([words[0], '--help']);
  if (name === undefined || name === 'help' || isHelp(name)) {
    (name ? process.stdout : process.stderr).write(HELP);
    return name ? 0 : 2;
  }
  if (name === '--version' || name === '-v') {
    print(`${createRequire(import.meta.url)('corejet/package.json').version}\n`);
    return 0;
  }
  if (!Object.hasOwn(COMMANDS, name)) {
    const hint = /[./\\]/.test(name) ? `Did you mean "corejet run ${name}"?` : suggestion(name, Object.keys(COMMANDS));
    throw new InputError(`There is no command "${name}". ${hint}`);
  }
  const { default: command } = await COMMANDS[name]![1]();
  if (!words.some(isHelp)) return command.run(...parsed(name, command, words));
  print(helpOf(name, command));
  return 0;
}

keepCommandsOutOfLog();

// A reader that leaves early, as `head` does, must not cut a run short.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return;
  warn(`The output cannot be written: ${error.message}`);
  process.exit(2);
});

const status = await main(process.argv.slice(2)).catch((error) => {
  if (error instanceof InputError) {
    warn(error.message.trim());
    return 2;
  }
  // Not thrown on, because Node would print it unfiltered.
  console.error(error);
  return 1;
});
// Not left to happen by itself: a source of the user's may hold the process open.
await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
process.exit(status);
