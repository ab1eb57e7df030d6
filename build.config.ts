import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';

rmSync('dist', { recursive: true, force: true });

// Bundled, because every module that a test process imports costs a trip through tsx's loader.
await build({
  entryPoints: {
    index: 'lib/index.ts',
    catalogue: 'lib/catalogue.ts',
    reporter: 'lib/reporter.ts',
    fixtures: 'lib/fixtures.ts',
    doctest: 'lib/doctest.ts',
    'doctest-for-command': 'lib/doctest/for-command.ts',
    bench: 'lib/bench.ts',
    cli: 'lib/cli/main.ts',
    worker: 'lib/runner/workers/main.ts',
    'worker-reporter': 'lib/runner/workers/reporter.ts',
  },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  packages: 'external',
  platform: 'node',
  target: 'node20.19',
  format: 'esm',
  sourcemap: true,
  logLevel: 'warning',
});

await build({
  entryPoints: [
    { in: 'lib/report/page/main.ts', out: 'page' },
    { in: 'lib/report/page/page.css', out: 'page' },
  ],
  outdir: 'dist',
  bundle: true,
  minify: true,
  target: 'es2022',
  banner: {
    js: `/* Includes d3-hierarchy.\n${readFileSync('node_modules/d3-hierarchy/LICENSE', 'utf8')}*/`.replaceAll(
      '\r',
      '',
    ),
  },
  logLevel: 'warning',
});

const manifest = createRequire(import.meta.url).resolve('typescript/package.json');
const tsc = join(dirname(manifest), JSON.parse(readFileSync(manifest, 'utf8')).bin.tsc);
execFileSync(process.execPath, [tsc], { stdio: 'inherit' });
