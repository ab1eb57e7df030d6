export { type DoctestBuilder, doctest } from './doctest/builder.ts';
export { type Checker, type CheckerRule, checker } from './doctest/checker.ts';
export type { DoctestOption } from './doctest/example.ts';
