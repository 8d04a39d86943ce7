import { type DataType } from "../values/types.js";
import { variesInSize } from "../values/type-traits.js";
import { requireBytesFit, requireRowsFit } from "./capacity.js";
import { columnsIn } from "./kernel-columns.js";
import { withEntriesMerged } from "./string-keys.js";
import type { ArrayKind } from "./kernel-memory.js";
import { addressOf, kernels, owned, resultAt, room, viewOf, withKernels, type Address } from "./kernels.js";
import { serializedObjects } from "./objects.js";
import { compact } from "./take.js";
import { validityFrom } from "./validity.js";
import { storageOf, BATCH_ROWS, bytesOf, entryCount, hasEntries, STORAGE, type Batch, type Vector } from "./vector.js";

// A batch as bytes, for shuffles, spills, caches and results. Nothing outlives its session in this form, so it has no version.
//
// A block is a header of int32s (its size in bytes, its rows, then the size of each buffer) and the buffers. A
// column has a validity buffer, then its values or, for strings, its offsets, bytes and codes. A buffer that is
// not needed is empty. Everything starts on a multiple of 8 bytes, so that reading copies next to nothing.
// A block of an RDD has a single buffer, of serialized values.

const NOTHING = new Uint8Array(0);
const padded = (size: number): number => 8 * Math.ceil(size / 8);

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
  const size = buffers.reduce((sum, buffer) => sum + padded(buffer.byteLength), at);
  requireBytesFit(size);
  const block = new Uint8Array(size);
  new Int32Array(block.buffer).set([block.length, batch.length, ...buffers.map((buffer) => buffer.byteLength)]);
  for (const buffer of buffers) {
    block.set(bytesOf(buffer), at);
    at += padded(buffer.byteLength);
  }
  return block;
}

const intAt = (bytes: Uint8Array, at: number): number =>
  bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);

/** The size of the block that starts with these bytes. */
export const blockSize = (bytes: Uint8Array): number => intAt(bytes, 0);

export const blockRows = (block: Uint8Array): number => intAt(block, 4);

/** The whole blocks that lie end to end at the start of `bytes`. */
export function splitBlocks(bytes: Uint8Array): Uint8Array[] {
  const blocks = [];
  for (let at = 0; at < bytes.length && at + intAt(bytes, at) <= bytes.length;)
    blocks.push(bytes.subarray(at, (at += intAt(bytes, at))));
  return blocks;
}

const bufferCountOf = (fields: readonly { type: DataType }[]): number =>
  fields.reduce((count, { type }) => count + (variesInSize(type) ? 4 : 2), 0);

/** Reads the block at the start of `bytes`, which must itself start on a multiple of 8. */
export function decodeBlock(bytes: Uint8Array, fields: readonly { type: DataType }[]): Batch {
  const memory = bytes.buffer as ArrayBuffer;

  const hasObjects = fields.length === 0 && blockSize(bytes) > padded(8);
  const header = new Int32Array(memory, bytes.byteOffset, 2 + (hasObjects ? 1 : bufferCountOf(fields)));
  const length = header[1];
  let at = bytes.byteOffset + padded(header.byteLength);
  let slot = 2;
  const next = <T>(Type: ArrayKind<T>): T => {
    const size = header[slot++];
    const view = new Type(memory, at, size / Type.BYTES_PER_ELEMENT);
    at += padded(size);
    return view;
  };
  if (hasObjects) return { length, columns: [], objects: next(Uint8Array) };
  const columns = fields.map(({ type }): Vector => {
    const bits = next(Uint8Array);
    const validity = bits.length === 0 ? null : bits;
    if (!variesInSize(type)) return { type, length, validity, values: next(STORAGE[type] as ArrayKind<Uint8Array>) };
    const entries = { offsets: next(Int32Array), bytes: next(Uint8Array) };
    const codes = next(codeStorage(entryCount(entries)) as ArrayKind<Uint8Array>);
    return { type, length, validity, entries, codes: codes.length === 0 ? null : new Int32Array(codes) };
  });
  return { length, columns };
}

/** As Cursor in kernels/join-blocks.ts. */
const CURSOR_BYTES = 12;

function joinedColumn(type: DataType, cursors: Address, count: number, length: number): Vector {
  const validity = validityFrom(length, (bits) => kernels.joinValidity(cursors, count, length, bits));
  const bytesAhead = (buffers: number): number => kernels.bufferBytes(cursors, count, buffers);
  if (!variesInSize(type)) {
    const values = room(bytesAhead(0));
    kernels.joinValues(cursors, count, values);
    return { type, length, validity, values: resultAt(storageOf(type), values, length) };
  }
  const [offsetCount, size] = [bytesAhead(0) / 4 - count + 1, bytesAhead(1)];
  const [offsets, bytes, codes] = [room(4 * offsetCount), room(size), bytesAhead(2) > 0 ? room(4 * length) : 0];
  kernels.joinText(cursors, count, offsets, bytes, codes);
  const entries = { offsets: resultAt(Int32Array, offsets, offsetCount), bytes: resultAt(Uint8Array, bytes, size) };
  const joined = { type, length, validity, entries, codes: codes === 0 ? null : resultAt(Int32Array, codes, length) };
  return count > 1 ? withEntriesMerged(joined) : joined;
}

/** The rows of many blocks of columns as one batch, which shares no memory with them. */
export function decodeBlocks(blocks: readonly Uint8Array[], fields: readonly { type: DataType }[]): Batch {
  const count = blocks.length;
  requireRowsFit(blocks.reduce((sum, block) => sum + blockRows(block), 0));
  return withKernels(() => {
    const [addresses, cursors] = [room(4 * count), room(CURSOR_BYTES * count)];
    viewOf(Uint32Array, addresses, count).set(blocks.map(addressOf));
    const length = kernels.openBlocks(addresses, count, bufferCountOf(fields), cursors);
    return { length, columns: fields.map(({ type }) => withKernels(() => joinedColumn(type, cursors, count, length))) };
  });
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
      kernels.encodeBlocks(columnsIn(columns), columns.length, length, addressOf(partitions), count, BATCH_ROWS, at),
    );
    const found = viewOf(Int32Array, at, count + 1).slice();
    return [found, resultAt(Uint8Array, blocks, found[count])] as const;
  });
  let partition = 0;
  return splitBlocks(bytes).map((block) => {
    while (sizes[partition] === 0) partition++;
    sizes[partition] -= blockRows(block);
    return { partition, rows: blockRows(block), block };
  });
}
