import fc from 'fast-check';

/** Checks a property on the same inputs in every run. `SEED` and `RUNS` explore others. */
export const check = (property, runs = 200) =>
  fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? runs) });

/** Text with all that tends to break an escaper. */
export const awkwardText = fc
  .array(
    fc.oneof(
      fc.string({ unit: 'grapheme', maxLength: 4 }),
      fc.constantFrom(
        ...'<>&"\'`\\\n\r\t |$',
        ']]>',
        '&amp;',
        '&#233;',
        '007',
        '1e3',
        'true',
        '<!--',
        '*/',
        '</script>',
      ),
    ),
    { maxLength: 6 },
  )
  .map((parts) => parts.join(''));
