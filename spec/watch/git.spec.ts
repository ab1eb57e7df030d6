import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { portable } from '../../lib/base/paths.ts';
import { Differences } from '../../lib/watch/git.ts';
import { project } from '../project.ts';
import { repository } from './repository.ts';

const onPosix = { skip: process.platform === 'win32' };

const listed = (ref, root, top = root) =>
  Object.fromEntries(new Differences(ref, root).all.map(({ file, kind }) => [portable(file, top), kind]));

test('every kind of difference is found, from any folder and under any git settings', onPosix, () => {
  const odd = ['-n.ts', 'a "b"\n\\é*.ts'];
  const names = ['staged.ts', 'unstaged.ts', 'undone.ts', 'old.ts', 'same.ts', 'hidden.ts', 'app/main.ts', ...odd];
  const repo = repository(Object.fromEntries(names.map((name) => [name, `// ${name}`])));
  repo.git('config', 'diff.relative', 'true');
  repo.git('config', 'status.showUntrackedFiles', 'no');
  assert.deepEqual(listed('HEAD', repo.directory), {});

  for (const name of ['staged.ts', 'undone.ts']) repo.touch(name);
  repo.git('add', '--all');
  repo.git('mv', 'old.ts', 'new.ts');
  repo.git('update-index', '--assume-unchanged', 'hidden.ts');
  for (const name of ['undone.ts', 'same.ts']) repo.write(name, `// ${name}`);
  for (const name of ['unstaged.ts', ...odd]) repo.touch(name);
  repo.write('deep/untracked.ts', '');
  repo.write('.log', 'ignored');
  symlinkSync('same.ts', repo.path('link.ts'));

  const files = ['staged.ts', 'unstaged.ts', 'undone.ts', 'new.ts', 'deep/untracked.ts', ...odd];
  assert.deepEqual(listed('HEAD', repo.path('app'), repo.directory), {
    ...Object.fromEntries(files.map((name) => [name, 'file'])),
    'old.ts': 'deleted',
    'link.ts': 'link',
    'hidden.ts': 'unwatched',
  });
});

test('a branch is compared as it is and as it was at the merge base, also from a linked worktree', () => {
  const repo = repository({ 'ours.ts': '', 'theirs.ts': '', 'both.ts': '', 'neither.ts': '' });
  repo.git('branch', 'topic');
  for (const name of ['theirs.ts', 'both.ts']) repo.touch(name);
  repo.commit();
  repo.git('switch', '--quiet', 'topic');
  for (const name of ['ours.ts', 'both.ts']) repo.touch(name);
  repo.commit();

  const linked = project().path('linked');
  repo.git('worktree', 'add', '--detach', linked);
  for (const root of [repo.directory, linked]) {
    assert.deepEqual(Object.keys(listed('main', root)), ['both.ts', 'ours.ts', 'theirs.ts']);
  }
});

test('a change inside a submodule is found, although git is told to ignore it', () => {
  const inner = repository({ 'inner.ts': '' });
  const repo = repository({});
  repo.git('-c', 'protocol.file.allow=always', 'submodule', 'add', inner.directory, 'vendor');
  repo.commit();
  repo.git('config', 'submodule.vendor.ignore', 'all');
  assert.deepEqual(listed('HEAD', repo.directory), {});

  repo.touch('vendor/inner.ts');
  assert.deepEqual(listed('HEAD', repo.directory), { vendor: 'repository' });
});

test('what cannot be compared is refused, with the cause', () => {
  const refuses = (ref, root, message) => assert.throws(() => new Differences(ref, root), { message });
  refuses('HEAD', project().directory, /is in no repository/);

  const repo = repository({ 'a.ts': '', '.gitignore': 'node_modules\nscratch\n', 'scratch/a.ts': '' });
  refuses('HEAD', repo.path('scratch'), /ignores .*scratch, so git sees no change/);
  for (const ref of ['mian', '--output=written', '^main', 'main..main', 'HEAD:a.ts', '$(touch written)']) {
    refuses(ref, repo.directory, /Git knows no commit/);
  }
  assert.equal(repo.has('written'), false);

  repo.git('branch', 'earlier');
  repo.touch('a.ts');
  repo.commit();
  const shallow = project().path('shallow');
  repo.git('clone', '--depth=1', '--no-single-branch', pathToFileURL(repo.directory).href, shallow);
  refuses('HEAD~1', shallow, /knows no commit.*shallow/);
  refuses('origin/earlier', shallow, /no commit that origin\/earlier and HEAD share.*--unshallow/);

  repo.git('switch', '--quiet', '--orphan', 'unborn');
  refuses('HEAD', repo.directory, /no commit yet/);
});
