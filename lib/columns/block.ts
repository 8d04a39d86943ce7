import { variesInSize, type DataType } from "../values/types.js";
import { columnsIn } from "./kernel-columns.js";
import { copyIn, copyOut, kernels, owned, room, withKernels } from "./kernels.js";
import { serializedObjects } from "./objects.js";
import { compact } from "./take.js";
import { BATCH_ROWS, bytesOf, entryCount, hasEntries, STORAGE, type Batch, type Vector } from "./vector.js";

// A batch as bytes, for shuffles, spills, caches and results. Nothing outlives its session in this form, so it has no version.
//
// A block is a header of int32s (its size in bytes, its rows, then the size of each buffer) and the buffers. A
// column has a validity buffer, then its values or, for strings, its offsets, bytes and codes. A buffer that is
// not needed is empty. Everything starts on a multiple of 8 bytes, so that reading copies next to nothing.
// A block of an RDD has a single buffer, of serialized values.

const NOTHING = new Uint8Array(0);
const padded = (size: number): number => (size + 7) & ~7;

const codeStorage = (entries: number): typeof Uint8Array | typeof Uint16Array | typeof Int32Array =>
  entries <= 2 ** 8 ? Uint8Array : entries <= 2 ** 16 ? Uint16Array : Int32Array;

function buffersOf(vector: Vector): ArrayBufferView[] {
  const validity = vector.validity ?? NOTHING;
  if (!hasEntries(vector)) return [validity, vector.values];
  const { entries, codes } = compact(vector);
  const Codes = codeStorage(entryCount(entries));
  return [validity, entries.offsets, entries.bytes, codes === null ? NOTHING : new Codes(codes)];
}

export function encodeBlock(batch: Batch): Uint8Array<ArrayBuffer> {
  const buffers = batch.objects ? [serializedObjects(batch)] : batch.columns.flatMap(buffersOf);
  let at = padded(4 * (2 + buffers.length));
  const block = new Uint8Array(buffers.reduce((size, buffer) => size + padded(buffer.byteLength), at));
  new Int32Array(block.buffer).set([block.length, batch.length, ...buffers.map((buffer) => buffer.byteLength)]);
  for (const buffer of buffers) {
    block.set(bytesOf(buffer), at);
    at += padded(buffer.byteLength);
  }
  return block;
}

interface ArrayType<T> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** The size of the block that starts with these bytes. */
export const blockSize = (bytes: Uint8Array): number =>
  bytes[0] | (bytes[1] << 8) | (bytes[2] << 16) | (bytes[3] << 24);

/** Reads the block at the start of `bytes`, which must itself start on a multiple of 8. */
export function decodeBlock(bytes: Uint8Array, fields: readonly { type: DataType }[]): Batch {
  const memory = bytes.buffer as ArrayBuffer;
  const bufferCount = fields.reduce((count, { type }) => count + (variesInSize(type) ? 4 : 2), 0);
  const hasObjects = fields.length === 0 && blockSize(bytes) > padded(8);
  const header = new Int32Array(memory, bytes.byteOffset, 2 + (hasObjects ? 1 : bufferCount));
  const length = header[1];
  let at = bytes.byteOffset + padded(header.byteLength);
  let slot = 2;
  const next = <T>(Type: ArrayType<T>): T => {
    const size = header[slot++];
    const view = new Type(memory, at, size / Type.BYTES_PER_ELEMENT);
    at += padded(size);
    return view;
  };
  if (hasObjects) return { length, columns: [], objects: next(Uint8Array) };
  const columns = fields.map(({ type }): Vector => {
    const bits = next(Uint8Array);
    const validity = bits.length === 0 ? null : bits;
    if (!variesInSize(type)) return { type, length, validity, values: next(STORAGE[type] as ArrayType<Uint8Array>) };
    const entries = { offsets: next(Int32Array), bytes: next(Uint8Array) };
    const codes = next(codeStorage(entryCount(entries)) as ArrayType<Uint8Array>);
    return { type, length, validity, entries, codes: codes.length === 0 ? null : new Int32Array(codes) };
  });
  return { length, columns };
}

/** The blocks of each partition that has rows, in order. It is `encodeBlock` of those rows, at most `BATCH_ROWS` at a time. */
export function encodePartitions(
  { length, columns }: Batch,
  partitions: Int32Array,
  count: number,
): { partition: number; rows: number; block: Uint8Array }[] {
  const [sizes, bytes] = withKernels(() => {
    const at = room(4 * (count + 1));
    const blocks = owned(
      kernels.encodeBlocks(columnsIn(columns), columns.length, length, copyIn(partitions), count, BATCH_ROWS, at),
    );
    const found = copyOut(Int32Array, at, count + 1);
    return [found, copyOut(Uint8Array, blocks, found[count])] as const;
  });
  const headers = new Int32Array(bytes.buffer);
  const blocks = [];
  for (let partition = 0, at = 0; at < bytes.length;) {
    while (sizes[partition] === 0) partition++;
    const [size, rows] = [headers[at / 4], headers[at / 4 + 1]];
    blocks.push({ partition, rows, block: bytes.subarray(at, (at += size)) });
    sizes[partition] -= rows;
  }
  return blocks;
}
