import { longAt, setInt, setLong } from "./memory";

// Numbers that Parquet stores in another form than a vector does. A kernel that gives false has met a value that it
// leaves to lib/sources/parquet/converters.ts.

const WIDE_BYTES = 16;
const MICROS_PER_DAY: i64 = 86_400_000_000;
const EPOCH_JULIAN_DAY: i64 = 2_440_588;
/** No timestamp within this many days of 1970 overflows, whatever its nanoseconds. */
const MOST_SAFE_DAYS: i64 = 100_000_000;

/** The first `size` bytes, from 1 to 8, as a signed big-endian integer. */
function bigEndianAt(at: usize, size: i32): i64 {
  return bswap<i64>(load<i64>(at)) >> (64 - 8 * size);
}

/** The low and the high 64 bits of a big-endian integer of up to 16 bytes. */
export function lowHalf(at: usize, width: i32): i64 {
  return bigEndianAt(at + max(0, width - 8), min(8, width));
}

export function highHalf(at: usize, width: i32): i64 {
  return width > 8 ? bigEndianAt(at, width - 8) : bigEndianAt(at, width) >> 63;
}

/** Reads big-endian integers of `width` bytes each as longs. Gives false if one does not fit. */
export function bigEndianToLongs(from: usize, width: i32, count: i32, longs: usize): bool {
  for (let row = 0; row < count; row++) {
    const low = lowHalf(from + row * width, width);
    if (highHalf(from + row * width, width) != low >> 63) return false;
    setLong(longs, row, low);
  }
  return true;
}

/** Reads big-endian integers of `width` bytes each as the entries of wide decimals (lib/columns/entry-codecs.ts). */
export function bigEndianToWide(from: usize, width: i32, count: i32, offsets: usize, bytes: usize): void {
  for (let row = 0; row < count; row++) {
    store<i64>(bytes + WIDE_BYTES * row, bswap<i64>(highHalf(from + row * width, width) ^ i64.MIN_VALUE));
    store<i64>(bytes + WIDE_BYTES * row, bswap<i64>(lowHalf(from + row * width, width)), 8);
    setInt(offsets, row, WIDE_BYTES * row);
  }
  setInt(offsets, count, WIDE_BYTES * count);
}

/** An INT96 is eight bytes of nanoseconds into the day, and then four of the Julian day. */
export function int96ToMicros(from: usize, count: i32, longs: usize): bool {
  for (let row = 0; row < count; row++) {
    const days = <i64>load<i32>(from + 12 * row, 8) - EPOCH_JULIAN_DAY;
    if (abs(days) > MOST_SAFE_DAYS) return false;
    setLong(longs, row, days * MICROS_PER_DAY + load<i64>(from + 12 * row) / 1000);
  }
  return true;
}

export function millisToMicros(from: usize, count: i32, longs: usize): bool {
  for (let row = 0; row < count; row++) {
    const millis = <i64>longAt(from, row);
    if (millis > i64.MAX_VALUE / 1000 || millis < i64.MIN_VALUE / 1000) return false;
    setLong(longs, row, 1000 * millis);
  }
  return true;
}
