import { randomBytes } from "#platform";
import { joinedArrays } from "../../columns/arrays.js";
import { briefly } from "../../columns/loan.js";
import { bytesOf, type Batch, type Entries } from "../../columns/vector.js";
import type { Field } from "../../values/types.js";
import { withDeclaredTypes } from "../declared-types.js";
import type { FileEncoder } from "../format.js";
import { calendarMetadata, rebaseInWrite } from "../legacy-calendar/writing.js";
import { withDatetimeChange } from "../stored-values.js";
import { compressed } from "./compression.js";
import { blockBytes, headerBytes, MARKER_BYTES } from "./container.js";
import { encodeRows } from "./encode.js";
import { REBASE_IN_WRITE, type AvroWriteOptions } from "./options.js";
import { recordSchema } from "./written-types.js";

/** The size at which Avro's Java library closes a block. */
const BLOCK_BYTES = 64_000;

export function avroEncoder(
  fields: readonly Field[],
  options: AvroWriteOptions,
): (emit: (bytes: Uint8Array) => void) => FileEncoder {
  const { codec, datetimeRebaseMode, recordName, recordNamespace } = options;
  const schema = JSON.stringify(recordSchema(fields, recordName, recordNamespace));
  const keyValues = { "avro.schema": schema, "avro.codec": codec, ...calendarMetadata(fields, datetimeRebaseMode) };
  const rebase = rebaseInWrite(datetimeRebaseMode, REBASE_IN_WRITE);

  function encode(batch: Batch): Entries {
    const { length, columns } = withDeclaredTypes(batch, fields);
    return encodeRows({ length, columns: columns.map((column) => withDatetimeChange(column, rebase)) });
  }

  return (emit) => {
    const marker = randomBytes(MARKER_BYTES);
    /** The rows that earlier batches have left in the open block. */
    let held: Uint8Array[] = [];
    let heldBytes = 0;
    let rows = 0;

    function closeBlock(lastRows: Uint8Array): Buffer {
      const block = blockBytes(rows, compressed(bytesOf(joinedArrays(Uint8Array, [...held, lastRows])), codec), marker);
      held = [];
      heldBytes = 0;
      rows = 0;
      return block;
    }

    function addRows({ offsets, bytes }: Entries): void {
      const blocks: Buffer[] = [];
      let start = 0;
      for (let row = 1; row < offsets.length; row++) {
        rows++;
        if (heldBytes + offsets[row] - start < BLOCK_BYTES) continue;
        blocks.push(closeBlock(bytes.subarray(start, offsets[row])));
        start = offsets[row];
      }
      held.push(new Uint8Array(bytes.subarray(start)));
      heldBytes += bytes.length - start;
      if (blocks.length > 0) emit(joinedArrays(Uint8Array, blocks));
    }

    emit(headerBytes(keyValues, marker));
    return {
      write: (batch) => briefly(() => addRows(encode(batch))),
      finish() {
        if (rows > 0) emit(closeBlock(new Uint8Array(0)));
      },
    };
  };
}
