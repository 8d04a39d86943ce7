import { concatBatches } from "../../columns/concat.js";
import { hashRows } from "../../columns/hashes.js";
import { lent } from "../../columns/loan.js";
import { rowComparator, sortedRows } from "../../columns/order.js";
import { compactBatch, sequence, takeBatch } from "../../columns/take.js";
import type { Batch, Vector } from "../../columns/vector.js";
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
      const ints = (values: Int32Array): Vector => ({ type: "int", length, validity: null, values });
      yield* lent(() => {
        const lots = hashRows([ints(sequence(rowsSeen, (rowsSeen += length)))], length, input.partitionId);
        return { length, columns: [ints(lots), ...readKeys(batch).columns] };
      });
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
  const weights = new Float32Array(keys.length);
  let filled = 0;
  for (const { keys: own, rowsSeen } of samples) weights.fill(rowsSeen / own.length, filled, (filled += own.length));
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
