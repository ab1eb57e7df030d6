import { it } from 'node:test';
import { compareRandomEdits } from './random-edits.ts';

it('gives in each round of --watch what a cold run gives, whatever is edited', async () => {
  await compareRandomEdits(Number(process.env.SEED ?? 1), Number(process.env.RUNS ?? 4));
});
