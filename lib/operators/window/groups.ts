import { concatBatches } from "../../columns/concat.js";
import { kept } from "../../columns/keep.js";
import { briefly, lentEach, lentWhile, Loan } from "../../columns/loan.js";
import { lastRunStart, runsOfEqual, type Spans } from "../../columns/order.js";
import { inBatches, sliceBatch } from "../../columns/take.js";
import type { Batch } from "../../columns/vector.js";
import type { WindowRows } from "../../functions/definition.js";
import { keysOf, type Expression, type SortOrder } from "../../plan/expression.js";
import { projectionOver, type Batches, type Input } from "../operator.js";

/** Cuts sorted input into batches that each hold whole groups, and hands on what `compute` makes of those. A group is held in memory, however large. */
export async function* wholeGroups(
  input: Input,
  { keys, orders }: { readonly keys: readonly Expression[]; readonly orders: readonly SortOrder[] },
  compute: (batch: Batch, rows: WindowRows) => Batch,
): Batches {
  const [readKeys, readAll] = [projectionOver(input, keys), projectionOver(input, [...keys, ...keysOf(orders)])];
  function computed(pieces: readonly Batch[]): Batch {
    const batch = concatBatches(pieces, input.columns);
    const { length, columns } = readAll(batch);
    let peers: Spans | undefined;
    return compute(batch, {
      length,
      groups: runsOfEqual(columns.slice(0, keys.length), length),
      get peers() {
        return (peers ??= runsOfEqual(columns, length));
      },
    });
  }
  const inLentBatches = (result: Batch): Iterable<Batch> => lentEach(inBatches(result));
  const [open, loan]: [Batch[], Loan] = [[], new Loan()];
  for await (const batch of input.batches) {
    const cut = briefly(() => lastRunStart(readKeys(batch)));
    if (cut > 0) {
      yield* lentWhile(() => computed([...open.splice(0), sliceBatch(batch, 0, cut)]), inLentBatches);
      loan.end();
    }
    open.push(briefly(() => kept(sliceBatch(batch, cut, batch.length), loan)));
  }
  if (open.length > 0) yield* lentWhile(() => computed(open), inLentBatches);
  loan.end();
}
