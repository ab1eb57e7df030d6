export { browser } from './fixtures/browser.ts';
export {
  type Capture,
  type Captured,
  captureOutput,
  eventCapture,
  outputCapture,
  warningCapture,
} from './fixtures/capture.ts';
export { runScript, type ScriptResult, type Service, type ServiceOptions, service } from './fixtures/child-process.ts';
export { makeDirectory, temporaryDirectory } from './fixtures/directory.ts';
export {
  addCleanup,
  cleanupPerGroup,
  cleanupPerTest,
  environment,
  setVariable,
  stackedRegistry,
  swap,
} from './fixtures/global-state.ts';
export { type HttpClient, httpClient, httpServer } from './fixtures/http.ts';
export { type PostgresConnection, type PostgresOptions, postgres } from './fixtures/postgres/postgres.ts';
export type { SqlConnection } from './fixtures/sql/connection.ts';
export { sqlFixture, sqlFunctional, sqlIntegration, sqlSandbox } from './fixtures/sql/layers.ts';
export { freePort, waitUntil } from './fixtures/wait.ts';
