import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isFrame } from '../base/mistake.ts';
import { portable } from '../base/paths.ts';
import { onRealDisk } from '../compat/real-disk.ts';
import { rerunCommand } from '../report/rerun.ts';
import type { Problem } from '../results/results.ts';
import { attachmentLine, bytesOf, fileNameOf } from '../story/attachments.ts';
import { propertyOf } from '../story/error-fields.ts';
import { failureText, failureTexts, markedSteps } from '../story/failure.ts';
import type { Attachment, Outcome, TestFailure, TestInfo } from '../story/result.ts';

function errorOf(message: string, frames: string): Error {
  const error = new Error(message);
  error.stack = `Error: ${message}\n${frames}`.trimEnd();
  return error;
}

let folder: string | undefined;

/** Saves an attachment that no report will hold, and says where it is. */
function saved(attachment: Attachment): string {
  try {
    return onRealDisk(() => {
      folder ??= mkdtempSync(join(tmpdir(), 'corejet-attachments-'));
      const file = join(folder, fileNameOf(attachment));
      writeFileSync(file, bytesOf(attachment));
      return file;
    });
  } catch (error) {
    return `it cannot be saved (${(error as Error).message})`;
  }
}

/** Gives `error` the two sides of a comparison, which TAP and editors show. */
function withSides(error: Error, { expected, actual }: TestFailure, thrown: unknown): Error {
  if (expected === undefined) return error;
  if (propertyOf(thrown, 'code') !== 'ERR_ASSERTION') {
    // Not enumerable, or the spec reporter would print both whole, after the diff.
    return Object.defineProperties(error, { expected: { value: expected }, actual: { value: actual } });
  }
  const own = ['code', 'actual', 'expected', 'operator'].map((key) => [key, propertyOf(thrown, key)]);
  return Object.assign(error, Object.fromEntries(own));
}

/** A failed test as node:test's reporters should show it: the steps, the user's message and the user's stack. */
export function errorOfTest(info: TestInfo, outcome: Outcome, thrown: unknown, isReported = false): Error {
  const [first = { message: 'Failed' }, ...others] = outcome.failures ?? [];
  const steps = markedSteps(info.steps, outcome.stepDurations?.length ?? 0, [first, ...others]);
  // TAP shows only lines that look like frames, so causes go into the message.
  const [frames = '', ...causes] = first.stack?.split(/\n?(?=^ {2}Caused by )/m) ?? [];
  const parts = [
    [failureText({ ...first, stack: undefined }), ...causes].join('\n'),
    steps.join('\n'),
    ...failureTexts([first, ...others]).slice(1),
    outcome.attachments?.map((it) => attachmentLine(it, isReported ? 'in the report' : saved(it))).join('\n'),
    info.ticket && `Its ticket: ${info.ticket}`,
    `Run it alone: ${rerunCommand(info, portable(info.source ?? info.file))}`,
  ];
  const place = `    at ${info.file}:${info.line}:1`;
  const error = errorOf(
    parts
      .filter(Boolean)
      .join('\n\n')
      .replace(/^Error: /, ''),
    isFrame(frames) ? frames : place,
  );
  return withSides(error, first, thrown);
}

export function errorOfProblems(problems: readonly Problem[]): Error {
  const texts = problems.map(({ message, stack }) => [message, stack].filter(Boolean).join('\n'));
  return errorOf(texts.join('\n\n'), '');
}
