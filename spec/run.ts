import { spawnSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { globSync } from 'tinyglobby';

// Node 20's runner takes no globs, and not every shell expands them.
const patterns = process.argv.slice(2);
const files = globSync(patterns.length > 0 ? patterns : 'spec/**/*.spec.ts').sort();
if (files.length === 0) throw new Error(`No spec matches ${patterns.join(' ')}.`);
const flags = ['--import', 'tsx', '--test', '--test-reporter=spec', `--test-concurrency=${availableParallelism()}`];
process.exitCode = spawnSync(process.execPath, [...flags, ...files], { stdio: 'inherit' }).status ?? 1;
