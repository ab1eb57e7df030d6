import { execFileSync } from 'node:child_process';
import { project } from '../project.ts';

const IDENTITY = ['-c', 'user.name=Spec', '-c', 'user.email=spec@example.com', '-c', 'commit.gpgsign=false'];

/** A project whose files are the first commit of a repository, on the branch `main`. */
export function repository(files, settings = undefined) {
  const made = project({ '.gitignore': 'node_modules\n/.log\n', ...files }, settings);
  const git = (...words) =>
    execFileSync('git', [...IDENTITY, ...words], { cwd: made.directory, encoding: 'utf8', stdio: 'pipe' });
  const commit = () => {
    git('add', '--all');
    git('commit', '--quiet', '--message=Change');
  };
  git('init', '--quiet', '--initial-branch=main');
  commit();

  return {
    ...made,
    git,
    commit,
    touch: (name) => made.write(name, `// Changed\n${made.read(name)}`),
    reset() {
      git('reset', '--hard', '--quiet');
      git('clean', '-ffdq');
    },
  };
}
