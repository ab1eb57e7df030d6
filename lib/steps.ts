export { steps } from './steps/builder.ts';
export type { RequirementsBuilder } from './steps/requirements.ts';
export { requirements } from './steps/requirements.ts';
export type { StepsBuilder } from './steps/types.ts';
export type { Tools } from './story/definition.ts';
export type { Table } from './story/step.ts';
