// Imports the JUnit XML that real Vitest, Playwright and Jest write. They are installed into a scratch folder.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { project, ROOT } from '../spec/project.ts';

const SHEET = `id,title,criteria
LIB-1,Loans,"- Late loans are red
- It breaks
- It is skipped
- It waits"
LIB-12,Fines,- Late loans are red
`;

const testsOf = (describe: string, waiting: string) => `
${describe}('LIB-1 Loans', () => {
  test('late loans are red', async () => { await new Promise((done) => setTimeout(done, 5)); });
  test('it breaks', () => { expect('<a> & b').toBe(2); });
  test.skip('it is skipped', () => {});
  ${waiting}
});`;

const tools = project();
cpSync(join(ROOT, 'examples/vitest'), tools.path('runners'), { recursive: true });
const install = ['install', '--no-audit', '--no-fund', '--ignore-scripts', '@playwright/test', 'jest', 'jest-junit'];
execFileSync('npm', install, { cwd: tools.path('runners'), stdio: 'inherit' });

const cwd = 'runners';
const runner = (name: string, words: string[], env = {}) =>
  tools.node([tools.path(`runners/node_modules/.bin/${name}`), ...words], { cwd, env });

// The same tests in each runner
const TODO = "test.todo('it waits');";
const EXPECTED_FAILURE = "test('it waits', () => { test.fail(); expect(1).toBe(2); });";
tools.write('runners/sheet.csv', SHEET);
tools.write('runners/vitest/a.test.js', `import { describe, expect, test } from 'vitest';${testsOf('describe', TODO)}`);
tools.write('runners/jest/a.test.cjs', testsOf('describe', TODO));
tools.write(
  'runners/playwright/a.spec.js',
  `import { expect, test } from '@playwright/test';${testsOf('test.describe', EXPECTED_FAILURE)}`,
);

await runner('vitest', ['run', '--dir', 'vitest', '--reporter=junit', '--outputFile=vitest.xml']);
await runner('playwright', ['test', 'playwright/', '--reporter=junit'], {
  PLAYWRIGHT_JUNIT_OUTPUT_FILE: 'playwright.xml',
});
await runner('jest', ['--testMatch', '**/jest/*.cjs', '--reporters=jest-junit'], {
  JEST_JUNIT_OUTPUT_NAME: 'jest.xml',
});

for (const file of ['vitest.xml', 'playwright.xml', 'jest.xml']) {
  const { status, output } = await tools.corejet(['run', '--catalogue', 'sheet.csv', '--import-junit', file], { cwd });
  assert.equal(status, 1, output);

  const { catalogue, errors } = tools.results('runners/corejet-report');
  const statuses = catalogue.epics[0].stories.map(({ scenarios }) => scenarios.map((each) => each.status));
  assert.deepEqual([statuses, errors], [[['pass', 'fail', 'pending', 'pending'], ['pending']], []], output);
  console.log(`${file} is read as it should be.`);
}
