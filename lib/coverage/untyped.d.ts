declare module '@bcoe/v8-coverage' {
  import type { Profiler } from 'node:inspector';

  export function mergeScriptCovs(scripts: readonly Profiler.ScriptCoverage[]): Profiler.ScriptCoverage;
}

declare module 'istanbul-reports/lib/*' {
  import type { Context } from 'istanbul-lib-report';

  export default class Report {
    constructor(options: { file?: string; maxCols?: number });
    execute(context: Context): void;
  }
}
