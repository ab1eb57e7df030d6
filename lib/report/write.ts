import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Content, replaceFiles, withFolderLock } from '../base/atomic-files.ts';
import { jsonPieces } from '../base/json.ts';
import type { Catalogue } from '../catalogue/model.ts';
import { serializeCatalogue } from '../catalogue/xml/write.ts';
import { trendOf } from '../results/history.ts';
import type { Results } from '../results/results.ts';
import { bytesOf, clearAttachments, fileOf } from '../story/attachments.ts';
import { reportDataOf } from './collect.ts';
import { htmlOf } from './html.ts';
import { junitOf } from './junit.ts';
import { markdownOf } from './markdown.ts';
import { entriesOf, type ReportData } from './report-data.ts';

interface OutputPaths {
  readonly out: string;
  readonly history: string;
}

type Files = readonly (readonly [path: string, content: Content])[];

/** Makes a file's text only when its turn comes, so that those of a large run are not all held at once. */
function* lazily(make: () => string): Generator<string> {
  yield make();
}

function* jsonOf(results: Results): Generator<string> {
  yield* jsonPieces(results, { tests: [], catalogue: { epics: [{ stories: [{ scenarios: [] }] }] } });
  yield '\n';
}

/** Gives warnings about what could not be done. */
function publish(report: ReportData, out: string, stored: Files, isShard: boolean): string[] {
  const markdown = markdownOf(report);
  const warnings = report.historyProblem ? [report.historyProblem] : [];
  const attachments = entriesOf(report, (entry) => entry.attachments).flatMap(({ entry }) => entry.attachments!);
  const attached = new Map(attachments.map((attachment) => [fileOf(attachment, out), bytesOf(attachment)]));
  replaceFiles([
    ...attached,
    ...stored,
    [join(out, 'index.html'), lazily(() => htmlOf(report))],
    [join(out, 'junit.xml'), junitOf(report, out)],
    [join(out, 'summary.md'), markdown],
  ]);

  try {
    clearAttachments(out, new Set(attached.keys()));
  } catch (error) {
    warnings.push(`The attachments of earlier runs cannot be removed: ${(error as Error).message}`);
  }

  // For shards, `corejet merge` writes the step summary.
  const stepSummary = isShard ? undefined : process.env.GITHUB_STEP_SUMMARY;
  try {
    if (stepSummary) appendFileSync(stepSummary, `\n${markdown}`);
  } catch (error) {
    warnings.push(`GITHUB_STEP_SUMMARY cannot be written: ${(error as Error).message}`);
  }
  return warnings;
}

/** Stores a run, adds it to the history, and writes its reports. Gives warnings. */
export function writeRun(results: Results, { out, history }: OutputPaths, joinsHistory = true): string[] {
  return withFolderLock(out, () => {
    const trend = trendOf(results, history, joinsHistory);
    const stored: Files = [
      [join(out, 'corejet.xml'), lazily(() => serializeCatalogue(results.catalogue))],
      [join(out, 'results.json'), jsonOf(results)],
      ...(trend.update ? [[history, trend.update] as const] : []),
    ];
    return publish(reportDataOf(results.catalogue, results, trend), out, stored, results.shard !== undefined);
  });
}

/** Writes the reports of what is stored already. Gives warnings. */
export function writeReports(stored: Results | Catalogue, { out, history }: OutputPaths): string[] {
  const report =
    'epics' in stored ? reportDataOf(stored) : reportDataOf(stored.catalogue, stored, trendOf(stored, history, false));
  const isShard = !('epics' in stored) && stored.shard !== undefined;
  return withFolderLock(out, () => publish(report, out, [], isShard));
}
