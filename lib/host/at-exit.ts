import { writeSync } from 'node:fs';
import { portable } from '../base/paths.ts';
import { areTimersFaked } from '../base/real.ts';
import { withoutCommands } from '../base/terminal.ts';
import { type GivenWarning, onWarning, warningAt } from '../base/warnings.ts';
import { onRealDisk } from '../compat/real-disk.ts';
import type { Journal } from '../journal/journal.ts';
import { FAILED_BY_WARNINGS, type Problem } from '../results/results.ts';
import type { Settings } from '../settings/settings.ts';
import { onExit } from './fakes.ts';
import { errorOfProblems } from './node-error.ts';

function printAtExit(text: string): void {
  try {
    onRealDisk(() => writeSync(2, withoutCommands(`${text}\n`)));
  } catch {
    // Nobody is reading any more.
  }
}

/** Fails a process that is ending, when node:test can no longer be told. */
export function failAtExit(problems: readonly Problem[]): void {
  process.exitCode ||= 1;
  printAtExit(errorOfProblems(problems).message);
  if (areTimersFaked()) printAtExit('The timers are fake. Install them in a step or a layer, not as files load.');
}

/** Hands warnings to corejet's reporter. Without one, the process prints them as it ends, and judges them itself. */
export function passOnWarnings(journal: Journal, { failOnWarning }: Settings): void {
  const warnings: GivenWarning[] = [];
  onWarning((warning) => {
    warnings.push(warning);
    journal.write({ type: 'warning', warning });
  });

  onExit(() => {
    if (journal.isConnected || warnings.length === 0) return;

    for (const { file, line, reason } of warnings) {
      printAtExit(`corejet: warning: ${warningAt(portable(file), line, reason).message}`);
    }
    if (failOnWarning) failAtExit([FAILED_BY_WARNINGS]);
  });
}
