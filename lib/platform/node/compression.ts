import { once } from "node:events";
import {
  crc32,
  createGunzip,
  createInflate,
  deflateRawSync,
  gunzipSync,
  gzipSync,
  inflateRawSync,
  type Gunzip,
  type Inflate,
} from "node:zlib";
import type { Compression, Decompressor } from "../contract.js";

const OUTPUT_CHUNK_BYTES = 1 << 18;

/** Gives the number of bytes that belong to the stream. Any others come after its end. */
async function feed(stream: Gunzip | Inflate, bytes: Buffer): Promise<number> {
  const before = stream.bytesWritten;
  await new Promise<void>((resolve, reject) => {
    stream.once("error", reject);
    stream.write(bytes, (error) => (error ? reject(error) : resolve()));
  });
  stream.removeAllListeners("error");
  return stream.bytesWritten - before;
}

/** zlib stops at the end of a stream, but a file may hold several end to end. Each then gets a zlib of its own. */
function decompressor(format: "gzip" | "deflate", emit: (bytes: Uint8Array) => void): Decompressor {
  const create = format === "gzip" ? createGunzip : createInflate;
  let stream: Gunzip | Inflate | undefined;
  return {
    async write(slice) {
      let rest = slice;
      while (rest.length > 0) {
        if (!stream) {
          // Zero bytes after a stream are padding.
          const start = rest.findIndex((byte) => byte !== 0);
          if (start < 0) return;
          rest = rest.subarray(start);
          stream = create({ chunkSize: OUTPUT_CHUNK_BYTES }).on("data", emit);
        }
        rest = rest.subarray(await feed(stream, rest));
        if (rest.length > 0) stream = undefined;
      }
    },
    async end() {
      if (stream) await once(stream.end(), "end");
    },
  };
}

export const compression: Compression = {
  gzip: (bytes) => gzipSync(bytes),
  gunzip: (bytes) => gunzipSync(bytes),
  deflateRaw: (bytes) => deflateRawSync(bytes),
  inflateRaw: (bytes) => inflateRawSync(bytes),
  crc32: (bytes) => crc32(bytes),
  decompressor,
};
