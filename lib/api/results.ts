import { createRequire } from "node:module";
import type { Result } from "../cluster/backend.js";
import { requireHeapFor } from "../cluster/size-limits.js";
import { requireDistinctNames } from "../columns/arquero.js";
import { batchBytes } from "../columns/size.js";
import { countRows, entryCount, hasEntries, valueReader, type Vector } from "../columns/vector.js";
import { objectsFromRows } from "../operators/rdd/rows.js";
import { SparkError } from "../values/errors.js";
import { formatValue } from "../values/type-traits.js";
import { distinctKeys, type Scalar } from "../values/javascript.js";
import type { DataType, Value } from "../values/types.js";

/** A row, keyed by column name. A long is a number while it is a safe integer, and a bigint beyond. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- column types are known only at run time
export type Row = Record<string, any>;

/** About what V8 takes for a row, for each of its values, and for a string's header. */
const [ROW_BYTES, VALUE_BYTES, STRING_BYTES] = [96, 24, 24];

function requireRoomFor({ batches }: Result): void {
  const needed = batches.reduce(
    (sum, batch) =>
      sum +
      batchBytes(batch) +
      batch.length *
        (ROW_BYTES + VALUE_BYTES * batch.columns.length + STRING_BYTES * batch.columns.filter(isMostlyDistinct).length),
    0,
  );
  requireHeapFor(
    needed,
    `the ${countRows(batches)} rows`,
    "Use toArquero(), which keeps them as columns, or bring back fewer, or write them to files.",
  );
}

const isMostlyDistinct = (column: Vector): boolean =>
  hasEntries(column) && 2 * entryCount(column.entries) > column.length;

export function toArrays<T>(result: Result, convert: (value: Value, type: DataType) => T): T[][] {
  const { fields, batches } = result;
  requireRoomFor(result);
  return batches.flatMap(({ columns, length }) => {
    const readers = columns.map(valueReader);
    return Array.from({ length }, (_, row) => readers.map((read, index) => convert(read(row), fields[index].type)));
  });
}

export function toRows(result: Result): Row[] {
  requireRoomFor(result);
  const keys = distinctKeys(result.fields.map(({ name }) => name));
  return result.batches.flatMap((batch) => objectsFromRows(batch, keys) as Row[]);
}

export type DanfoFrame = import("danfojs-node").DataFrame;

function loadDanfo(): typeof import("danfojs-node") {
  const require = createRequire(import.meta.url);
  let path;
  try {
    path = require.resolve("danfojs-node");
  } catch {
    throw new SparkError(
      "PACKAGE_NOT_INSTALLED",
      "toDanfo() needs the package danfojs-node. Install it, or use toArquero().",
    );
  }
  // Keeps TensorFlow, which Danfo loads, from advertising its native build.
  const tensorflow = createRequire(path)("@tensorflow/tfjs-node") as {
    env(): { set(flag: string, value: boolean): void };
  };
  tensorflow.env().set("IS_NODE", false);
  return require(path) as typeof import("danfojs-node");
}

/** Danfo has no dates, arrays or 64-bit integers, so those come as text rather than altered. */
function forDanfo(value: Value, type: DataType): Scalar {
  return value !== null &&
    (typeof value === "bigint" || type === "date" || type === "timestamp" || Array.isArray(value))
    ? formatValue(value, type)
    : value;
}

export function toDanfoFrame(result: Result): DanfoFrame {
  const { DataFrame } = loadDanfo();
  return new DataFrame(toArrays(result, forDanfo), { columns: requireDistinctNames(result.fields) });
}
