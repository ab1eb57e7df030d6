import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { describe, it } from 'node:test';
import { junit, library, locked } from './project.ts';

const POST = 'features/post.feature';

const chain = (marks = '') => `
run(story('post').scenario('Abroad').given('a counter', ok).when('I post abroad', ok).then('I fill in a form', ok)${marks});
`;

const byName = () => locked({ 'a.story.ts': undefined, 'j.xml': junit('Light', 'Heavy') }, { importJunit: 'j.xml' });

describe('a lapse', { concurrency: 2 }, () => {
  const EDITS = {
    'a deleted test': [(p) => rmSync(p.path('b.story.ts')), /^Abroad: no definition yet/],
    'a skip': [(p) => p.write('b.story.ts', chain(".skip('later')")), /^Abroad: it is pending: later/],
    'a new conditional skip': [(p) => p.write('b.story.ts', chain(".skip('slow', true)")), /^Abroad: .*slow/],
    'a new resource': [(p) => p.write('b.story.ts', chain(".requires('post')")), /^Abroad: .*requires post/],
    'a known defect': [
      (p) => p.write('b.story.ts', chain(".failing('BUG-1')").replace("form', ok", "form', () => assert.fail()")),
      /^Abroad: it is marked as failing: BUG-1/,
    ],
    'an undefined step': [(p) => p.replace(POST, 'costs 5', 'costs 5\nAnd I am thanked'), /^Light: no definition/],
    'a renamed scenario': [(p) => p.replace(POST, 'Light', 'Letter'), /^Letter: it was renamed to post › Letter/],
    'a removed scenario': [(p) => p.replace(POST, /Scenario: Light.*?5/s, ''), /^Light: it was removed/],
  };
  for (const [edit, [make, why]] of Object.entries(EDITS)) {
    it(`comes of ${edit}, and lasts until it is accepted`, async () => {
      const p = await locked({ 'b.story.ts': chain() });
      const lock = p.read('corejet.lock');
      make(p);

      assert.equal(await p.exitOf('check'), 1);
      assert.equal(await p.exitOf('run'), 1);
      assert.equal(p.lapses().length, 1);
      assert.match(p.lapses()[0], why);
      assert.match(p.read('corejet-report/junit.xml'), /type="lapse"/);

      await p.corejet(['accept']);
      assert.equal(p.read('corejet.lock'), lock);
      await p.corejet(['accept', 'post']);
      assert.equal(await p.exitOf('run'), 0);
    });
  }

  it('comes of criteria that can no longer be read', async () => {
    const sheet = (steps) => `id,title,criteria\nS-1,Pay,"Scenario: By card\n${steps}"`;
    const story = "run(story('S-1').scenario('By card').when('I pay', ok).then('I am thanked', ok));";
    const p = await locked(
      { 'r.csv': sheet('When I pay\nThen I am thanked'), 'a.story.ts': story },
      { catalogue: 'r.csv' },
    );
    p.write('r.csv', sheet('TBD'));
    assert.equal(await p.exitOf('run'), 1);
    assert.deepEqual(p.lapses(), ['By card: its criteria cannot be read']);
  });

  it('is listed first, with both wordings and its command', async () => {
    const p = await locked();
    p.replace(POST, 'it costs 5', 'it is free of any charge');
    const { stdout } = await p.corejet(['run']);
    const block =
      /Lapses.*was +Then it \[-costs 5-\].*now +Then it \{\+is free of any charge\+\}.*accept post --name Light.*Pending/s;
    assert.match(stdout, block);
    assert.match(p.read('corejet-report/summary.md'), /^\*\*Lapses: 1/);
    assert.doesNotMatch(stdout + p.read('corejet-report/summary.md'), /used to pass|Broke since/);
  });

  it('fails prove, a merge and the reporter alike', async () => {
    const p = await locked();
    p.replace(POST, /Scenario: Light.*?5/s, '');
    assert.equal(await p.exitOf('prove'), 1);
    assert.equal((await p.report(['a.story.ts'])).status, 1);
    assert.deepEqual(p.lapses(), ['Light: it was removed']);

    for (const index of [1, 2]) assert.equal(await p.exitOf('run', '--shard', `${index}/2`, '--out', `s${index}`), 0);
    assert.equal(await p.exitOf('merge', 's1', 's2'), 1);
  });

  it('does not come of inserting or moving unnamed scenarios', async () => {
    const spec = (...weights) =>
      ['### User Story 1 - Post', '', '**Acceptance Scenarios**:', '']
        .concat(weights.map((kg) => `1. **Given** a counter, **When** I post ${kg} kg, **Then** it costs 5`))
        .join('\n');
    const p = await locked({ 'specs/001-post/spec.md': spec(1, 2, 3) }, { catalogue: 'specs' });
    p.write('specs/001-post/spec.md', spec(3, 4, 1, 2));
    assert.equal(await p.exitOf('run'), 0);
    assert.deepEqual(p.results().lock, { lapses: [], gains: 1, notJudged: 0 });

    p.write('specs/001-post/spec.md', spec(3, 1));
    assert.equal(await p.exitOf('run'), 1);
  });

  it('is not asked of a project without a lock', async () => {
    const p = await locked();
    rmSync(p.path('corejet.lock'));
    p.replace(POST, /Scenario: Light.*?5/s, '');
    assert.equal(await p.exitOf('run'), 0);
    assert.deepEqual([p.results().lock, p.has('corejet.lock')], [undefined, false]);
  });
});

