export const PRICES = { tea: 4, coffee: 5 };
