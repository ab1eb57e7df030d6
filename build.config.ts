import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type Plugin } from 'esbuild';

rmSync('dist', { recursive: true, force: true });

// Every module that a test process imports costs a trip through tsx's loader, so what it loads shares no chunks.
const BUNDLES: Record<string, string>[] = [
  { index: 'lib/index.ts' },
  { fixtures: 'lib/fixtures.ts' },
  { pglite: 'lib/fixtures/postgres/pglite/main.ts' },
  { steps: 'lib/steps.ts' },
  { register: 'lib/register.ts' },
  { 'loader-hooks': 'lib/loader/async-hooks.ts' },
  { worker: 'lib/host/worker/main.ts' },
  { 'prove-worker': 'lib/prove/worker-side.ts' },
  { 'leaks-worker': 'lib/leaks/worker-side.ts' },
  { 'snapshots-worker': 'lib/snapshots/worker-side.ts' },
  { 'watch-worker': 'lib/watch/worker-side.ts' },
  { 'import-hooks': 'lib/watch/import-hooks.ts' },
  { 'worker-reporter': 'lib/host/worker/reporter.ts' },
  { doctest: 'lib/doctest.ts', 'doctest-for-command': 'lib/doctest/for-command.ts' },
  { cli: 'lib/cli/main.ts', answer: 'lib/runner/requirements-main.ts' },
  { catalogue: 'lib/catalogue.ts', reporter: 'lib/reporter.ts', bench: 'lib/bench.ts' },
];

/** An import of one of Node's own modules costs that trip too. Their exports are taken once, as an import takes them. */
const builtIns: Plugin = {
  name: 'built-ins',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^(node:|(fs|os|path)$)/ }, ({ path }) => ({
      path,
      namespace: 'built-in',
      sideEffects: false,
    }));
    onLoad({ filter: /./, namespace: 'built-in' }, ({ path }) => {
      const names = Object.keys(process.getBuiltinModule(path)!);
      const lines = names.map((name) => `export const ${name} = /* @__PURE__ */ take('${name}');`);
      lines.push(`export default /* @__PURE__ */ process.getBuiltinModule('${path}');`);
      return {
        contents: [`const take = (name) => process.getBuiltinModule('${path}')[name];`, ...lines].join('\n'),
      };
    });
  },
};

/** Bundled, so that users do not install them. */
const INCLUDED = [
  'get-tsconfig',
  'resolve-pkg-maps',
  '@cucumber/cucumber-expressions',
  '@cucumber/tag-expressions',
  // Only httpClient() needs fetch-cookie. The rest are its dependencies.
  'fetch-cookie',
  'set-cookie-parser',
  'tough-cookie',
  'tldts',
  'tldts-core',
];

for (const entryPoints of BUNDLES) {
  await build({
    entryPoints,
    outdir: 'dist',
    bundle: true,
    splitting: true,
    plugins: [builtIns],
    inject: ['lib/base/real-json.ts'],
    packages: 'external',
    alias: {
      ...Object.fromEntries(INCLUDED.map((name) => [name, fileURLToPath(import.meta.resolve(name))])),
      'regexp-match-indices': './lib/steps/match-indices.ts',
    },
    platform: 'node',
    target: 'node20.19',
    format: 'esm',
    sourcemap: true,
    logLevel: 'warning',
  });
}

writeFileSync('dist/empty.cjs', '');

await build({
  entryPoints: ['lib/journal/no-body-preload.ts'],
  outfile: 'dist/no-body-preload.cjs',
  bundle: true,
  platform: 'node',
  logLevel: 'warning',
});

// Only --coverage needs Istanbul, and only two of its reporters. As dependencies they would be a third of an install.
const { metafile } = await build({
  entryPoints: ['lib/coverage/istanbul.ts'],
  outfile: 'dist/istanbul.cjs',
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  metafile: true,
  logLevel: 'warning',
});

function licenceOf(folder: string): string {
  const file = readdirSync(folder).find((name) => /^(un)?licen[cs]e/i.test(name));
  if (!file) throw new Error(`${folder} is bundled, and has no licence to pass on.`);
  return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(join(folder, file), 'utf8')}`;
}

const bundled = new Set(INCLUDED.map((name) => `node_modules/${name}`));
for (const input of Object.keys(metafile.inputs)) {
  const folder = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0];
  if (folder) bundled.add(folder);
}
writeFileSync('dist/LICENSES.txt', Array.from(bundled, licenceOf).join('\n'));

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

// An ES module may import the types of CommonJS, but under node16 not the reverse. So the declarations are CommonJS,
// and both kinds of entry share them, which keeps each type the same type in a project that has both kinds of file.
writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');
for (const entry of Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).exports)) {
  if (entry === './package.json') continue;

  const name = entry === '.' ? 'index' : entry.slice('./'.length);
  const types = `'./${name}.js'`;
  const reExport =
    name === 'reporter'
      ? `import all = require(${types});\ndeclare const reporter: typeof all.default;\nexport default reporter;\n`
      : `export * from ${types};\n`;
  writeFileSync(`dist/types/${name}.d.mts`, reExport);
  const exported = `require('./${name}.js')`;
  writeFileSync(
    `dist/${name}.cjs`,
    name === 'reporter'
      ? `exports.__esModule = true;\nexports.default = ${exported}.default;\n`
      : `module.exports = ${exported};\n`,
  );
}
