import { concatBatches } from "../../columns/concat.js";
import { lastRunStart, runsOfEqual, type Spans } from "../../columns/order.js";
import { sliceBatch } from "../../columns/take.js";
import type { Batch } from "../../columns/vector.js";
import type { WindowRows } from "../../functions/definition.js";
import { keysOf, type Expression, type SortOrder } from "../../plan/expression.js";
import { projectionOver, type Input } from "../operator.js";

/** Cuts sorted input into batches that each hold whole groups. A group is held in memory, however large. */
export async function* wholeGroups(
  input: Input,
  { keys, orders }: { readonly keys: readonly Expression[]; readonly orders: readonly SortOrder[] },
): AsyncIterable<{ batch: Batch; rows: WindowRows }> {
  const [readKeys, readAll] = [projectionOver(input, keys), projectionOver(input, [...keys, ...keysOf(orders)])];
  function described(pieces: readonly Batch[]): { batch: Batch; rows: WindowRows } {
    const batch = concatBatches(pieces, input.columns);
    const { length, columns } = readAll(batch);
    let peers: Spans | undefined;
    return {
      batch,
      rows: {
        length,
        groups: runsOfEqual(columns.slice(0, keys.length), length),
        get peers() {
          return (peers ??= runsOfEqual(columns, length));
        },
      },
    };
  }

  let open: Batch[] = [];
  for await (const batch of input.batches) {
    const cut = lastRunStart(readKeys(batch));
    if (cut > 0) {
      yield described([...open, sliceBatch(batch, 0, cut)]);
      open = [];
    }
    open.push(sliceBatch(batch, cut, batch.length));
  }
  if (open.length > 0) yield described(open);
}
