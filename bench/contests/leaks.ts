import { readdirSync, readFileSync } from 'node:fs';
import { type Contest, corejet, filesOf, times } from '../contest.ts';

const DIST = new URL('../../dist/', import.meta.url);
const WATCHING = 'options.leakWatch?.(';

/** The check has no switch, so the yardstick is a copy of the build from which it is cut. */
function unwatchedBuild(): Record<string, string> {
  const read = (name: string) => readFileSync(new URL(name, DIST), 'utf8');
  if (!read('worker.js').includes(WATCHING)) throw new Error('The leak check is no longer where this looks for it.');
  const names = readdirSync(DIST).filter((name) => /\.(js|css)$/.test(name));
  return Object.fromEntries(
    names.map((name) => [`node_modules/unwatched/dist/${name}`, read(name).replace(WATCHING, 'undefined?.(')]),
  );
}

const story = (file: number) =>
  `import { run, story } from 'corejet';\nrun(story('S${file}')${times(100, (n) => `\n.scenario('Case ${n}').then('nothing', () => {})`).join('')});`;

export const leaks: Contest = {
  about: '10,000 empty scenarios',
  rounds: 9,
  files: () => ({
    ...filesOf(100, (file) => [`${file}.story.ts`, story(file)]),
    ...unwatchedBuild(),
    'node_modules/unwatched/package.json': '{"type":"module"}',
  }),
  entrants: {
    'with the leak check': corejet(10_000, '--workers=1'),
    without: { ...corejet(10_000), words: ['node_modules/unwatched/dist/cli.js', 'run', '--workers=1'] },
  },
  targets: [{ ours: 'with the leak check', beside: ['without'], time: 1.1 }],
};
