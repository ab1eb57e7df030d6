export { benchLayers } from './layer/bench.ts';
export type { HookCost, LayerCost } from './layer/measure.ts';
