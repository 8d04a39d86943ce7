import type { Result } from "../cluster/backend.js";
import { requireHeapFor } from "../cluster/size-limits.js";
import { requireDistinctNames } from "../columns/arquero.js";
import { batchBytes } from "../columns/size.js";
import { countRows, entryCount, hasEntries, valueReader, type Batch, type Vector } from "../columns/vector.js";
import { objectsFromRows } from "../operators/rdd/rows.js";
import { SparkError } from "../values/errors.js";
import { formatValue } from "../values/type-traits.js";
import { distinctKeys, type Scalar } from "../values/javascript.js";
import { entryFor, type DataType, type TypeTable, type Value } from "../values/types.js";
import { sumOf } from "../values/sum.js";
import { modules } from "#platform";

/** A row, keyed by column name. A long is a number while it is a safe integer, and a bigint beyond. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- column types are known only at run time
export type Row = Record<string, any>;

// About what V8 takes for a row, for each of its values, and for the header of a string or an array.
const ROW_BYTES = 96;
const VALUE_BYTES = 24;
const HEADER_BYTES = 24;

/** The heap that a batch takes once it is JavaScript values. */
function heapBytesOf(batch: Batch): number {
  const { columns, length } = batch;
  const rowBytes = ROW_BYTES + VALUE_BYTES * columns.length + HEADER_BYTES * columns.filter(isMostlyDistinct).length;
  return batchBytes(batch) + length * rowBytes;
}

function requireHeapForRows({ batches }: Result): void {
  requireHeapFor(
    sumOf(batches, heapBytesOf),
    `the ${countRows(batches)} rows`,
    "Use toArquero(), which keeps them as columns, or bring back fewer, or write them to files.",
  );
}

const isMostlyDistinct = (column: Vector): boolean =>
  hasEntries(column) && 2 * entryCount(column.entries) > column.length;

export function toArrays<T>(result: Result, convert: (value: Value, type: DataType) => T): T[][] {
  const { fields, batches } = result;
  requireHeapForRows(result);
  return batches.flatMap(({ columns, length }) => {
    const readers = columns.map(valueReader);
    return Array.from({ length }, (_, row) => readers.map((read, index) => convert(read(row), fields[index].type)));
  });
}

export function toRows(result: Result): Row[] {
  requireHeapForRows(result);
  const keys = distinctKeys(result.fields.map(({ name }) => name));
  return result.batches.flatMap((batch) => objectsFromRows(batch, keys) as Row[]);
}

export type DanfoFrame = import("danfojs-node").DataFrame;

function loadDanfo(): typeof import("danfojs-node") {
  const danfo = modules.loadDanfo() as typeof import("danfojs-node") | undefined;
  if (danfo) return danfo;
  throw new SparkError(
    "PACKAGE_NOT_INSTALLED",
    "toDanfo() needs the package danfojs-node. Install it, or use toArquero().",
  );
}

/** Danfo has no dates or arrays. */
const DANFO_HOLDS: TypeTable<boolean> = {
  void: true,
  boolean: true,
  int: true,
  long: true,
  float: true,
  double: true,
  string: true,
  date: false,
  timestamp: false,
  array: () => false,
};

/** What Danfo cannot hold comes as text rather than altered. That includes a long beyond 2^53. */
function forDanfo(value: Value, type: DataType): Scalar {
  if (value === null) return null;
  return entryFor(DANFO_HOLDS, type) && typeof value !== "bigint" ? value : formatValue(value, type);
}

export function toDanfoFrame(result: Result): DanfoFrame {
  const { DataFrame } = loadDanfo();
  return new DataFrame(toArrays(result, forDanfo), { columns: requireDistinctNames(result.fields) });
}
