export { discover, run } from './host/run.ts';
export { type Layer, type LayerBuilder, layer } from './layer/builder.ts';
export type { LayerTools, TestTools } from './layer/definition.ts';
export type { BuiltStory, BuiltSuite, Tools } from './story/definition.ts';
export { type ReusableStep, step } from './story/reusable-step.ts';
export { story } from './story/story-builder.ts';
export type { ScenarioBuilder, StoryBuilder } from './story/story-types.ts';
export { type SuiteBuilder, suite } from './story/suite-builder.ts';
