import { Column, Kind } from "./column";
import { copyShort, intAt, longAt, setInt } from "./memory";

// Encodes a column of values as Avro does, each as an entry of a vector. A null row gets an entry like any other.

/** Writes a number in groups of seven bits, with its sign in the lowest bit. */
function putVarint(out: usize, value: i64): usize {
  let bits = <u64>((value << 1) ^ (value >> 63));
  for (; bits >= 0x80; bits >>= 7) store<u8>(out++, <u8>(bits | 0x80));
  store<u8>(out, <u8>bits);
  return out + 1;
}

/** Writes a decimal as a big-endian integer of `size` bytes. */
function putDecimal(out: usize, column: Column, row: i32, size: i32): usize {
  if (column.kind == Kind.Long) {
    store<u64>(out, bswap<u64>(longAt(column.values, row) << (64 - 8 * size)));
  } else {
    v128.store(out, v128.load(column.startOf(column.entryOf(row)) + 16 - size));
    // A wide decimal is held with its sign bit flipped.
    if (size == 16) store<u8>(out, load<u8>(out) ^ 0x80);
  }
  return out + size;
}

function putValue(out: usize, column: Column, row: i32): usize {
  const values = column.values;
  switch (column.kind) {
    case Kind.Byte:
      store<u8>(out, load<u8>(values + row));
      return out + 1;
    case Kind.Int:
      return putVarint(out, intAt(values, row));
    case Kind.Long:
      return putVarint(out, longAt(values, row));
    case Kind.Float:
      store<i32>(out, intAt(values, row));
      return out + 4;
    case Kind.Double:
      store<u64>(out, longAt(values, row));
      return out + 8;
    default: {
      const entry = column.entryOf(row);
      const start = putVarint(out, column.sizeOf(entry));
      copyShort(start, column.startOf(entry), column.sizeOf(entry));
      return start + column.sizeOf(entry);
    }
  }
}

/** `decimalSize` is the bytes of each value in a column of decimals, and 0 in any other. */
export function encodeAvroValues(column: Column, length: i32, decimalSize: i32, offsets: usize, bytes: usize): void {
  let out = bytes;
  setInt(offsets, 0, 0);
  for (let row = 0; row < length; row++) {
    out = decimalSize > 0 ? putDecimal(out, column, row, decimalSize) : putValue(out, column, row);
    setInt(offsets, row + 1, <i32>(out - bytes));
  }
}
