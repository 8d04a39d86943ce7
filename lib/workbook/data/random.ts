import { sum, sumOf } from "../../values/sum.js";

/** Scrambles 32 bits, so that neighbouring inputs give unrelated outputs. The constants are Murmur3's finaliser. */
function scramble(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return (value ^ (value >>> 16)) >>> 0;
}

/** A repeatable stream of random numbers. One seed has many streams, and starting one costs next to nothing. */
export class Random {
  private state: number;

  constructor(seed: number, stream: number) {
    this.state = scramble(scramble(seed) + stream);
  }

  /** A number in [0, 1). */
  next(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return scramble(this.state) / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.next() * limit);
  }
}

/**
 * Values with weights, to draw from. Each value owns a part of [0, 1) as wide as its share of the total weight. A draw
 * takes a random point, and finds the part that holds it by binary search.
 */
export class Distribution<Value> {
  private readonly values: Value[];
  /** Where each value's part ends. */
  private readonly bounds: number[] = [];

  constructor(weighted: readonly (readonly [Value, number])[]) {
    const total = sumOf(weighted, ([, weight]) => weight);
    this.values = weighted.map(([value]) => value);
    let cumulative = 0;
    for (const [, weight] of weighted) {
      cumulative += weight;
      this.bounds.push(cumulative / total);
    }
  }

  draw(random: Random): Value {
    const point = random.next();
    let low = 0;
    let high = this.bounds.length - 1;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (point < this.bounds[middle]) high = middle;
      else low = middle + 1;
    }
    return this.values[low];
  }
}

/** The `head` values at their percentages, and a `tail` that shares the rest, each rarer than the one before. */
export function skewed(head: Record<string, number>, tail: readonly string[] = []): Distribution<string> {
  const rest = 100 - sum(Object.values(head));
  const rare = tail.filter((value) => !(value in head));
  const weight = (rank: number): number => 1 / (rank + 4);
  const total = sumOf(rare, (_, rank) => weight(rank));
  return new Distribution([
    ...Object.entries(head),
    ...rare.map((value, rank) => [value, (rest * weight(rank)) / total] as const),
  ]);
}

export function words(text: string): string[] {
  return text.trim().split(/\s+/);
}
