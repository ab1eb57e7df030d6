import { seededRandom } from '../base/random.ts';

const EXACT_LIMIT = 12;

/** Held and Karp's dynamic programme over the sets of stops that are still to visit. */
function exactTour(size: number, distance: Float64Array): number[] {
  const stops = size - 1;
  const rest = new Float64Array(size << stops);
  const next = new Uint8Array(size << stops);
  for (let at = 0; at < size; at++) rest[at] = distance[at * size]!;
  for (let left = 1; left < 1 << stops; left++) {
    for (let at = 0; at < size; at++) {
      if (at > 0 && left & (1 << (at - 1))) continue;
      let best = Infinity;
      for (let bits = left; bits !== 0; bits &= bits - 1) {
        const bit = bits & -bits;
        const stop = 32 - Math.clz32(bit);
        const length = distance[at * size + stop]! + rest[(left ^ bit) * size + stop]!;
        // Strictly less, so that ties go to the stop that was written first.
        if (length < best) {
          best = length;
          next[left * size + at] = stop;
        }
      }
      rest[left * size + at] = best;
    }
  }
  const tour: number[] = [];
  for (let left = (1 << stops) - 1, at = 0; left !== 0; left ^= 1 << (at - 1)) {
    at = next[left * size + at]!;
    tour.push(at);
  }
  return tour;
}

/**
 * A short round trip from stop 0 through all others, which are returned in order. `distance` is a symmetric
 * `size` by `size` matrix of whole numbers. The trip is the shortest there is for up to 12 stops.
 */
export function shortTour(size: number, distance: Float64Array): number[] {
  return size - 1 <= EXACT_LIMIT ? exactTour(size, distance) : improvedTour(size, distance);
}

const NEIGHBOURS = 10;
const LONGEST_SEGMENT = 3;
const KICK_SPAN = 30;

/** For each stop, the nearest others, nearest first. */
function nearestStops(size: number, distance: Float64Array): Int32Array {
  const nearest = new Int32Array(size * NEIGHBOURS);
  for (let from = 0; from < size; from++) {
    const row = from * size;
    const list = from * NEIGHBOURS;
    let count = 0;
    // Starting after `from` spreads ties, which are common, over all stops.
    for (let step = 1; step < size; step++) {
      const to = (from + step) % size;
      const length = distance[row + to]!;
      if (count === NEIGHBOURS && length >= distance[row + nearest[list + count - 1]!]!) continue;
      let slot = count < NEIGHBOURS ? count++ : count - 1;
      for (; slot > 0 && distance[row + nearest[list + slot - 1]!]! > length; slot--) {
        nearest[list + slot] = nearest[list + slot - 1]!;
      }
      nearest[list + slot] = to;
    }
  }
  return nearest;
}

function greedyTour(size: number, distance: Float64Array): Int32Array {
  const tour = Int32Array.from({ length: size }, (_, stop) => stop);
  for (let done = 1; done < size; done++) {
    const row = tour[done - 1]! * size;
    let best = done;
    for (let other = done + 1; other < size; other++) {
      if (distance[row + tour[other]!]! < distance[row + tour[best]!]!) best = other;
    }
    [tour[done], tour[best]] = [tour[best]!, tour[done]!];
  }
  return tour;
}

/**
 * Iterated local search: 2-opt and Or-opt moves among near stops, restarted by seeded kicks. The work is bounded by
 * counts and not by the clock, so that every machine finds the same tour.
 */
function improvedTour(size: number, distance: Float64Array): number[] {
  const nearest = nearestStops(size, distance);
  const tour = greedyTour(size, distance);
  const position = new Int32Array(size);
  tour.forEach((stop, index) => {
    position[stop] = index;
  });
  const waiting: number[] = [];
  const isWaiting = new Uint8Array(size);
  let saved = 0;

  const beside = (stop: number, way: number) => tour[(position[stop]! + way + size) % size]!;

  function enqueue(stop: number): void {
    if (isWaiting[stop]) return;
    isWaiting[stop] = 1;
    waiting.push(stop);
  }

  /** Replaces the edges a–b and c–d, which point the same way, by a–c and b–d. */
  function exchange(a: number, b: number, c: number, d: number): void {
    saved += distance[a * size + b]! + distance[c * size + d]! - distance[a * size + c]! - distance[b * size + d]!;
    const forward = beside(a, 1) === b;
    const one = position[forward ? a : b]!;
    const other = position[forward ? c : d]!;
    for (let low = Math.min(one, other) + 1, high = Math.max(one, other); low < high; low++, high--) {
      const stop = tour[low]!;
      tour[low] = tour[high]!;
      tour[high] = stop;
      position[tour[low]!] = low;
      position[stop] = high;
    }
    enqueue(a);
    enqueue(b);
    enqueue(c);
    enqueue(d);
  }

  function improveAt(a: number, way: number): boolean {
    const b = beside(a, way);
    const ab = distance[a * size + b]!;
    for (let rank = 0; rank < NEIGHBOURS; rank++) {
      const c = nearest[a * NEIGHBOURS + rank]!;
      const gain = ab - distance[a * size + c]!;
      if (gain <= 0) return false;
      const d = beside(c, way);
      if (gain + distance[c * size + d]! > distance[b * size + d]!) {
        exchange(a, b, c, d);
        return true;
      }
      // Or-opt: lift the few stops from `a` backwards to `end`, and set them down between c and d.
      for (let end = a, length = 1; length <= LONGEST_SEGMENT && end !== c && end !== d; length++) {
        const before = beside(end, -way);
        const removed = distance[before * size + end]! + distance[c * size + d]!;
        if (before !== d && gain + removed > distance[before * size + b]! + distance[end * size + d]!) {
          exchange(before, end, c, d);
          exchange(before, c, b, a);
          return true;
        }
        end = before;
      }
    }
    return false;
  }

  function improveQueued(): void {
    while (waiting.length > 0) {
      const stop = waiting.pop()!;
      isWaiting[stop] = 0;
      if (!improveAt(stop, 1)) improveAt(stop, -1);
    }
  }

  tour.forEach(enqueue);
  improveQueued();
  const random = seededRandom(size);
  const pick = (count: number) => Math.floor(random() * count);
  const best = tour.slice();
  const bestPosition = position.slice();
  const span = Math.min(KICK_SPAN, Math.floor((size - 2) / 2));
  for (let kicks = Math.min(400 + size * 6, 12_000); kicks > 0; kicks--) {
    saved = 0;
    // A double bridge: two neighbouring stretches change places.
    const a = pick(size);
    const first = 1 + pick(span);
    const second = first + 1 + pick(span);
    const [b, c, d] = [beside(a, 1), beside(a, first), beside(a, first + 1)];
    const [e, f] = [beside(a, second), beside(a, second + 1)];
    exchange(a, b, e, f);
    exchange(a, e, d, c);
    exchange(e, c, b, f);
    improveQueued();
    if (saved >= 0) {
      best.set(tour);
      bestPosition.set(position);
    } else {
      tour.set(best);
      position.set(bestPosition);
    }
  }
  return Array.from({ length: size - 1 }, (_, index) => beside(0, index + 1));
}
