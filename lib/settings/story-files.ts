import { findFiles } from '../base/input-files.ts';

export const STORY_FILES = '**/*.story.{ts,mts,js,mjs}';

export const isStoryFile = (path: string): boolean => /\.story\.[cm]?[jt]sx?$/.test(path);

/** The files that paths and globs name. A folder stands for the story files in it. */
export const findStoryFiles = (patterns: readonly string[], directory: string) =>
  findFiles(patterns, directory, STORY_FILES);
