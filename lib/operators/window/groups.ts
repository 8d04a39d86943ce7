import { concatBatches } from "../../columns/concat.js";
import { lastRunStart, rowComparator, type RowComparator } from "../../columns/order.js";
import { sliceBatch } from "../../columns/take.js";
import type { Batch } from "../../columns/vector.js";
import type { Spans, WindowRows } from "../../functions/definition.js";
import { ascending, keysOf, type Expression, type SortOrder } from "../../plan/expression.js";
import { projectionOver, type Input } from "../operator.js";

function runsOfEqual(length: number, compare: RowComparator): Spans {
  const [starts, ends] = [new Int32Array(length), new Int32Array(length)];
  for (let row = 1; row < length; row++) starts[row] = compare(row - 1, row) === 0 ? starts[row - 1] : row;
  for (let row = length - 1; row >= 0; row--) ends[row] = starts[row + 1] === starts[row] ? ends[row + 1] : row + 1;
  return { starts, ends };
}

/** Cuts sorted input into batches that each hold whole groups. A group is held in memory, however large. */
export async function* wholeGroups(
  input: Input,
  { keys, orders }: { readonly keys: readonly Expression[]; readonly orders: readonly SortOrder[] },
): AsyncIterable<{ batch: Batch; rows: WindowRows }> {
  const [readKeys, readAll] = [projectionOver(input, keys), projectionOver(input, [...keys, ...keysOf(orders)])];
  const directions = [...keys.map(ascending), ...orders];
  function described(pieces: readonly Batch[]): { batch: Batch; rows: WindowRows } {
    const batch = concatBatches(pieces, input.columns);
    const { length, columns } = readAll(batch);
    const runsBy = (vectors: Batch["columns"]): Spans =>
      runsOfEqual(length, rowComparator(vectors, vectors, directions));
    let peers: Spans | undefined;
    return {
      batch,
      rows: {
        length,
        groups: runsBy(columns.slice(0, keys.length)),
        get peers() {
          return (peers ??= runsBy(columns));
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
