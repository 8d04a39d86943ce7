// Node's `Buffer`, which the bundle gives to every file that names it. The buffer package does all its work in
// JavaScript, so the few methods that the engine calls for each row or each megabyte are replaced by quicker ones.
import { Buffer as PackagedBuffer } from "buffer/index.js";

export const Buffer = PackagedBuffer as unknown as BufferConstructor;

// The kernels' memory is a SharedArrayBuffer. A page with no special headers lacks that name, and without it the buffer
// package does not know such memory. It still cannot be sent to another thread.
const sharedMemory = new WebAssembly.Memory({ initial: 0, maximum: 0, shared: true });
Object.assign(globalThis, { Buffer, SharedArrayBuffer: sharedMemory.buffer.constructor });

const prototype = Buffer.prototype as Buffer;
const { indexOf, toString } = prototype;
const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** Up to this length, a loop costs less than a call to a decoder. */
const SHORT_TEXT = 24;
/** For each length of short text, an array to collect its character codes in. */
const codeArrays = Array.from({ length: SHORT_TEXT + 1 }, (_, length) => new Array<number>(length).fill(0));

function shortAscii(bytes: Uint8Array, start: number, end: number): string | undefined {
  const codes = codeArrays[end - start];
  for (let index = 0; index < codes.length; index++) {
    const code = bytes[start + index];
    if (code > 0x7f) return undefined;
    codes[index] = code;
  }
  return String.fromCharCode(...codes);
}

prototype.toString = function (this: Buffer, encoding = "utf8", from = 0, to = this.length): string {
  if (encoding !== "utf8" && encoding !== "latin1") return toString.call(this, encoding, from, to);
  const start = Math.max(from, 0);
  const end = Math.min(to, this.length);
  if (end <= start) return "";
  const short = end - start <= SHORT_TEXT ? shortAscii(this, start, end) : undefined;
  if (short !== undefined) return short;
  // A decoder refuses shared memory.
  const view = new Uint8Array(this.buffer, this.byteOffset + start, end - start);
  const text = utf8.decode(this.buffer instanceof ArrayBuffer ? view : view.slice());
  // ASCII reads the same in both encodings, and a browser has no decoder for true Latin-1.
  const isAscii = text.length === view.length && !text.includes("\ufffd");
  return encoding === "utf8" || isAscii ? text : toString.call(this, encoding, start, end);
};

prototype.indexOf = function (this: Buffer, wanted: string | number | Uint8Array, ...rest: never[]): number {
  if (typeof wanted === "number") return Uint8Array.prototype.indexOf.call(this, wanted, rest[0]);
  return Reflect.apply(indexOf, this, [wanted, ...rest]);
} as Buffer["indexOf"];
