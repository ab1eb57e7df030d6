import assert from 'node:assert/strict';
import { test } from 'node:test';
import { hiddenLoadIn } from '../../../lib/runner/changed/hidden-loads.ts';
import { project } from '../../project.ts';

const { path } = project({ 'node_modules/@acme/autoload/index.js': '', 'node_modules/zod/index.js': '' });
const signIn = (code) => hiddenLoadIn(path('module.ts'), code, [path('known.ts'), path('folder/index.js')]);

test('a module that may get at files which it has not imported is recognised', () => {
  for (const [code, sign] of [
    ["const later = () => import('./later.ts');", 'calls import()'],
    ["import('./known' + ending)", 'calls import()'],
    ['import /* lazily */ (name)', 'calls import()'],
    ["import('@/aliased')", 'calls import()'],
    ['module.require(name)', 'calls require()'],
    ['names.map(require)', 'loads code by itself'],
    ["const { fork } = require('child_process');", 'uses child_process'],
    ["import { Worker } from 'node:worker_threads';", 'uses node:worker_threads'],
    ["import { readFile as read } from 'node:fs/promises';", 'reads files'],
    ["import { service as serve } from 'corejet/fixtures';", 'starts a program'],
    ["export * from 'corejet/fixtures';", 'starts a program'],
    ['await fetch(process.env.APP_URL)', 'calls a server'],
    ["import { doctest } from 'corejet/doctest';", 'runs examples'],
    ['export * from "@acme/autoload/sub";', 'uses the package @acme/autoload'],
  ]) {
    assert.equal(signIn(code), sign, code);
  }
});

test('a module whose imports say it all is left alone', () => {
  for (const code of [
    "const known = require('./known'); await import('./known.js'); require('./folder'); require('corejet');",
    "import { appendFileSync } from 'node:fs'; const { join } = await import('node:path');",
    "import { httpServer } from 'corejet/fixtures'; import { z } from 'zod'; import { a } from '@/aliased';",
    "import type { Options } from '@acme/autoload';",
    `story('S').requires('gpu').given('we require a ticket from "Paris"', () => open(import.meta.url));`,
  ]) {
    assert.equal(signIn(code), undefined, code);
  }
});
