import { statSync } from "node:fs";
import { crc32, deflateRawSync, inflateRawSync } from "node:zlib";
import avro from "avsc";
import { snappyUncompress } from "hyparquet";
import { decompressZstd } from "hyparquet-compressors";
import { snappyCompress } from "hyparquet-writer/src/snappy.js";
import { readRange } from "../../columns/block-file.js";
import { bytesOf } from "../../columns/vector.js";
import type { FileSplit } from "../splits.js";
import type { AvroCodec } from "./format.js";

// An Avro file is a header and then blocks of whole rows. The same 16 random bytes end the header and every block, and a
// task that starts in the middle of the file looks for them. avsc's own streams cannot start there.

export const MARKER_BYTES = 16;
const MAGIC = Buffer.from("Obj\x01", "latin1");
const READ_BYTES = 1 << 18;
const METADATA = avro.Type.forSchema({ type: "map", values: "bytes" });
const LONG = avro.Type.forSchema("long");

export interface Header {
  readonly schema: unknown;
  readonly codec: string;
  readonly marker: Buffer;
  /** Where the first marker starts. */
  readonly markerAt: number;
  readonly fileBytes: number;
}

export function headerBytes(schema: object, codec: AvroCodec, marker: Buffer): Buffer {
  const metadata = { "avro.schema": Buffer.from(JSON.stringify(schema)), "avro.codec": Buffer.from(codec) };
  return Buffer.concat([MAGIC, METADATA.toBuffer(metadata), marker]);
}

export function readHeader(path: string): Header {
  const fileBytes = statSync(path).size;
  for (let length = 1 << 12; ; length *= 8) {
    const start = bytesOf(readRange(path, 0, Math.min(length, fileBytes)));
    if (!start.subarray(0, MAGIC.length).equals(MAGIC)) throw new Error("it is not an Avro file");
    const { value, offset } = METADATA.decode(start, MAGIC.length);
    if (offset >= 0 && offset + MARKER_BYTES <= start.length) {
      const marker = start.subarray(offset, offset + MARKER_BYTES);
      return {
        schema: JSON.parse(String(value["avro.schema"])),
        codec: String(value["avro.codec"] ?? "null"),
        marker,
        markerAt: offset,
        fileBytes,
      };
    }
    if (length >= fileBytes) throw new Error("its header is cut short");
  }
}

export function blockBytes(rows: number, plain: Buffer, codec: AvroCodec, marker: Buffer): Buffer {
  const checksum = Buffer.alloc(4);
  checksum.writeUInt32BE(codec === "snappy" ? crc32(plain) : 0);
  const body =
    codec === "snappy"
      ? Buffer.concat([snappyCompress(plain), checksum])
      : codec === "deflate"
        ? deflateRawSync(plain)
        : plain;
  return Buffer.concat([LONG.toBuffer(rows), LONG.toBuffer(body.length), body, marker]);
}

function unsnapped(body: Buffer): Buffer {
  let length = 0;
  for (let at = 0; at === 0 || body[at - 1] >= 128; at++) length += (body[at] & 127) * 128 ** at;
  const plain = Buffer.alloc(length);
  snappyUncompress(body.subarray(0, -4), plain);
  if (crc32(plain) !== body.readUInt32BE(body.length - 4)) throw new Error("a block fails its checksum");
  return plain;
}

function decompressed(body: Buffer, codec: string): Buffer {
  if (codec === "null") return body;
  if (codec === "deflate") return inflateRawSync(body);
  if (codec === "snappy") return unsnapped(body);
  if (codec === "zstandard") return bytesOf(decompressZstd(body));
  throw new Error(`its compression, ${codec}, cannot be read here`);
}

function firstMarker({ path, start, end }: FileSplit, { marker, markerAt, fileBytes }: Header): number {
  if (start <= markerAt) return markerAt;
  for (let position = start; position < end; position += READ_BYTES) {
    const found = bytesOf(readRange(path, position, Math.min(READ_BYTES + MARKER_BYTES, fileBytes - position))).indexOf(
      marker,
    );
    if (found >= 0) return position + found;
  }
  return Infinity;
}

/** A block belongs to the split in which the marker before it starts. */
export function* blocksOf(
  split: FileSplit,
  header: Header,
  counters: { bytesRead: number },
): Iterable<{ rows: number; plain: Buffer }> {
  const { marker, codec, fileBytes } = header;
  for (let at = firstMarker(split, header); at < split.end && at + MARKER_BYTES < fileBytes;) {
    const start = at + MARKER_BYTES;
    const sizes = bytesOf(readRange(split.path, start, Math.min(20, fileBytes - start)));
    const rows = LONG.decode(sizes, 0);
    const size = rows.offset < 0 ? rows : LONG.decode(sizes, rows.offset);
    if (size.offset < 0 || size.value < 0 || start + size.offset + size.value + MARKER_BYTES > fileBytes)
      throw new Error("its last block is cut short");
    const block = bytesOf(readRange(split.path, start + size.offset, size.value + MARKER_BYTES));
    if (!block.subarray(size.value).equals(marker)) throw new Error("a block does not end in the file's marker");
    counters.bytesRead += size.offset + block.length;
    yield { rows: rows.value, plain: decompressed(block.subarray(0, size.value), codec) };
    at = start + size.offset + size.value;
  }
}
