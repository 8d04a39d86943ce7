import { compression } from "#platform";
import { loadZstd } from "../../platform/zstd.js";
import { joinedArrays } from "../../columns/arrays.js";
import { resultAt, withKernels } from "../../columns/kernels.js";
import { bytesOf } from "../../columns/vector.js";
import type { AvroCodec } from "./options.js";
import { compressSnappy, uncompressedSize, uncompressForKernels } from "../snappy.js";
import { briefly } from "../../columns/loan.js";

/** A Snappy block ends with a checksum of its rows. */
const CHECKSUM_BYTES = 4;

export function compressed(plain: Buffer, codec: AvroCodec): Buffer {
  if (codec === "null") return plain;
  if (codec === "deflate") return compression.deflateRaw(plain);
  const checksum = Buffer.alloc(CHECKSUM_BYTES);
  checksum.writeUInt32BE(compression.crc32(plain));
  return briefly(() => Buffer.concat([compressSnappy(plain), checksum]));
}

function fromSnappy(body: Buffer): Buffer {
  const stored = body.subarray(0, -CHECKSUM_BYTES);
  const size = uncompressedSize(stored, "block");
  const plain = bytesOf(withKernels(() => resultAt(Uint8Array, uncompressForKernels(stored, size, "block"), size)));
  if (compression.crc32(plain) !== body.readUInt32BE(body.length - CHECKSUM_BYTES))
    throw new Error("a block fails its checksum");
  return plain;
}

async function fromBzip2(body: Buffer): Promise<Buffer> {
  const { default: unbzip2 } = await import("unbzip2-stream");
  const pieces: Buffer[] = [];
  // This stream does all its work during the call. With no listener for errors, it throws them.
  unbzip2()
    .on("data", (piece: Buffer) => pieces.push(piece))
    .end(body);
  return Buffer.concat(pieces);
}

async function fromZstd(body: Buffer): Promise<Buffer> {
  const pieces: Uint8Array[] = [];
  const zstd = await loadZstd();
  zstd.open((piece) => pieces.push(piece)).push(body, true);
  return Buffer.concat(pieces);
}

async function fromXz(body: Buffer): Promise<Buffer> {
  const { default: xz } = await import("xz-decompress");
  const plain = new xz.XzReadableStream(new Blob([new Uint8Array(body)]).stream());
  return Buffer.from(await new Response(plain).arrayBuffer());
}

/** The result may belong to the loan that is in force when this is called. */
export async function decompressed(given: Buffer, codec: string): Promise<Buffer> {
  if (codec === "null") return bytesOf(joinedArrays(Uint8Array, [given]));
  if (codec === "snappy") return fromSnappy(given);
  // The block may be on loan, and the libraries keep views of what they are given.
  const body = Buffer.from(given);
  if (codec === "deflate") return compression.inflateRaw(body);
  if (codec === "zstandard") return fromZstd(body);
  if (codec === "bzip2") return fromBzip2(body);
  if (codec === "xz") return fromXz(body);
  throw new Error(`its compression, ${codec}, cannot be read here`);
}