describe('a scenario that is met by name', { concurrency: 2 }, () => {
  const REWORDINGS = { 'a step': ['costs 5', 'costs 6'], 'a table': ['costs 5', 'costs 5\n| in |\n| euros |'] };
  for (const [part, [from, to]] of Object.entries({ ...REWORDINGS, 'the background': ['a counter', 'a machine'] })) {
    it(`is a mismatch once ${part} changes, until that is accepted`, async () => {
      const p = await byName();
      p.replace(POST, from, to);
      assert.equal(await p.exitOf('run'), 1);
      assert.equal(p.statuses().Light, 'mismatch');

      await p.corejet(['accept']);
      assert.equal(await p.exitOf('run'), 1);
      await p.corejet(['accept', 'post']);
      assert.deepEqual([await p.exitOf('run'), p.statuses().Light], [0, 'pass']);
    });
  }

  it("is a mismatch once an OpenSpec requirement's own sentence changes", async () => {
    const spec =
      '## Requirements\n### Requirement: Order\nLists SHALL be sorted by name.\n\n#### Scenario: Listing\n- **WHEN** I list\n- **THEN** it is sorted\n';
    const files = {
      'openspec/specs/list/spec.md': spec,
      'a.story.ts': undefined,
      'j.xml': junit('list/Order: Listing'),
    };
    const p = await locked(files, { catalogue: 'openspec/specs', importJunit: 'j.xml' });
    p.replace('openspec/specs/list/spec.md', 'by name', 'by date');
    const { status, stdout } = await p.corejet(['run']);
    assert.deepEqual([status, p.statuses().Listing], [1, 'mismatch']);
    assert.match(stdout, /now +Lists SHALL be sorted by \{\+date/);
  });

  it('is a mismatch if it is a criterion, and its chain was renamed along with it', async () => {
    const story = (name) => `run(story('S-1').scenario('${name}').then('t', ok));`;
    const sheet = (name) => `id,title,criteria\nS-1,Loans,"- ${name}"`;
    const p = await locked(
      { 'r.csv': sheet('Late loans are red'), 'a.story.ts': story('Late loans are red') },
      { catalogue: 'r.csv' },
    );
    p.write('r.csv', sheet('Late loans are blue'));
    p.write('a.story.ts', story('Late loans are blue'));
    assert.deepEqual([await p.exitOf('run'), p.statuses()['Late loans are blue']], [1, 'mismatch']);
  });

  it('lapses when its test is gone, and names the likely new title', async () => {
    const p = await byName();
    p.write('j.xml', junit('Lights', 'Heavy'));
    assert.equal(await p.exitOf('run'), 1);
    assert.deepEqual(p.lapses(), ['Light: the test "post › Light" is gone. Is it now "post › Lights"?']);
  });

  it('gives a warning if its steps used to run', async () => {
    const p = await locked({ 'j.xml': junit('Light', 'Heavy') });
    const lock = p.read('corejet.lock');
    rmSync(p.path('a.story.ts'));
    const { status, stdout } = await p.corejet(['run', '--import-junit', 'j.xml']);
    assert.equal(status, 0);
    assert.match(stdout, /corejet.lock: post › Light: its steps ran, and now tests meet it by name alone/);
    await p.corejet(['accept']);
    assert.equal(p.read('corejet.lock'), lock);
  });
});

describe('a test that the lock links to a scenario', { concurrency: 2 }, () => {
  async function linked() {
    const p = await locked({ 'j.xml': junit('prints the customs form') }, { importJunit: 'j.xml' });
    const entry = [
      'linked: Abroad',
      '  Given a counter',
      '  When I post abroad',
      '  Then I fill in a form',
      '  linked to imported test: post › prints the customs form',
    ];
    p.replace('corejet.lock', 'post |\n', `post |\n${entry.map((line) => `post | ${line}\n`).join('')}`);
    return p;
  }

  it('meets it, until it is reworded', async () => {
    const p = await linked();
    assert.deepEqual([await p.exitOf('run'), p.statuses().Abroad], [0, 'pass']);
    p.replace(POST, 'a form', 'two forms');
    assert.deepEqual([await p.exitOf('run'), p.statuses().Abroad], [1, 'mismatch']);
  });

  it('is a lapse when it is gone', async () => {
    const p = await linked();
    p.write('j.xml', junit('prints a customs form'));
    assert.equal(await p.exitOf('run'), 1);
    assert.match(p.lapses()[0], /is gone. Is it now "post › prints a customs form"/);
  });
});

describe('what a run does not judge', { concurrency: 2 }, () => {
  it('is what a selection leaves out', async () => {
    const p = await locked({ 'b.story.ts': chain() });
    for (const words of [['--name', 'Light'], ['b.story.ts'], [`${POST}:5`]]) {
      const { status, stdout } = await p.corejet(['run', ...words]);
      assert.equal(status, 0, stdout);
      assert.match(stdout, /Lock +2 not judged/);
    }
  });

  it('is not a lost test of a story that was selected, or that --changed finds', async () => {
    const p = await locked({ 'b.story.ts': chain() });
    p.replace(POST, /Scenario: Light.*?5/s, '');
    assert.equal(await p.exitOf('run', '--story', 'post'), 1);
    assert.equal(await p.exitOf('run', '--changed'), 1);
  });

  it('is a test that a mark it already had leaves out', async () => {
    const files = {
      'a.story.ts': library(".skip('offline', Boolean(process.env.OFFLINE))"),
      'b.story.ts': chain(".requires('post')"),
    };
    const p = await locked(files, {}, ['--use', 'post']);
    const lock = p.read('corejet.lock');
    assert.equal((await p.corejet(['run'], { env: { OFFLINE: '1' } })).status, 0);
    assert.deepEqual(p.results().lock, { lapses: [], gains: 0, notJudged: 3 });

    await p.corejet(['accept', 'post']);
    assert.equal(p.read('corejet.lock'), lock);
  });

  it('is not a test whose skip has lost its condition', async () => {
    const p = await locked({ 'b.story.ts': chain(".skip('offline', false)") });
    p.write('b.story.ts', chain(".skip('offline')"));
    assert.equal(await p.exitOf('run'), 1);
  });

  it('is an imported test when none were given', async () => {
    const p = await locked({ 'j.xml': junit('Abroad') }, {}, ['--import-junit', 'j.xml']);
    assert.equal(await p.exitOf('run'), 0);
    assert.deepEqual(p.results().lock, { lapses: [], gains: 0, notJudged: 1 });
  });

  it('is a plain test in a file that the run did not load, until that is deleted', async () => {
    const p = await locked({ 'b.test.ts': "import { it } from 'node:test';\nit('post: Abroad', () => {});" });
    await p.report(['a.story.ts', 'b.test.ts']);
    await p.corejet(['accept']);
    assert.deepEqual([await p.exitOf('run'), p.results().lock.notJudged], [0, 1]);
    rmSync(p.path('b.test.ts'));
    assert.equal(await p.exitOf('run'), 1);
  });

  it('cannot be all that a forgotten .only() leaves out in CI', async () => {
    const p = await locked({ 'b.story.ts': chain() });
    p.write('b.story.ts', chain('.only()'));
    assert.equal((await p.corejet(['run'], { env: { CI: '' } })).status, 0);
    assert.equal((await p.corejet(['run'], { env: { CI: 'true' } })).status, 1);
  });
});

describe('the inputs of the gate', { concurrency: 2 }, () => {
  it('refuses a damaged lock before any test runs', async () => {
    const p = await locked({ 'b.story.ts': chain().replace("form', ok", "form', () => log('ran')") });
    p.clearLog();
    p.replace('corejet.lock', 'post |\n', '=======\n');
    for (const name of ['run', 'prove', 'check', 'accept', 'status']) {
      const { status, stderr } = await p.corejet([name]);
      assert.equal(status, 2);
      assert.match(stderr, /corejet.lock:2: This is a merge conflict/);
    }
    assert.deepEqual(p.log(), []);
    assert.equal((await p.report(['a.story.ts'])).status, 2);
  });

  it('refuses a file of importJunit that is missing, except in a shard', async () => {
    const p = await locked({ 'j.xml': junit('Abroad') }, { importJunit: 'j.xml' });
    assert.equal((await p.report(['a.story.ts'])).status, 0);
    assert.equal(p.statuses().Abroad, 'pass');

    rmSync(p.path('j.xml'));
    const { status, stderr } = await p.corejet(['run'], { cwd: 'features' });
    assert.equal(status, 2);
    assert.match(stderr, /The setting importJunit "j.xml" matches no file/);
    assert.equal(await p.exitOf('run', '--shard', '1/2'), 0);
  });
});
