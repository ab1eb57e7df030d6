export function totalFor(packets: number): number {
  const price = packets * 4;
  return packets >= 10 ? price * 0.9 : price;
}
