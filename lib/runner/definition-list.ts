import { portable } from '../base/paths.ts';
import type { RunRecord } from '../results/results.ts';
import { type DefinitionInfo, distinctDefinitions, type OpenStep } from '../story/result.ts';

/** The step definitions that the processes of a run have declared. Each process knows only its own scenarios' use. */
export class DefinitionList {
  /** Whether some story files were not loaded. */
  missesScenarios = false;
  readonly #declared: (readonly DefinitionInfo[])[] = [];

  add(definitions: readonly DefinitionInfo[]): void {
    this.#declared.push(definitions);
  }

  /** Its part of the run's record, with paths relative to `root`. */
  record(root: string): Pick<RunRecord, 'definitions' | 'usageIsPartial'> {
    const distinct = distinctDefinitions(this.#declared.flat());
    if (distinct.length === 0) return {};

    const definitions = distinct.map((definition) => ({ ...definition, file: portable(definition.file, root) }));
    return this.missesScenarios ? { definitions, usageIsPartial: true } : { definitions };
  }
}

export function storedOpenSteps(steps: readonly OpenStep[], stored: (path: string) => string): OpenStep[] {
  return steps.map((step) => ({
    ...step,
    definitions: step.definitions.map((definition) => ({ ...definition, file: stored(definition.file) })),
  }));
}
