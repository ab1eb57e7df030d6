import { project } from '../project.ts';

/** Runs node:test tests in a process of their own, with a file of lib/compat as `compat`. The output is TAP. */
export async function runWithCompat(name: string, source: string, flags: readonly string[] = []) {
  const p = project({
    'tests.mjs': `
      import { appendFileSync } from 'node:fs';
      import { after, before, beforeEach, describe, it } from 'node:test';
      import * as compat from '${new URL(`../../lib/compat/${name}.ts`, import.meta.url)}';
      const log = (line) => appendFileSync(process.env.SPEC_LOG, line + '\\n');
      const ok = () => {};
      ${source}`,
  });
  const ended = await p.node(['--import', 'tsx', '--test-reporter=tap', ...flags, 'tests.mjs']);
  return { ...ended, log: p.log(), project: p };
}
