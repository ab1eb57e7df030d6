import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { project, ROOT } from './project.ts';

// Each name here is a promise to users: it may be added to, and never taken away or changed.
const EXPORTS = {
  '': 'discover layer run step story suite BuiltStory BuiltSuite Layer LayerBuilder LayerTools ReusableStep ScenarioBuilder StoryBuilder SuiteBuilder TestTools Tools',
  bench: 'benchLayers HookCost LayerCost',
  catalogue: `appendScenarios loadCatalogue parseCatalogue parseScenarios reconcile serializeCatalogue InputError
    Catalogue Epic Failure GitHubSettings JiraSettings Scenario ScenarioResult SourceOptions Status Step Story`,
  doctest: 'checker doctest Checker CheckerRule DoctestBuilder DoctestOption',
  fixtures: `addCleanup browser captureOutput cleanupPerGroup cleanupPerTest environment eventCapture freePort httpClient httpServer
    makeDirectory outputCapture postgres runScript service setVariable sqlFixture sqlFunctional sqlIntegration sqlSandbox
    stackedRegistry swap temporaryDirectory waitUntil warningCapture
    Capture Captured HttpClient PostgresConnection PostgresOptions ScriptResult Service ServiceOptions SqlConnection`,
  reporter: 'default',
  steps: 'requirements steps RequirementsBuilder StepsBuilder Table Tools',
};

const FLAGS = {
  accept: 'name out',
  bench: 'story name layer tags use json compare threshold node-option',
  check: 'import-junit node-option catalogue strict fail-on-warning',
  doctest: 'update option name workers fail-fast timeout verbose node-option fail-on-warning',
  generate: 'output steps catalogue node-option',
  init: '',
  merge: 'since import-junit catalogue out history strict fail-on-warning',
  plan: 'story name layer tags use workers shard timings mermaid json node-option',
  prove: `node-option story name layer tags use failed changed workers shard timings fail-fast timeout verbose shuffle repeat retries fail-on-leak
    strict fail-on-warning json since import-junit catalogue out history`,
  pull: 'output explain strict fail-on-warning catalogue',
  report: 'out history',
  run: `node-option story name layer tags use failed changed workers shard timings fail-fast timeout verbose shuffle repeat retries fail-on-leak
    strict fail-on-warning watch coverage since import-junit catalogue out history`,
  status: 'json out',
};

const sorted = (names) => (typeof names === 'string' ? names.split(/\s+/).filter(Boolean) : names).toSorted();
const read = (file) => readFileSync(join(ROOT, file), 'utf8');

describe('the public names', () => {
  it('are these exports', async () => {
    const entries = Object.keys(EXPORTS).map((entry) => (entry ? `./${entry}` : '.'));
    assert.deepEqual(
      sorted(Object.keys(JSON.parse(read('package.json')).exports)),
      sorted([...entries, './register', './package.json']),
    );
    for (const [entry, names] of Object.entries(EXPORTS)) {
      const declared = read(`dist/types/${entry || 'index'}.d.ts`).match(/\w+(?=\s*[,}])/g);
      assert.deepEqual(sorted(declared), sorted(names));
      const values = sorted(names).filter((name) => /^[a-z]|Error$/.test(name));
      assert.deepEqual(Object.keys(await import(entry ? `corejet/${entry}` : 'corejet')), values);
    }
  });

  it('are these flags', async () => {
    for (const [name, flags] of Object.entries(FLAGS)) {
      assert.deepEqual(sorted(Object.keys((await import(`../lib/cli/${name}.ts`)).default.flags)), sorted(flags), name);
    }
  });

  it('load no XML, report, command or step library code with the main entry', () => {
    const { sources } = JSON.parse(read('dist/index.js.map'));
    assert.deepEqual(
      sources.filter((file) => /xml|cli\/|lib\/steps|report\/(?!results|rerun)/.test(file)),
      [],
    );
    assert.doesNotMatch(read('dist/index.js'), /^import /m);
  });

  it('tell a user who forgot the loader what to do', async () => {
    const p = project({
      'a.story.ts': "enum Odd { one } run(suite('S').test('t', ok));",
      'all.test.js': "import { discover } from 'corejet'; discover();",
    });
    assert.match((await p.node(['--test', 'all.test.js'])).output, /start Node with --import corejet\/register/);
  });
});
