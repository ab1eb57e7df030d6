import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { parseCatalogue } from '../../lib/catalogue.ts';
import { catalogueXml, project } from '../project.ts';

const COMMAND = /^[\s\u200b]*::|##(vso|teamcity)?\[/m;
const TEXT = 'x\n::error::a\r \u200b::warning::b ##[group]c ##vso[task.complete]d ##teamcity[message]';
const FILES = {
  'a.story.ts': `const text = ${JSON.stringify(TEXT)};
    const print = async () => { console.log(text); process.stderr.write('#'); await sleep(50); process.stderr.write('#[split]\\n'); };
    run(story('S-1').scenario(text).when('w', print).then('t', () => { throw new Error(text); }));`,
};
const env = { GITHUB_ACTIONS: 'true' };

describe('commands to a CI service', { concurrency: 2 }, () => {
  const ways = {
    'corejet run': (p) => p.corejet(['run', '--verbose'], { env }),
    'a refused flag': (p) => p.corejet(['run', '--story', TEXT], { env: { TF_BUILD: 'True' } }),
    'the reporter': (p) => p.report(['a.story.ts'], { env: { TEAMCITY_VERSION: '2025' } }),
    "the reporter beside Node's own": (p) => {
      const to = '--test-reporter-destination=stdout';
      return p.report([to, '--test-reporter=spec', to, 'a.story.ts'], { env });
    },
  };
  for (const [way, start] of Object.entries(ways)) {
    it(`stay text in ${way}`, async () => {
      const { stdout, stderr, output } = await start(project(FILES));
      for (const printed of [stdout, stderr]) assert.doesNotMatch(printed, COMMAND);
      assert.match(output, /:\\:error::a/);
      assert.match(output, /##vso\\\[task/);
    });
  }

  it('are left alone elsewhere', async () => {
    const { output } = await project(FILES).corejet(['run', '--verbose'], {
      env: { TF_BUILD: '', TEAMCITY_VERSION: '' },
    });
    assert.match(output, /^::error::a/m);
  });

  it('are escaped in printed XML, which means the same', async () => {
    const p = project({ 'r.xml': catalogueXml({ S1: { 'a ##[group]': ['w', 't ##vso[x]'] } }) });
    const [inCi, elsewhere] = await Promise.all([p.corejet(['pull', 'r.xml'], { env }), p.corejet(['pull', 'r.xml'])]);
    assert.doesNotMatch(inCi.stdout, COMMAND);
    assert.deepEqual(parseCatalogue(inCi.stdout).epics, parseCatalogue(elsewhere.stdout).epics);
  });
});
