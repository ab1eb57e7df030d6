// What a test process asks about the requirements that it was told to run, and what it is answered.

import type { Location } from '../base/location.ts';
import type { Catalogue } from '../catalogue/model.ts';
import type { Problem } from '../results/results.ts';
import type { TestInfo } from '../story/result.ts';
import type { StepText } from '../story/step.ts';

/** One `requirements()` that was passed to `run()`. */
export interface Call {
  /** As they were written. Without them, it runs the `catalogue` setting. */
  readonly sources?: readonly string[];
  readonly location: Location;
}

/** A scenario that is written in code. Its steps are in running order. */
export type Chain = Pick<TestInfo, 'story' | 'name' | 'steps'>;

export interface Question {
  readonly calls: readonly Call[];
  readonly chains: readonly Chain[];
  /** The story files that the process has loaded. */
  readonly files: readonly string[];
}

export interface ScenarioToRun {
  readonly name: string;
  /** In running order, with the background. */
  readonly steps: readonly StepText[];
  readonly tags?: readonly string[];
  readonly line?: number;
}

/** A story with those of its scenarios that have steps and no chain. */
export interface StoryToRun {
  readonly id: string;
  readonly title: string;
  /** Where it is written, if that is a file with lines. */
  readonly place?: { readonly file: string; readonly line: number };
  readonly link?: string;
  readonly scenarios: readonly ScenarioToRun[];
}

export interface Answer {
  /** Those of each call. */
  readonly stories: readonly (readonly StoryToRun[])[];
  /** The chains that stand for some of these requirements, in story files that the process has not loaded. */
  readonly elsewhere: readonly (Pick<Chain, 'story' | 'name'> & { readonly source: string })[];
  readonly problems: readonly Problem[];
}

/** The catalogues that were read, by a tracker's name or a file's path. */
export type Parts = readonly (readonly [name: string, catalogue: Catalogue])[];

/** What a process of `node --test` gets back. A refusal says why the sources cannot be read. */
export type Reply = { readonly answer: Answer; readonly parts: Parts } | { readonly refusal: string };

/** The pipe on which it gets that. */
export const REPLY_DESCRIPTOR = 3;
