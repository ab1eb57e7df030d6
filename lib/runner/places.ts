// Operands that name a place: `login.feature`, `login.feature:3:9`, `login.story.ts:12`.
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../base/input-error.ts';
import { findFiles } from '../base/input-files.ts';
import { portable, START_DIRECTORY } from '../base/paths.ts';
import type { Place, Story } from '../catalogue/model.ts';
import { findStoryFiles } from '../settings/settings.ts';
import { FEATURES_IN_FOLDER } from '../sources/specs/layout.ts';
import { type ResultSlot, sourceOf } from './recorder.ts';
import { requirementsOf } from './selection.ts';

/** A whole file, or one line of it. */
export interface NamedPlace {
  readonly file: string;
  readonly line?: number;
}

export const holdsRequirements = (file: string): boolean => /\.(feature|md|markdown|csv|tsv)$/i.test(file);

/** A folder stands for its story files, or else for its feature files. */
export function placesNamedBy(operands: readonly string[]): NamedPlace[] {
  const excluded = operands.filter((operand) => operand.startsWith('!'));
  const places: NamedPlace[] = [];
  const unmatched: string[] = [];

  for (const operand of operands.filter((each) => !each.startsWith('!'))) {
    const numbers = existsSync(resolve(START_DIRECTORY, operand)) ? '' : (/(?<=.)(:\d+)+$/.exec(operand)?.[0] ?? '');
    const patterns = [operand.slice(0, operand.length - numbers.length), ...excluded];
    let { files } = findStoryFiles(patterns, START_DIRECTORY);
    if (files.length === 0) files = findFiles(patterns, START_DIRECTORY, FEATURES_IN_FOLDER).files;
    if (files.length === 0) unmatched.push(operand);

    const lines = numbers ? numbers.slice(1).split(':').map(Number) : [undefined];
    for (const file of files) for (const line of lines) places.push({ file, line });
  }

  if (unmatched.length > 0) throw new InputError(`No story file matches "${unmatched.join('" or "')}".`);
  return places;
}

const refusal = ({ file, line }: NamedPlace, reason: string) =>
  new InputError(reason, { source: portable(file), line });

/** A new statement, or a new story within one. */
const ENDS_A_TEST = /^[\w$]|(?<![\w$.])(?:story|suite|requirements)\(/;

function inStoryFile(slots: readonly ResultSlot[], place: NamedPlace): ResultSlot[] {
  const { file, line } = place;
  if (line === undefined) return slots.filter((slot) => sourceOf(slot) === file);

  const above = slots.filter(({ info }) => info.file === file && info.line <= line);
  const start = above.reduce((latest, { info }) => Math.max(latest, info.line), 0);
  const texts = readFileSync(file, 'utf8').split(/\r\n?|\n/);
  const isPast = line > texts.length || texts.slice(start, line).some((text) => ENDS_A_TEST.test(text));
  if (start === 0 || isPast) throw refusal(place, 'This line is in no scenario. Name that of its .scenario().');
  return above.filter(({ info }) => info.line === start);
}

function inRequirements(slots: readonly ResultSlot[], place: NamedPlace, stories: readonly Story[]): ResultSlot[] {
  const { file, line } = place;
  const own = stories.filter((story) => story.place?.file === file);
  if (own.length === 0) {
    throw refusal({ file }, 'None of the requirements is in it. Name it in "catalogue", or in requirements().');
  }

  const covers = (written?: Place) =>
    line === undefined || written?.extents.some(([first, last]) => first <= line && line <= last);
  const named = new Set(
    own.flatMap((story) => story.scenarios.filter((scenario) => covers(story.place) || covers(scenario.place))),
  );
  if (named.size === 0)
    throw refusal(place, line === undefined ? 'It has no scenario.' : 'This line is in no scenario.');

  const found = [...requirementsOf(slots, own)].filter(([, scenario]) => named.has(scenario)).map(([slot]) => slot);
  if (found.length === 0) throw refusal(place, 'What is written here has no test: no chain, and no requirements().');
  return found;
}

/** The tests at these places. A requirement's test is found whether it runs on libraries or has a chain. */
export function slotsAt(
  slots: readonly ResultSlot[],
  places: readonly NamedPlace[],
  stories: readonly Story[],
): Set<ResultSlot> {
  return new Set(
    places.flatMap((place) =>
      holdsRequirements(place.file) ? inRequirements(slots, place, stories) : inStoryFile(slots, place),
    ),
  );
}
