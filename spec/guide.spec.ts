import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { ROOT } from './project.ts';
import { repository } from './watch/repository.ts';

const read = (file) => readFileSync(join(ROOT, file), 'utf8');

/** The guide's code blocks, each with the last file that the text before it names. */
function blocksOf(page) {
  return [...page.matchAll(/(.*?)^```(\w+)\n(.*?)^```$/gms)].map(([, prose, language, code]) => ({
    language,
    code,
    file: [...prose.matchAll(/`([\w/.]+\.(?:ts|feature))`/g)].at(-1)?.[1],
  }));
}

function applyDiff(text, diff) {
  for (const [, before, after] of diff.matchAll(/^-(.*)\n\+(.*)$/gm)) {
    assert.ok(text.includes(before), `The file has no such line: ${before}`);
    text = text.replace(before, () => after);
  }
  return text;
}

it('gives a reader who follows the guide what it says', async () => {
  const p = repository({ 'package.json': '{ "name": "tea" }' });
  const commands = [];
  let output = '';

  for (const { language, code, file } of blocksOf(read('docs/guide.md'))) {
    if (language === 'sh' && code.startsWith('git ')) {
      p.commit();
    } else if (language === 'sh') {
      const words = code.trim().replace('npx corejet ', '').split(' ');
      const ended = await p.corejet(words);
      output = ended.output;
      commands.push([words[0], ended.status, ...(words[0] === 'init' ? [] : Object.values(p.statuses()))]);
    } else if (language === 'text') {
      for (const line of code.split('\n'))
        assert.ok(output.split('\n').includes(line), `"${line}" is not a line of:\n${output}`);
    } else if (language === 'diff') {
      p.write(file, applyDiff(p.read(file), code));
    } else {
      assert.equal(code.replace(/^\/\/ examples.*\n/, ''), read(`examples/guide/${file}`));
      p.write(file, code);
    }
  }

  assert.deepEqual(commands, [
    ['init', 0],
    ['run', 0, 'pending', 'pending'],
    ['run', 0, 'pass', 'pass'],
    ['run', 1, 'mismatch', 'mismatch'],
    ['run', 0, 'pass', 'pass'],
    ['prove', 1, 'pass', 'pass'],
    ['prove', 0, 'pass', 'pass'],
    ['accept', 0, 'pass', 'pass'],
    ['run', 1, 'pending', 'pending'],
    ['status', 0, 'pending', 'pending'],
    ['accept', 0, 'pending', 'pending'],
    ['run', 0, 'pending', 'pending'],
  ]);
  assert.match(p.read('corejet-report/index.html'), /A discount from ten packets/);
  assert.ok(p.has('corejet-report/junit.xml') && p.has('corejet-report/summary.md'));
});
