// The bounds of a shuffle by range, as Spark's RangePartitioner finds them. A global sort must know where to cut the
// keys before it can shuffle. So an extra stage reads the input and samples each partition's keys, and the driver picks
// bounds from those.

import { concatBatches } from "../../columns/concat.js";
import { hashRows } from "../../columns/hashes.js";
import { rowComparator, sortedRows } from "../../columns/order.js";
import { compactBatch, sequence, takeBatch } from "../../columns/take.js";
import type { Batch, Vector } from "../../columns/vector.js";
import { gather, mapBatches } from "../../operators/memory/streams.js";
import { projectionOver, type OperatorInput } from "../../operators/operator.js";
import { topRows } from "../../operators/sort.js";
import { ascending, attribute, keysOf, type SortOrder } from "../../plan/expression.js";
import { sum } from "../../values/sum.js";

/** Some keys of one partition, and how many rows they stand for. */
export interface RangeSample {
  readonly keys: Batch;
  readonly rowsSeen: number;
}

const intVector = (values: Int32Array): Vector => ({ type: "int", length: values.length, validity: null, values });

/**
 * Gives each row a random number, a hash of its position, and keeps the `size` lowest. Every row has the same chance.
 */
export async function sampleKeys(
  input: OperatorInput,
  orders: readonly SortOrder[],
  size: number,
): Promise<RangeSample> {
  const readKeys = projectionOver(input, keysOf(orders));
  let rowsSeen = 0;
  const batches = mapBatches(input.batches, (batch) => {
    const { length } = batch;
    const positions = intVector(sequence(rowsSeen, rowsSeen + length));
    rowsSeen += length;
    const random = intVector(hashRows([positions], length, input.partitionId));
    return { length, columns: [random, ...readKeys(batch).columns] };
  });
  const types = ["int" as const, ...keysOf(orders).map(({ type }) => type)];
  const columns = types.map((type, id) => attribute({ name: "", type, nullable: true }, id));
  const [lowest] = await gather(topRows({ ...input, batches, columns }, [ascending(columns[0])], size));
  return { keys: { length: lowest.length, columns: lowest.columns.slice(1) }, rowsSeen };
}

/** How many rows each sampled key stands for, with the samples end to end. */
function weightsOf(samples: readonly RangeSample[], keyCount: number): Float32Array {
  const weights = new Float32Array(keyCount);
  let start = 0;
  for (const { keys, rowsSeen } of samples) {
    weights.fill(rowsSeen / keys.length, start, start + keys.length);
    start += keys.length;
  }
  return weights;
}

/** Up to `count - 1` keys that cut the sampled rows into ranges of even weight. Equal keys stay in one range. */
export function rangeBounds(samples: readonly RangeSample[], orders: readonly SortOrder[], count: number): Batch {
  const sampledKeys = samples.map((sample) => sample.keys);
  const keys = concatBatches(sampledKeys, keysOf(orders));
  const weights = weightsOf(samples, keys.length);
  const rangeCount = Math.min(count, keys.length);
  const weightPerRange = sum([...weights]) / rangeCount;
  const compare = rowComparator(keys.columns, keys.columns, orders);
  const bounds: number[] = [];
  let weightSoFar = 0;
  let nextCut = weightPerRange;
  for (const row of sortedRows(keys.columns, orders, keys.length)) {
    if (bounds.length === rangeCount - 1) break;
    weightSoFar += weights[row];
    if (weightSoFar < nextCut) continue;
    const repeatsLastBound = bounds.length > 0 && compare(row, bounds[bounds.length - 1]) === 0;
    if (repeatsLastBound) continue;
    bounds.push(row);
    nextCut += weightPerRange;
  }
  return compactBatch(takeBatch(keys, Int32Array.from(bounds)));
}
