import { warnAt } from '../base/warnings.ts';
import { counted } from '../base/words.ts';
import type { Document } from './documents.ts';
import type { Example, Exercise } from './example.ts';
import type { Options } from './options.ts';

/** Whether any example would run without ALL_EXAMPLES. */
export const hasPlainExample = (exercises: readonly Exercise[]): boolean =>
  exercises.some(({ examples }) => examples.some(({ isOptional }) => !isOptional));

function warnOfUnchecked({ file, exercises }: Document): void {
  const isUnchecked = ({ arrow, isOptional, hasPrompt, options }: Example) =>
    !options.SKIP && (arrow !== undefined || (isOptional && hasPrompt));
  const lines = exercises
    .flatMap(({ examples }) => examples.filter(isUnchecked))
    .map(({ arrow, line }) => arrow?.line ?? line);
  if (lines.length === 0) return;

  const [verb, place, them] = lines.length === 1 ? ['is', 'line', 'it'] : ['are', 'lines', 'them'];
  warnAt(
    { file, line: lines[0] },
    `${counted(lines.length, 'example')} ${verb} not checked, on ${place} ${lines.join(', ')}. ` +
      `Run ${them} with --option ALL_EXAMPLES or .options('ALL_EXAMPLES').`,
  );
}

/** The exercises to run. It warns of the examples that it leaves out, unless the options ask for that. */
export function chosenExercises(document: Document, { ALL_EXAMPLES }: Options): readonly Exercise[] {
  if (ALL_EXAMPLES) return document.exercises;
  if (ALL_EXAMPLES === undefined) warnOfUnchecked(document);

  const plain = (examples: readonly Example[]) =>
    examples
      .filter(({ isOptional }) => !isOptional)
      .map((example) => ({ ...example, arrow: undefined, fault: undefined }));
  return document.exercises
    .map(({ name, examples }) => ({ name, examples: plain(examples) }))
    .filter(({ examples }) => examples.length > 0);
}
