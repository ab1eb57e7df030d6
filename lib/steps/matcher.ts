import { mistake } from '../base/mistake.ts';
import { portable } from '../base/paths.ts';
import { formsOf, withStraightQuotes } from '../story/step-forms.ts';
import { withoutClosingMark } from '../story/wording.ts';
import { type Definition, type Library, withBases } from './library.ts';
import { type CompiledPattern, compiled } from './pattern.ts';
import { fixedTextOf, TextIndex } from './text-index.ts';

export interface Match {
  readonly definition: Definition;
  /** The library that defines it. */
  readonly library: Library;
  /** The words and digits of the step that a RegExp passes over. */
  readonly unmatched?: readonly string[];
  /** Works the parameters out, anew for each attempt. A custom one may throw, or give a promise. */
  parameters(): unknown[];
}

/** A definition under one spelling of its pattern. */
interface Entry extends Pick<Match, 'definition' | 'library'> {
  readonly pattern: string | RegExp;
  compiled?: CompiledPattern;
}

/** A pattern that was copied from a ticket may have the closing mark or the curly quotes that a step lacks. */
function plainerEntries({ definition, library, pattern }: Entry): Entry[] {
  if (typeof pattern !== 'string') return [];

  // In `stop/.` the mark is an alternative, which may not be empty.
  const needsMark = /\/(?:\([^()]*\))*[.,;。．，、；]+$|\\ ;$/.test(pattern);
  const plainer = withStraightQuotes(needsMark ? pattern : withoutClosingMark(pattern));
  return plainer === pattern ? [] : [{ definition, library, pattern: plainer }];
}

function compile({ pattern, library, definition }: Entry): CompiledPattern {
  try {
    return compiled(pattern, library);
  } catch (error) {
    const { file, line } = definition.location;
    throw mistake(`${portable(file)}:${line}: This definition cannot be used. ${(error as Error).message}`);
  }
}

/** Taking a text apart is slow, so that is done once, when a step with this text first runs. */
function matchOf({ definition, library }: Entry, pattern: CompiledPattern, text: string): Match {
  let parsed: Match['parameters'] | undefined;
  return {
    definition,
    library,
    unmatched: pattern.unmatched?.(text),
    parameters() {
      parsed ??= pattern.parse(text);
      return parsed();
    },
  };
}

/** The matches of the first form of the text that has any, so that a plainer form never adds one. */
function matchesAmong(index: TextIndex<Entry>, text: string): Match[] {
  const candidates = index.candidatesFor(text);

  for (const form of formsOf(text)) {
    const matches = candidates.flatMap((entry) => {
      entry.compiled ??= compile(entry);
      return entry.compiled.test(form) ? [matchOf(entry, entry.compiled, form)] : [];
    });
    if (matches.length > 0) return matches;
  }
  return [];
}

const indexOf = (entries: readonly Entry[]) => new TextIndex(entries, ({ pattern }) => fixedTextOf(pattern));

/** Finds the definitions of a step's text among some libraries and their bases. */
export class Matcher {
  readonly #asWritten: TextIndex<Entry>;
  readonly #plainer: TextIndex<Entry>;
  readonly #known = new Map<string, readonly Match[]>();

  constructor(libraries: readonly Library[]) {
    // Libraries that grew from one builder share its definitions.
    const entries = new Map<Definition, Entry>();
    for (const library of withBases(libraries)) {
      for (const definition of library.definitions) {
        entries.set(definition, { definition, library, pattern: definition.pattern });
      }
    }

    this.#asWritten = indexOf([...entries.values()]);
    this.#plainer = indexOf([...entries.values()].flatMap(plainerEntries));
  }

  /** Every definition that matches: none if the step is undefined, and several if it is ambiguous. */
  matches(text: string): readonly Match[] {
    if (!this.#known.has(text)) {
      const matches = matchesAmong(this.#asWritten, text);
      this.#known.set(text, matches.length > 0 ? matches : matchesAmong(this.#plainer, text));
    }
    return this.#known.get(text)!;
  }
}
