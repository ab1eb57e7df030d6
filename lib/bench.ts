export type { HookCost, LayerCost } from './layer/measure.ts';
export { benchLayers } from './layer/measure.ts';
