import * as arrow from "@uwdata/flechette";
import { vectorOf } from "../columns/build.js";
import { hasEntries, isValid, toValues, type Batch, type Vector } from "../columns/vector.js";
import {
  elementType,
  entryFor,
  mapAtomicTypes,
  type AtomicType,
  type DataType,
  type Field,
  type TypeTable,
  type Value,
} from "../values/types.js";
import { isStoredAsLong } from "../values/type-traits.js";
import type { ResultColumn } from "./types.js";

const ARROW_TYPES: TypeTable<() => arrow.DataType> = {
  void: arrow.nullType,
  boolean: arrow.bool,
  int: arrow.int32,
  long: arrow.int64,
  float: arrow.float32,
  double: arrow.float64,
  string: arrow.utf8,
  date: arrow.dateDay,
  timestamp: () => arrow.timestamp(arrow.TimeUnit.MICROSECOND, "UTC"),
  array:
    ({ element }) =>
    () =>
      arrow.list(arrowType(element)),
};

const arrowType = (type: DataType): arrow.DataType => entryFor(ARROW_TYPES, type)();

const DATETIMES_STORED_AS: Partial<Record<AtomicType, AtomicType>> = { date: "int", timestamp: "long" };

function widened(value: Value, type: DataType): unknown {
  if (Array.isArray(value)) return value.map((item) => widened(item, elementType(type)));
  return value !== null && isStoredAsLong(type) ? BigInt(value as number) : value;
}

function columnBytes(column: Vector): number {
  if (!hasEntries(column)) return column.values.byteLength;
  // Rows that share an entry here each get a copy of it in Arrow. An array's items take 8 bytes there, and as few as 2 here.
  const { offsets } = column.entries;
  let bytes = 0;
  for (let row = 0; row < column.length; row++) {
    if (!isValid(column.validity, row)) continue;
    const entry = column.codes ? column.codes[row] : row;
    bytes += offsets[entry + 1] - offsets[entry];
  }
  return 4 * column.length + (column.type === "string" ? bytes : 4 * bytes);
}

/** About how many bytes `encodeRows` would give, found without encoding anything. */
export const arrowBytes = (batch: Batch): number => batch.columns.reduce((sum, column) => sum + columnBytes(column), 0);

/** Rows as an Arrow stream. */
export function encodeRows(fields: readonly Field[], batch: Batch): Uint8Array {
  // Dates and timestamps are built as the integers that they are stored as. The library would take them for milliseconds.
  const columns = fields.map(({ type }, index) => {
    const stored = mapAtomicTypes(type, (atomic) => DATETIMES_STORED_AS[atomic] ?? atomic);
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

/** Reads the Arrow stream that `chunks` make up. `length` is the number of rows that the server says it has sent. */
export function decodeRows(
  chunks: readonly Uint8Array[],
  length: number,
  wanted: readonly ResultColumn[],
): Batch | undefined {
  // A copy, since the bytes lie at any offset of their message, and Arrow's have to be aligned.
  const bytes = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  const table = arrow.tableFromIPC(bytes, {
    useBigInt: true,
    useBigIntTimestamp: true,
    useDecimalInt: true,
  });
  if (table.numCols !== wanted.length || (table.numCols > 0 && table.numRows !== length)) return undefined;
  const columns = wanted.map(({ field, read }, index) => {
    const values: Value[] = [];
    for (const part of table.getChildAt(index).data) {
      for (let row = 0; row < part.length; row++) values.push(read(part, row));
    }
    return vectorOf(field.type, values);
  });
  return { length, columns };
}
