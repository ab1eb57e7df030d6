const EUROS_A_PACKET = 4;

export class Basket {
  total = 0;

  /** @param {number} packets */
  add(packets) {
    this.total += packets * EUROS_A_PACKET;
  }
}
