import * as arrow from "@uwdata/flechette";
import { buildVector } from "../columns/build.js";
import { toValues, type Batch } from "../columns/vector.js";
import {
  elementType,
  isArray,
  isStoredAsLong,
  type AtomicType,
  type DataType,
  type Field,
  type Value,
} from "../values/types.js";
import type { resultColumns } from "./types.js";

const ARROW_TYPES: Record<AtomicType, () => arrow.DataType> = {
  void: arrow.nullType,
  boolean: arrow.bool,
  int: arrow.int32,
  long: arrow.int64,
  float: arrow.float32,
  double: arrow.float64,
  string: arrow.utf8,
  date: arrow.dateDay,
  timestamp: () => arrow.timestamp(arrow.TimeUnit.MICROSECOND, "UTC"),
};

const arrowType = (type: DataType): arrow.DataType =>
  isArray(type) ? arrow.list(arrowType(elementType(type))) : ARROW_TYPES[type]();

function widened(value: Value, type: DataType): unknown {
  if (Array.isArray(value)) return value.map((item) => widened(item, elementType(type)));
  return value !== null && isStoredAsLong(type) ? BigInt(value as number) : value;
}

/** Rows as an Arrow stream. */
export function encodeRows(fields: readonly Field[], batch: Batch): Uint8Array {
  // Dates and timestamps are built as the integers that they are stored as. The library would take them for milliseconds.
  const columns = fields.map(({ type }, index) => {
    const stored = type.replace("date", "int").replace("timestamp", "long") as DataType;
    return arrow.columnFromArray(
      toValues(batch.columns[index]).map((value) => widened(value, type)),
      arrowType(stored),
    );
  });
  const schema = {
    fields: fields.map(({ type, nullable }, index) => arrow.field(`c${index}`, arrowType(type), nullable)),
  };
  return arrow.tableToIPC(new arrow.Table(schema, columns), { format: "stream" }) as Uint8Array;
}

/** `length` is the number of rows that the server says it has sent. */
export function decodeRows(
  bytes: Uint8Array,
  length: number,
  wanted: ReturnType<typeof resultColumns>,
): Batch | undefined {
  // A copy, since the bytes lie at any offset of their message, and Arrow's have to be aligned.
  const table = arrow.tableFromIPC(new Uint8Array(bytes), {
    useBigInt: true,
    useBigIntTimestamp: true,
    useDecimalInt: true,
  });
  if (table.numCols !== wanted.length || (table.numCols > 0 && table.numRows !== length)) return undefined;
  const columns = wanted.map(({ field, read }, index) => {
    const column = table.getChildAt(index);
    return buildVector(field.type, length, (row) => read(column.at(row)));
  });
  return { length, columns };
}
