export const KINDS = ['given', 'when', 'then'] as const;
export type StepKind = (typeof KINDS)[number];

/** A data table: rows of cells, the header included. */
export type Table = readonly (readonly string[])[];

/** What a step says, in code and in a catalogue alike. */
export interface StepText {
  readonly kind: StepKind;
  readonly text: string;
  readonly table?: Table;
  readonly docString?: string;
}

/** Copies what a step says, and nothing else that it carries. */
export function textOf({ kind, text, table, docString }: StepText): StepText {
  if (table === undefined && docString === undefined) return { kind, text };
  return { kind, text, ...(table && { table }), ...(docString !== undefined && { docString }) };
}

export const KEYWORDS = { given: 'Given', when: 'When', then: 'Then' };

/** A step as people write it: `Given a user`, or `And a cart` after another given. */
export function sentenceOf(step: StepText, before?: StepText): string {
  return `${before?.kind === step.kind ? 'And' : KEYWORDS[step.kind]} ${step.text.trim().replace(/\s+/g, ' ')}`;
}
