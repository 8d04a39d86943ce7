import { randomBytes } from "node:crypto";
import { valueReader } from "../../columns/vector.js";
import type { Field, Value } from "../../values/types.js";
import type { FileEncoder } from "../format.js";
import { blockBytes, headerBytes, MARKER_BYTES } from "./container.js";
import type { AvroCodec } from "./format.js";
import { compileSchema, schemaFor } from "./schema.js";

/** The size at which Avro's Java library closes a block. */
const BLOCK_BYTES = 64_000;

export function avroEncoder(
  fields: readonly Field[],
  codec: AvroCodec,
): (emit: (bytes: Uint8Array) => void) => FileEncoder {
  const schema = schemaFor(fields);
  // A row's bytes do not depend on the names, and these are safe as keys.
  const keys = fields.map((_, index) => `c${index}`);
  const type = compileSchema(schemaFor(fields.map((field, index) => ({ ...field, name: keys[index] }))));
  return (emit) => {
    const marker = randomBytes(MARKER_BYTES);
    const record: Record<string, Value> = {};
    let [buffer, used, rows] = [Buffer.alloc(2 * BLOCK_BYTES), 0, 0];
    function closeBlock(): void {
      if (rows > 0) emit(blockBytes(rows, buffer.subarray(0, used), codec, marker));
      [used, rows] = [0, 0];
    }
    emit(headerBytes(schema, codec, marker));
    return {
      write({ length, columns }) {
        const readers = columns.map(valueReader);
        for (let row = 0; row < length; row++) {
          for (let column = 0; column < keys.length; column++) record[keys[column]] = readers[column](row);
          let end = type.encode(record, buffer, used);
          // A negative end says how many bytes were missing.
          if (end < 0) end = type.encode(record, (buffer = Buffer.concat([buffer], buffer.length - end)), used);
          [used, rows] = [end, rows + 1];
          if (used >= BLOCK_BYTES) closeBlock();
        }
      },
      finish: closeBlock,
    };
  };
}
