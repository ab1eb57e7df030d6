import { PRICES } from './list';

export const priceOf = (product: keyof typeof PRICES): number => PRICES[product];
