import { columnsIn } from "../../columns/kernel-columns.js";
import { copyOut, kernels, room, viewOf, withKernels } from "../../columns/kernels.js";
import { allocate, bytesOf, hasEntries, STORAGE, type Vector } from "../../columns/vector.js";
import type { AtomicType } from "../../values/types.js";
import { endsTooSoon, type Bytes } from "./encodings.js";

// Parquet's PLAIN encoding, straight to and from vectors with no nulls. hyparquet would make a JavaScript value of each.

export function decodePlain({ at, size }: Bytes, type: AtomicType, length: number): Vector {
  const leastBytes = type === "string" ? 4 : type === "boolean" ? 1 / 8 : STORAGE[type].BYTES_PER_ELEMENT;
  if (length < 0 || length * leastBytes > size) endsTooSoon();
  if (type === "string") {
    const [offsets, bytes] = [room(4 * (length + 1)), room(size)];
    const used = kernels.decodePlainStrings(at, size, length, offsets, bytes);
    if (used < 0) endsTooSoon();
    const entries = { offsets: copyOut(Int32Array, offsets, length + 1), bytes: copyOut(Uint8Array, bytes, used) };
    return { type, length, validity: null, entries, codes: null };
  }
  const [values, bytes] = [allocate(type, length), viewOf(Uint8Array, at, size)];
  if (type !== "boolean") bytesOf(values).set(bytes.subarray(0, values.byteLength));
  else for (let row = 0; row < length; row++) values[row] = (bytes[row >> 3] >> (row & 7)) & 1;
  return { type, length, validity: null, values };
}

export function encodePlain(vector: Vector): Uint8Array {
  const { length } = vector;
  if (hasEntries(vector)) {
    return withKernels(() => {
      const column = columnsIn([vector]);
      const size = 4 * length + kernels.textBytes(column, length, 1);
      const encoded = room(size);
      kernels.encodePlainStrings(column, length, encoded);
      return copyOut(Uint8Array, encoded, size);
    });
  }
  if (vector.type !== "boolean") return bytesOf(vector.values);
  const bits = new Uint8Array((length + 7) >> 3);
  for (let row = 0; row < length; row++) bits[row >> 3] |= Number(vector.values[row]) << (row & 7);
  return bits;
}
