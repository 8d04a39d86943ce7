// pako is zlib in JavaScript. A browser's own DecompressionStream cannot be called synchronously, and refuses a file of
// several streams.
import crc from "crc-32";
import * as pako from "pako";
import type { Compression, Decompressor } from "../contract.js";

const OUTPUT_CHUNK_BYTES = 1 << 18;
/** zlib takes the wrapper around a stream from the size that is given for its window. */
const WINDOW_BITS = { deflate: 15, gzip: 31 };

const asBuffer = ({ buffer, byteOffset, length }: Uint8Array): Buffer => Buffer.from(buffer, byteOffset, length);

/** Expands all the input that a stream has, and says whether the stream has ended. */
function expand(stream: pako.ZStream, emit: (bytes: Uint8Array) => void): boolean {
  for (;;) {
    const output = new Uint8Array(OUTPUT_CHUNK_BYTES);
    Object.assign(stream, { output, next_out: 0, avail_out: output.length });
    const status = pako.zlibInflate(stream, pako.Z_NO_FLUSH);
    if (stream.next_out > 0) emit(output.subarray(0, stream.next_out));
    if (status === pako.Z_STREAM_END) return true;
    if (status !== pako.Z_OK && status !== pako.Z_BUF_ERROR) throw new Error(stream.msg || "invalid data");
    if (stream.avail_out > 0) return false;
  }
}

/** zlib stops at the end of a stream, but a file may hold several end to end. Each then gets a zlib of its own. */
function decompressor(format: "gzip" | "deflate", emit: (bytes: Uint8Array) => void): Decompressor {
  let stream: pako.ZStream | undefined;
  return {
    write(slice) {
      let position = 0;
      while (position < slice.length) {
        // Zero bytes after a stream are padding.
        if (!stream && slice[position] === 0) {
          position++;
          continue;
        }
        if (!stream) {
          stream = new pako.ZStream();
          pako.zlibInflateInit2(stream, WINDOW_BITS[format]);
        }
        Object.assign(stream, { input: slice, next_in: position, avail_in: slice.length - position });
        const hasEnded = expand(stream, emit);
        position = stream.next_in;
        if (hasEnded) stream = undefined;
      }
    },
    end() {
      if (stream) throw new Error("unexpected end of file");
    },
  };
}

export const compression: Compression = {
  gzip: (bytes) => asBuffer(pako.gzip(bytes)),
  gunzip: (bytes) => asBuffer(pako.ungzip(bytes)),
  deflateRaw: (bytes) => asBuffer(pako.deflateRaw(bytes)),
  inflateRaw: (bytes) => asBuffer(pako.inflateRaw(bytes)),
  crc32: (bytes) => crc.buf(bytes) >>> 0,
  decompressor,
};
