import { type Contest, corejet, filesOf } from '../contest.ts';

const story = (index: number) => `
import { layer, run, story } from 'corejet';
import { pbkdf2Sync } from 'node:crypto';
const compute = (rounds: number) => pbkdf2Sync('a', 'b', rounds, 32, 'sha256');
run(story('S${index}').layer(layer('layer ${index}').setUp(() => compute(1e7)))
  .scenario('Case <n>').examples(Array.from({ length: 10 }, (_, n) => ({ n }))).then('it computes', () => compute(1e6)));`;

export const workers: Contest = {
  about: 'two independent CPU-bound layers, with 10 CPU-bound scenarios each',
  rounds: 5,
  files: () => filesOf(2, (index) => [`${index}.story.ts`, story(index)]),
  entrants: { 'one worker': corejet(20, '--workers', '1'), 'two workers': corejet(20, '--workers', '2') },
  targets: [{ ours: 'two workers', beside: ['one worker'], time: 0.65 }],
};
