import { nearest, suggestion } from '../base/nearest.ts';
import { portable } from '../base/paths.ts';
import { warnAt } from '../base/warnings.ts';
import { twoTests } from '../journal/problems.ts';
import type { DeclaredLayer } from '../journal/records.ts';
import { chainOf } from '../layer/chain.ts';
import { declaredCost, type LayerDefinition } from '../layer/definition.ts';
import type { Problem } from '../results/results.ts';
import { findStoryFiles, readSettings } from '../settings/settings.ts';
import { warnOfDropped } from '../story/dropped.ts';
import { warnOfMissingThens, warnOfUnfitDefinitions } from '../story/empty-checks.ts';
import { warnOfMovedGivens } from '../story/order.ts';
import type { TestInfo } from '../story/result.ts';
import { type Test, testsOf } from '../story/test.ts';
import { scenarioKey } from '../story/wording.ts';
import type { LoadedStory } from './story-loader.ts';

function areAllStoryFiles(loaded: ReadonlySet<string>): boolean {
  const { stories, root } = readSettings();
  const { files } = findStoryFiles(stories, root);
  return files.length > 0 && files.every((file) => loaded.has(file));
}

/** Warns of what the story files leave unchecked or never run. Call it once they have loaded. */
function warnOfGaps(tests: readonly Test[]): void {
  const stories = new Set(tests.map(({ parent }) => parent));
  const files = new Set(tests.map(({ info }) => info.source ?? info.file));

  warnOfDropped([...stories], files, () => areAllStoryFiles(files));
  warnOfMissingThens(tests);
  warnOfUnfitDefinitions(tests);
}

/** Numbers the tests and layers of a process, and finds those that are there twice. */
export class TestList {
  readonly #use: readonly string[];
  readonly #problem: (problem: Problem) => void;
  readonly #layers = new Map<LayerDefinition, number>();
  readonly #layerUsers = new Map<string, Test>();
  readonly #scenarios = new Map<string, TestInfo>();
  /** The ids of the problems about built copies of story files. */
  readonly #copies = new Set<string>();
  #count = 0;

  constructor(use: readonly string[], problem: (problem: Problem) => void) {
    this.#use = use;
    this.#problem = problem;
  }

  /** Gives the tests of these stories and suites, and those of their layers that are new. */
  add(entries: readonly LoadedStory[]): { tests: Test[]; layers: DeclaredLayer[] } {
    const layers: DeclaredLayer[] = [];
    const tests = entries.flatMap(({ parent, source }) => {
      if (parent.kind === 'story') warnOfMovedGivens(parent);
      const own = testsOf(parent, { firstId: this.#count, source, use: this.#use });
      this.#count += own.length;
      return own;
    });

    for (const test of tests) {
      this.#noteScenario(test.info);
      if (test.layer && !this.#layers.has(test.layer)) this.#noteLayers(test, test.layer, layers);
    }
    warnOfGaps(tests);
    return { tests, layers };
  }

  #noteScenario(info: TestInfo): void {
    if (info.kind !== 'scenario') return;
    const key = scenarioKey(info.story, info.name);
    const earlier = this.#scenarios.get(key);
    if (earlier) this.#tellOnce(twoTests(earlier, info));
    else this.#scenarios.set(key, info);
  }

  #tellOnce(problem: Problem): void {
    if (problem.id && this.#copies.has(problem.id)) return;
    if (problem.id) this.#copies.add(problem.id);
    this.#problem(problem);
  }

  #noteLayers(user: Test, top: LayerDefinition, declared: DeclaredLayer[]): void {
    for (const layer of chainOf(top)) {
      if (this.#layers.has(layer)) continue;
      const { name, exclusive, isolated, keepWarm } = layer;
      const earlier = this.#layerUsers.get(name);
      // A built copy has its own layers too, and the run has failed for that already.
      if (earlier && this.#copies.size === 0) {
        const places = new Set([earlier, user].map(({ info }) => `${portable(info.file)}:${info.line}`));
        const advice = 'Define it once and import it, or rename one. Each call on a layer makes a new one.';
        this.#problem({
          message: `Two different layers are named "${name}", used at ${[...places].join(' and ')}. ${advice}`,
        });
      }
      this.#layerUsers.set(name, user);
      this.#layers.set(layer, this.#layers.size);
      declared.push({
        name,
        bases: layer.bases.map((base) => this.#layers.get(base)!),
        cost: declaredCost(layer),
        exclusive,
        isolated,
        keepWarm,
      });
    }
  }
}

/** Warns of each name in `use` that no test requires, unless a file that was not loaded might. */
export function warnOfUnknownResources(use: readonly string[], tests: readonly Test[], files: readonly string[]): void {
  if (use.length === 0 || tests.length === 0) return;

  const required = [...new Set(tests.flatMap((test) => test.requires))];
  const unknown = use
    .filter((word) => word !== 'all' && !required.includes(word))
    .map((word) => word.replace(/^-/, ''))
    .filter((name) => !required.includes(name));
  if (unknown.length === 0 || !areAllStoryFiles(new Set(files))) return;

  for (const name of unknown) {
    const meant = nearest(name, required) ?? required[0];
    const user = tests.find((test) => meant !== undefined && test.requires.includes(meant));
    const reason = `--use or COREJET_USE names "${name}", which no test requires. ${suggestion(name, required)}`;
    warnAt(user?.location ?? { file: tests[0]!.location.file }, reason.trim());
  }
}
