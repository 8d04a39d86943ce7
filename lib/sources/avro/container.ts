import { fileSystem } from "#platform";
import avro from "avsc";
import { readOnLoan, readRange } from "../../columns/block-file.js";
import { bytesOf } from "../../columns/vector.js";
import { messageOf, SparkError } from "../../values/errors.js";
import type { FileSplit } from "../splits.js";
import { parseRowSchema, SchemaMismatch, type AvroRecord } from "./schema.js";
import { MisreadError } from "../../values/misread-error.js";

// An Avro file is a header and then blocks of whole rows. The same 16 random bytes end the header and every block, and
// a task that starts in the middle of the file looks for them. avsc's own streams cannot start there.

export const MARKER_BYTES = 16;
const MAGIC = Buffer.from("Obj\x01", "latin1");
const READ_BYTES = 1 << 18;
/** A block starts with its count of rows and its size, which are varints of up to ten bytes each. */
const SIZES_BYTES = 20;
const METADATA = avro.Type.forSchema({ type: "map", values: "string" });
const LONG = avro.Type.forSchema("long");

export interface Header {
  readonly schema: AvroRecord;
  readonly codec: string;
  /** The header's key-value metadata, such as the version of the Spark that wrote the file. */
  readonly keyValues: ReadonlyMap<string, string>;
  readonly marker: Buffer;
  /** Where the first marker starts. */
  readonly markerAt: number;
  readonly fileBytes: number;
}

export function cannotRead(path: string, error: unknown): SparkError {
  if (error instanceof SparkError) return error;
  const Kind = error instanceof SchemaMismatch ? MisreadError : SparkError;
  return new Kind("FAILED_READ_FILE.NO_HINT", `Cannot read ${path}: ${messageOf(error)}.`);
}

export function headerBytes(keyValues: Record<string, string>, marker: Buffer): Buffer {
  return Buffer.concat([MAGIC, METADATA.toBuffer(keyValues), marker]);
}

export function readHeader(path: string): Header {
  const fileBytes = fileSystem.status(path).size;
  for (let length = 1 << 12; ; length *= 8) {
    const start = bytesOf(readRange(path, 0, Math.min(length, fileBytes)));
    if (!start.subarray(0, MAGIC.length).equals(MAGIC)) throw new Error("it is not an Avro file");
    const { value, offset } = METADATA.decode(start, MAGIC.length);
    if (offset >= 0 && offset + MARKER_BYTES <= start.length) {
      const marker = start.subarray(offset, offset + MARKER_BYTES);
      const keyValues = new Map<string, string>(Object.entries(value));
      const schema = keyValues.get("avro.schema");
      if (schema === undefined) throw new Error("its header has no schema");
      return {
        schema: parseRowSchema(schema),
        codec: keyValues.get("avro.codec") ?? "null",
        keyValues,
        marker,
        markerAt: offset,
        fileBytes,
      };
    }
    if (length >= fileBytes) throw new Error("its header is cut short");
  }
}

/** `body` is the rows' bytes, compressed. */
export function blockBytes(rows: number, body: Buffer, marker: Buffer): Buffer {
  return Buffer.concat([LONG.toBuffer(rows), LONG.toBuffer(body.length), body, marker]);
}

function firstMarker({ path, start, end }: FileSplit, { marker, markerAt, fileBytes }: Header): number {
  if (start <= markerAt) return markerAt;
  for (let position = start; position < end; position += READ_BYTES) {
    const length = Math.min(READ_BYTES + MARKER_BYTES, fileBytes - position);
    const found = bytesOf(readRange(path, position, length)).indexOf(marker);
    if (found >= 0) return position + found;
  }
  return Infinity;
}

export interface Block {
  readonly rows: number;
  readonly body: Buffer;
}

/** A block belongs to the split in which the marker before it starts. Each is read on the loan in force. */
export function* blocksOf(split: FileSplit, header: Header, counters: { bytesRead: number }): Iterable<Block> {
  const { marker, fileBytes } = header;
  let sizes: Buffer | undefined;
  for (let at = firstMarker(split, header); at < split.end && at + MARKER_BYTES < fileBytes;) {
    const start = at + MARKER_BYTES;
    sizes ??= bytesOf(readRange(split.path, start, Math.min(SIZES_BYTES, fileBytes - start)));
    const rows = LONG.decode(sizes, 0);
    const size = rows.offset < 0 ? rows : LONG.decode(sizes, rows.offset);
    if (size.offset < 0 || size.value < 0 || start + size.offset + size.value + MARKER_BYTES > fileBytes)
      throw new Error("its last block is cut short");
    // Reading on into the next block's sizes saves a read for each block.
    const blockSize = size.value + MARKER_BYTES;
    const bodyAt = start + size.offset;
    const read = bytesOf(readOnLoan(split.path, bodyAt, Math.min(blockSize + SIZES_BYTES, fileBytes - bodyAt)));
    if (!read.subarray(size.value, blockSize).equals(marker))
      throw new Error("a block does not end in the file's marker");
    sizes = Buffer.from(read.subarray(blockSize));
    counters.bytesRead += size.offset + blockSize;
    yield { rows: rows.value, body: read.subarray(0, size.value) };
    at = bodyAt + size.value;
  }
}
