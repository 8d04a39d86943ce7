import { EntriesBuilder } from "../../columns/entries.js";
import { allocate, bytesOf, hasEntries, type Vector } from "../../columns/vector.js";
import type { AtomicType } from "../../values/types.js";

// Parquet's PLAIN encoding, straight to and from vectors with no nulls. hyparquet would make a JavaScript value of each.

export function decodePlain(bytes: Uint8Array, type: AtomicType, length: number): Vector {
  if (type === "string") {
    const entries = new EntriesBuilder(length);
    for (let row = 0, at = 0; row < length; row++) {
      const end = at + 4 + ((bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> 0);
      if (end > bytes.length) throw new Error("a page ends too soon");
      entries.add(bytes, at + 4, end);
      at = end;
    }
    return { type, length, validity: null, entries: entries.finish(), codes: null };
  }
  const values = allocate(type, length);
  if ((type === "boolean" ? length / 8 : values.byteLength) > bytes.length) throw new Error("a page ends too soon");
  if (type !== "boolean") bytesOf(values).set(bytes.subarray(0, values.byteLength));
  else for (let row = 0; row < length; row++) values[row] = (bytes[row >> 3] >> (row & 7)) & 1;
  return { type, length, validity: null, values };
}

export function encodePlain(vector: Vector): Uint8Array {
  const { length } = vector;
  if (!hasEntries(vector)) {
    if (vector.type !== "boolean") return bytesOf(vector.values);
    const bits = new Uint8Array((length + 7) >> 3);
    for (let row = 0; row < length; row++) bits[row >> 3] |= Number(vector.values[row]) << (row & 7);
    return bits;
  }
  const {
    entries: { offsets, bytes },
    codes,
  } = vector;
  const entryOf = (row: number): number => (codes === null ? row : codes[row]);
  let size = 4 * length;
  for (let row = 0; row < length; row++) size += offsets[entryOf(row) + 1] - offsets[entryOf(row)];
  const encoded = new Uint8Array(size);
  const view = new DataView(encoded.buffer);
  for (let row = 0, at = 0; row < length; row++) {
    const end = offsets[entryOf(row) + 1];
    let from = offsets[entryOf(row)];
    view.setInt32(at, end - from, true);
    for (at += 4; from < end;) encoded[at++] = bytes[from++];
  }
  return encoded;
}
