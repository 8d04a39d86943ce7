// Generate, which Spark calls GenerateExec. It repeats each row once for each result of a generator such as `explode`.
// One row may have more results than a batch holds, so the output is made a batch at a time, and only that and the
// current batch of input are in memory.

import { addressOf, kernels, resultAt, scratchBytes, withKernels } from "../columns/kernels.js";
import { take } from "../columns/take.js";
import { BATCH_ROWS, type Batch, type Vector } from "../columns/vector.js";
import type { Expansion, Generator } from "../functions/nested/generators.js";
import { definitionOf } from "../functions/registry.js";
import type { Physical } from "../plan/physical.js";
import { countParsesOf } from "./json-parses.js";
import { view, type BorrowedBatches } from "./memory/borrowed.js";
import { produceEach, produceFrom } from "./memory/streams.js";
import { projectionOver, type OperatorInput } from "./operator.js";

/** For each row of the output, the input row that it repeats, and which of that row's results it is, or `NO_ROW`. */
interface Pairs {
  readonly rows: Int32Array;
  readonly positions: Int32Array;
}

/** A batch of pairs, which goes on from `row` after `done` of its results. */
function nextPairs(counts: Float64Array, outer: boolean, row: number, done: number): Pairs {
  return withKernels(() => {
    const rows = scratchBytes(4 * BATCH_ROWS);
    const positions = scratchBytes(4 * BATCH_ROWS);
    const { length } = counts;
    const count = kernels.pairWithResults(
      addressOf(counts),
      length,
      Number(outer),
      row,
      done,
      BATCH_ROWS,
      rows,
      positions,
    );
    return { rows: resultAt(Int32Array, rows, count), positions: resultAt(Int32Array, positions, count) };
  });
}

function* expanded(kept: readonly Vector[], expansion: Expansion, outer: boolean): Iterable<Batch> {
  let row = 0;
  let done = 0;
  for (;;) {
    const { rows, positions } = nextPairs(expansion.counts, outer, row, done);
    const { length } = rows;
    if (length === 0) return;
    const lastRow = rows[length - 1];
    done = lastRow === row ? done + length : Math.max(0, positions[length - 1]) + 1;
    row = lastRow;
    const repeated = kept.map((column) => take(column, rows));
    yield { length, columns: [...repeated, ...expansion.columns(rows, positions)] };
  }
}

/** With `outer`, a row that has no result stays, beside nulls. */
export async function* generate(
  input: OperatorInput,
  { generator, outer, kept }: Physical<"Generate">,
): BorrowedBatches {
  const definition = definitionOf(generator.name) as Generator;
  const readArguments = projectionOver(input, generator.args);
  const readKept = projectionOver(input, kept);

  function outputOf(batch: Batch): Iterable<Batch> {
    const args = readArguments(batch).columns;
    if (definition.parsesJson) countParsesOf(args[0]);
    const expansion = definition.expansion(generator, args);
    return expanded(readKept(batch).columns, expansion, outer);
  }

  for await (const batch of input.batches) yield* produceFrom(() => outputOf(view(batch)), produceEach);
}
