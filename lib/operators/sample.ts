import { rowsWhere, takeBatch } from "../columns/take.js";
import { XorShift } from "../columns/xorshift.js";
import type { Sampling } from "../plan/query.js";
import type { Batches, Input } from "./operator.js";

/** A Poisson draw: how many events, at exponential gaps, fall within `mean`. */
function copies(random: XorShift, mean: number): number {
  let count = 0;
  for (let time = -Math.log(1 - random.nextDouble()); time < mean; time -= Math.log(1 - random.nextDouble())) count++;
  return count;
}

/** Draws for every row, so a sample reads all of its input however small the fraction. */
export async function* sample(input: Input, { fraction, withReplacement, seed }: Sampling): Batches {
  const random = new XorShift(seed, input.partitionId);
  const repeated = (length: number): Int32Array => {
    const rows: number[] = [];
    for (let row = 0; row < length; row++) for (let left = copies(random, fraction); left > 0; left--) rows.push(row);
    return Int32Array.from(rows);
  };
  for await (const batch of input.batches)
    yield takeBatch(
      batch,
      withReplacement ? repeated(batch.length) : rowsWhere(batch.length, () => random.nextDouble() < fraction),
    );
}
