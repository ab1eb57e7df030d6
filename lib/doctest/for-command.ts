import { run } from '../host/run.ts';
import { builderOf } from './builder.ts';
import type { Found } from './documents.ts';
import type { DoctestOption } from './example.ts';

/** What the story file that `corejet doctest` writes for its workers calls. */
export function runDocuments(found: Found, options: DoctestOption[], correcting: boolean): void {
  run(builderOf(found, { file: found.documents[0]!.file, line: 1, column: 1 }, correcting).options(...options));
}
