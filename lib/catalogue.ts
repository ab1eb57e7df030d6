export { InputError } from './base/input-error.ts';
export type { Catalogue, Epic, Failure, Scenario, Status, Step, Story } from './catalogue/model.ts';
export { reconcile, type ScenarioResult } from './catalogue/reconcile.ts';
export { appendScenarios, parseScenarios } from './catalogue/text/read.ts';
export { parseCatalogue } from './catalogue/xml/read.ts';
export { serializeCatalogue } from './catalogue/xml/write.ts';
export { loadCatalogue, type SourceOptions } from './sources/load.ts';
export type { GitHubSettings, JiraSettings } from './sources/tracker-settings.ts';
