import { until } from '../project.ts';

export const WAITING = 'Waiting for changes';

/** Starts `corejet run --watch` in a project, and waits for its first round. */
export async function watching(p, words = [], options = {}) {
  const running = p.corejet(['run', '--watch', ...words], options);
  let seen = 0;

  /** Waits for the end of the next round, and gives what it printed. */
  const round = async () => {
    const end = () => running.sofar().indexOf(WAITING, seen);
    await until(() => end() >= 0 || running.child.exitCode !== null, 'a round').catch((error) => {
      throw new Error(`${error.message}\n${running.sofar().slice(-3000)}`);
    });
    if (end() < 0) throw new Error(`The watch has ended:\n${running.sofar().slice(-3000)}`);

    const text = running.sofar().slice(seen, end());
    seen = end() + WAITING.length;
    return text;
  };
  const press = (key) => running.child.stdin.write(key);

  return {
    running,
    round,
    press,
    first: await round(),
    save(name, content) {
      p.write(name, content);
      return round();
    },
    quit() {
      press('q');
      return running;
    },
    kill: () => void running.child.kill('SIGKILL'),
  };
}
