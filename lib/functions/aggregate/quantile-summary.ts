// The Greenwald-Khanna summary, which finds approximate percentiles in little memory.
//
// It keeps a sorted list of samples, and for each the range of ranks that it may have among all the values seen.
// A sample is dropped if the range of its neighbour then stays within the error allowed, which is a share of the count.
// So the list stays short however many values arrive. Two summaries merge like sorted lists, with wider ranges, which
// lets each task summarize its own rows before the shuffle.
//
// New values wait, and enter the list many at a time. The sizes and the moments of compression are Spark's, as they
// decide which samples survive.

import { ASCENDING } from "../../columns/kernel-columns.js";
import { sortedRows } from "../../columns/order.js";

const MOST_WAITING = 50_000;
const SAMPLES_BEFORE_COMPRESSING = 10_000;
const SAMPLE_BYTES = 48;

/** The lowest rank of `value` is the sum of the gaps up to its own. Its highest is `uncertainty` more. */
export type Sample = readonly [value: number, gap: number, uncertainty: number];

/** With fewer values than this, calling the kernel would take longer than sorting them. */
const LEAST_FOR_KERNEL = 1000;

/** Java puts -0.0 before 0.0, as JavaScript's sort does. The kernel, which is several times as fast, takes them for equal. */
function sortedDoubles(numbers: readonly number[]): Float64Array {
  const values = new Float64Array(numbers);
  const { length } = values;
  if (length < LEAST_FOR_KERNEL || numbers.some((value) => Object.is(value, -0))) return values.sort();
  const order = sortedRows([{ type: "double", length, validity: null, values }], [ASCENDING], length);
  return values.map((_, place) => numbers[order[place]]);
}

export class QuantileSummary {
  private waiting: number[] = [];
  private isCompressed = true;
  private samples: readonly Sample[] = [];
  /** The number of values that the samples stand for. */
  private count = 0;

  /** A percentile's rank is off by at most `error` times the number of values. */
  constructor(private readonly error: number) {}

  get bytes(): number {
    return 8 * this.waiting.length + SAMPLE_BYTES * this.samples.length;
  }

  add(value: number): void {
    this.waiting.push(value);
    this.isCompressed = false;
    if (this.waiting.length < MOST_WAITING) return;
    this.insertWaiting();
    if (this.samples.length >= SAMPLES_BEFORE_COMPRESSING) this.compress();
  }

  /** The count and the samples, as `merge` takes them. */
  contents(): [count: number, samples: readonly Sample[]] {
    this.settle();
    return [this.count, this.samples];
  }

  merge(otherCount: number, others: readonly Sample[]): void {
    this.settle();
    if (otherCount === 0) return;
    const { count, samples } = this;
    this.count += otherCount;
    if (count === 0) {
      this.samples = others;
      return;
    }
    // A sample that falls within the other list is as unsure of its rank there as that list allows.
    const merged: Sample[] = [];
    let own = 0;
    let other = 0;
    while (own < samples.length && other < others.length) {
      if (samples[own][0] < others[other][0]) {
        const [value, gap, uncertainty] = samples[own++];
        merged.push([value, gap, uncertainty + (other > 0 ? this.uncertaintyAmong(otherCount) : 0)]);
      } else {
        const [value, gap, uncertainty] = others[other++];
        merged.push([value, gap, uncertainty + (own > 0 ? this.uncertaintyAmong(count) : 0)]);
      }
    }
    this.samples = merged.concat(samples.slice(own), others.slice(other));
    this.compress();
  }

  /** The value at each fraction of the way through the sorted values. Gives none if there are no values. */
  percentiles(fractions: readonly number[]): number[] {
    this.settle();
    const { samples, count, error } = this;
    if (count === 0) return [];
    const widestRange = samples.reduce((widest, [, gap, uncertainty]) => Math.max(widest, gap + uncertainty), 0);
    const tolerance = Math.floor(widestRange / 2);
    const [largest] = samples[samples.length - 1];
    return fractions.map((fraction) => {
      if (fraction <= error) return samples[0][0];
      if (fraction >= 1 - error) return largest;
      const rank = Math.ceil(fraction * count);
      let lowestRank = 0;
      for (const [value, gap, uncertainty] of samples) {
        lowestRank += gap;
        if (lowestRank + uncertainty - tolerance <= rank && rank <= lowestRank + tolerance) return value;
      }
      return largest;
    });
  }

  private uncertaintyAmong(count: number): number {
    return Math.floor(2 * this.error * count);
  }

  private settle(): void {
    if (this.isCompressed) return;
    this.insertWaiting();
    this.compress();
  }

  private insertWaiting(): void {
    const { samples } = this;
    const values = sortedDoubles(this.waiting);
    const merged: Sample[] = [];
    let next = 0;
    for (let index = 0; index < values.length; index++) {
      while (next < samples.length && samples[next][0] <= values[index]) merged.push(samples[next++]);
      this.count++;
      // The ranks of the smallest and the largest value are certain.
      const isAtEnd = merged.length === 0 || (next === samples.length && index === values.length - 1);
      merged.push([values[index], 1, isAtEnd ? 0 : this.uncertaintyAmong(this.count)]);
    }
    while (next < samples.length) merged.push(samples[next++]);
    this.samples = merged;
    this.waiting = [];
  }

  /** Goes down from the largest sample, letting each take in those below it while its range allows. */
  private compress(): void {
    const { samples } = this;
    this.isCompressed = true;
    if (samples.length < 2) return;
    const allowedRange = 2 * this.error * this.count;
    const kept: Sample[] = [];
    let [value, gap, uncertainty] = samples[samples.length - 1];
    for (let index = samples.length - 2; index > 0; index--) {
      const below = samples[index];
      if (below[1] + gap + uncertainty < allowedRange) {
        gap += below[1];
      } else {
        kept.push([value, gap, uncertainty]);
        [value, gap, uncertainty] = below;
      }
    }
    kept.push([value, gap, uncertainty]);
    // The smallest sample stays, but for Spark's loss of it beside a NaN.
    if (samples[0][0] <= value) kept.push(samples[0]);
    this.samples = kept.reverse();
  }
}
