import { concatBatches } from "../../columns/concat.js";
import { hashWordPair } from "../../columns/murmur3.js";
import { firstRowWhere, rowComparator, sortedRows } from "../../columns/order.js";
import { compactBatch, takeBatch } from "../../columns/take.js";
import type { Batch } from "../../columns/vector.js";
import { gather, projectionOver, type Batches, type Input } from "../../operators/operator.js";
import { topRows } from "../../operators/sort.js";
import { ascending, attribute, keysOf, type SortOrder } from "../../plan/expression.js";

// A sort must know where to cut the keys into ranges before it can shuffle, so it reads its input once more to sample it.

export interface KeySample {
  readonly keys: Batch;
  readonly rowsSeen: number;
}

/** Draws a lot for each row and keeps the lowest, which gives every row the same chance. */
export async function sampleKeys(input: Input, orders: readonly SortOrder[], size: number): Promise<KeySample> {
  const readKeys = projectionOver(input, keysOf(orders));
  let rowsSeen = 0;
  async function* withLots(): Batches {
    for await (const batch of input.batches) {
      const { length } = batch;
      const values = new Int32Array(length).map(() => hashWordPair(rowsSeen++, input.partitionId, 0));
      yield { length, columns: [{ type: "int", length, validity: null, values }, ...readKeys(batch).columns] };
    }
  }
  const columns = [{ type: "int" as const }, ...keysOf(orders)].map(({ type }, id) =>
    attribute({ name: "", type, nullable: true }, id),
  );
  const [kept] = await gather(topRows({ ...input, batches: withLots(), columns }, [ascending(columns[0])], size));
  return { keys: { length: kept.length, columns: kept.columns.slice(1) }, rowsSeen };
}

/** Up to `count - 1` keys that cut the sampled rows into even ranges. Equal keys are never parted. */
export function rangeBounds(samples: readonly KeySample[], orders: readonly SortOrder[], count: number): Batch {
  const keys = concatBatches(
    samples.map((sample) => sample.keys),
    keysOf(orders),
  );
  const weights = samples.flatMap((sample) =>
    Array<number>(sample.keys.length).fill(Math.fround(sample.rowsSeen / sample.keys.length)),
  );
  const ranges = Math.min(count, keys.length);
  const step = weights.reduce((sum, weight) => sum + weight, 0) / ranges;
  const compare = rowComparator(keys.columns, keys.columns, orders);
  const bounds: number[] = [];
  let [passed, target] = [0, step];
  for (const row of sortedRows(keys.columns, orders, keys.length)) {
    passed += weights[row];
    if (bounds.length === ranges - 1) break;
    if (passed < target || (bounds.length > 0 && compare(row, bounds[bounds.length - 1]) === 0)) continue;
    bounds.push(row);
    target += step;
  }
  return compactBatch(takeBatch(keys, Int32Array.from(bounds)));
}

export function rangePartitions(keys: Batch, bounds: Batch, orders: readonly SortOrder[]): Int32Array {
  const compare = rowComparator(keys.columns, bounds.columns, orders);
  return new Int32Array(keys.length).map((_, row) => firstRowWhere(bounds.length, (bound) => compare(row, bound) <= 0));
}
