import { randomBytes } from "#platform";
import { valueReader } from "../../columns/vector.js";
import { SparkError } from "../../values/errors.js";
import { entryFor, type Field, type TypeTable, type Value } from "../../values/types.js";
import type { FileEncoder } from "../format.js";
import { calendarMetadata, rebaseInWrite } from "../legacy-calendar/writing.js";
import { withDatetimeChange } from "../stored-values.js";
import { compressed } from "./compression.js";
import { blockBytes, headerBytes, MARKER_BYTES } from "./container.js";
import { isAvroName, REBASE_IN_WRITE, type AvroWriteOptions } from "./options.js";
import { compileRow, fieldKey } from "./row-codec.js";
import { parseRowSchema } from "./schema.js";

/** The size at which Avro's Java library closes a block. */
const BLOCK_BYTES = 64_000;

const orNull = (schema: unknown): unknown[] => [schema, "null"];

/** The Avro schema that each type is written with. Every column and every element may be null. */
const AVRO_SCHEMAS: TypeTable<unknown> = {
  void: "null",
  boolean: orNull("boolean"),
  int: orNull("int"),
  long: orNull("long"),
  float: orNull("float"),
  double: orNull("double"),
  string: orNull("string"),
  date: orNull({ type: "int", logicalType: "date" }),
  timestamp: orNull({ type: "long", logicalType: "timestamp-micros" }),
  array: ({ element }) => orNull({ type: "array", items: entryFor(AVRO_SCHEMAS, element) }),
};

function schemaText(fields: readonly Field[], { recordName, recordNamespace }: AvroWriteOptions): string {
  const odd = fields.find(({ name }) => !isAvroName(name));
  if (odd)
    throw new SparkError(
      "INVALID_COLUMN_NAME_AS_PATH",
      `Avro cannot have a column named \`${odd.name}\`. Rename it to letters, digits and underscores, with no digit first.`,
    );
  return JSON.stringify({
    type: "record",
    name: recordName,
    namespace: recordNamespace || undefined,
    fields: fields.map(({ name, type }) => ({ name, type: entryFor(AVRO_SCHEMAS, type) })),
  });
}

export function avroEncoder(
  fields: readonly Field[],
  options: AvroWriteOptions,
): (emit: (bytes: Uint8Array) => void) => FileEncoder {
  const { codec, datetimeRebaseMode } = options;
  const schema = schemaText(fields, options);
  const keyValues = { "avro.schema": schema, "avro.codec": codec, ...calendarMetadata(fields, datetimeRebaseMode) };
  const rebase = rebaseInWrite(datetimeRebaseMode, REBASE_IN_WRITE);
  const keys = fields.map((_, index) => fieldKey(index));
  const type = compileRow(parseRowSchema(schema));
  return (emit) => {
    const marker = randomBytes(MARKER_BYTES);
    const record: Record<string, Value> = {};
    let buffer = Buffer.alloc(2 * BLOCK_BYTES);
    let used = 0;
    let rows = 0;
    function closeBlock(): void {
      if (rows > 0) emit(blockBytes(rows, compressed(buffer.subarray(0, used), codec), marker));
      used = 0;
      rows = 0;
    }
    emit(headerBytes(keyValues, marker));
    return {
      write({ length, columns }) {
        const readers = columns.map((column) => valueReader(withDatetimeChange(column, rebase)));
        for (let row = 0; row < length; row++) {
          for (let column = 0; column < keys.length; column++) record[keys[column]] = readers[column](row);
          let end = type.encode(record, buffer, used);
          if (end < 0) {
            // A negative end says how many bytes the buffer lacked.
            buffer = Buffer.concat([buffer], buffer.length - end);
            end = type.encode(record, buffer, used);
          }
          used = end;
          rows++;
          if (used >= BLOCK_BYTES) closeBlock();
        }
      },
      finish: closeBlock,
    };
  };
}
