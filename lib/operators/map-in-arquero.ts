// Runs a user's function over Arquero tables, as Spark's MapInPandasExec does over pandas frames. A plain function or
// generator makes the operator hold the whole partition in memory. An async generator gets one batch at a time.

import { inspect, isAsyncFunction, isGeneratorFunction } from "#platform";
import type { ColumnTable } from "arquero";
import { isArqueroTable, toArqueroTable } from "../columns/arquero.js";
import { concatBatches } from "../columns/concat.js";
import { vectorFromScalars } from "../columns/from-javascript.js";
import { inBatches } from "../columns/take.js";
import type { Batch } from "../columns/vector.js";
import type { ShippedFunction } from "../plan/shipped-function.js";
import { SparkError } from "../values/errors.js";
import type { Field } from "../values/types.js";
import { contextOf } from "./function-context.js";
import { reviveFunction } from "./revive-function.js";
import { lendEach, own, type BorrowedBatches } from "./memory/borrowed.js";
import { gather } from "./memory/streams.js";
import { type OperatorInput } from "./operator.js";

function batchOf(table: unknown, fields: readonly Field[]): Batch {
  if (!isArqueroTable(table)) {
    const given = inspect(table, { depth: 0, maxArrayLength: 3 });
    throw new SparkError(
      "UDF_RETURN_TYPE",
      `The function of mapInArquero must give an Arquero table, but gave ${given}.`,
    );
  }
  const length = table.numRows();
  const names = table.columnNames();
  const missing = fields.find(({ name }) => !names.includes(name));
  if (missing && length > 0) {
    throw new SparkError(
      "RESULT_COLUMNS_MISMATCH",
      `The schema of mapInArquero has a column \`${missing.name}\`, but the function gave only [${names.join(", ")}].`,
    );
  }
  return {
    length,
    columns: fields.map((field) => vectorFromScalars(field, length > 0 ? table.array(field.name) : [])),
  };
}

/** A plain function gets the partition as one table. A generator gets a table for each batch, and yields tables. */
export async function* mapInArquero(
  input: OperatorInput,
  shipped: ShippedFunction,
  fields: readonly Field[],
): BorrowedBatches {
  const fn = reviveFunction(shipped.source);
  const aq = await import("arquero");
  const context = { aq, op: aq.op, ...contextOf(shipped) };
  const wrap = (batch: Batch): Promise<ColumnTable> => toArqueroTable(batch, input.columns);
  async function* streamed(): AsyncIterable<ColumnTable> {
    // The function may keep a table for as long as it likes, so each one wraps a copy.
    for await (const batch of input.batches) yield wrap(own(batch));
  }

  if (!isGeneratorFunction(fn)) {
    const partition = concatBatches(await gather(input.batches), input.columns);
    if (partition.length === 0) return;
    const result = await fn(await wrap(partition), context);
    yield* lendEach(inBatches(batchOf(result, fields)));
    return;
  }
  // Only an async generator can wait for the next batch.
  const tables = isAsyncFunction(fn) ? streamed() : await Promise.all((await gather(input.batches)).map(wrap));
  for await (const table of fn(tables, context)) yield* lendEach(inBatches(batchOf(table, fields)));
}
