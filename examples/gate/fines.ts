const CENTS_A_DAY = 20;

export const fineFor = (daysAllowed: number, daysKept: number): number =>
  Math.max(0, daysKept - daysAllowed) * CENTS_A_DAY;
