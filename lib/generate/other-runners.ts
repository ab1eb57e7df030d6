import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Manifest } from './manifest.ts';

const RECIPES = 'node_modules/corejet/docs/recipes.md';
const CUCUMBER_CONFIGS = ['js', 'cjs', 'mjs', 'json', 'yaml', 'yml'].map((ending) => `cucumber.${ending}`);
const RUNNERS = { Vitest: ['vitest'], Jest: ['jest'], Playwright: ['@playwright/test', 'playwright'] };

/** A line for cucumber-js and one for the other test runners, if the project has them. */
export function adviceOnOtherRunners({ content }: Manifest, root: string): string[] {
  const packages = { ...content.dependencies, ...content.devDependencies };
  const scripts = Object.values(content.scripts ?? {});
  const words = scripts.flatMap((script) => String(script).split(/[\s;&|]+/));
  const lines: string[] = [];

  if ('@cucumber/cucumber' in packages || CUCUMBER_CONFIGS.some((name) => existsSync(join(root, name)))) {
    const fact = 'cucumber-js works as before, but corejet does not read its step definitions or tag settings.';
    lines.push(`${fact} See ${RECIPES}#moving-from-cucumber-js`);
  }

  const isUsed = (name: string) => name in packages || words.includes(name);
  const runners = Object.entries(RUNNERS).flatMap(([runner, names]) => (names.some(isUsed) ? runner : []));
  if (runners.length > 0) {
    const fact = `Your ${runners.join(' and ')} tests can count. Scenarios that they cover should not also have pending stubs.`;
    lines.push(`${fact} See ${RECIPES}#counting-vitest-tests`);
  }
  return lines;
}
