import { clearBit, intAt, setInt } from "./memory";
import { writeVarint } from "./snappy";

// Parquet's RLE and bit-packing hybrid, which encodes dictionary codes and definition levels. It mixes runs of one
// value with groups of eight values, packed in `width` bits each.

const GROUP = 8;

/** Decodes `count` values, checking every bound. Gives the greatest value, or -1 if the input ends too soon. */
export function decodeHybrid(from: usize, size: u32, width: u32, values: usize, count: u32): f64 {
  if (width > 32) return -1;
  const end = from + size;
  const mask = <u32>(((<u64>1) << width) - 1);
  let greatest: u32 = 0;
  for (let done: u32 = 0; done < count;) {
    let header: u32 = 0;
    for (let shift: u32 = 0, byte: u32 = 128; byte >= 128; shift += 7) {
      if (from >= end) return -1;
      byte = load<u8>(from++);
      header |= (byte & 127) << shift;
    }
    const isPacked = (header & 1) == 1;
    const length = <u32>min(<u64>(header >> 1) * (isPacked ? GROUP : 1), <u64>(count - done));
    const bytes = (<u64>(isPacked ? length : 1) * width + 7) >> 3;
    if (bytes > end - from) return -1;
    if (!isPacked && length > 0) {
      const value = load<u32>(from) & mask;
      greatest = max(greatest, value);
      for (let index: u32 = 0; index < length; index += 4) v128.store(values + 4 * (done + index), i32x4.splat(value));
      done += length;
    }
    const last = isPacked ? done + length : done;
    for (let bit: u64 = 0; done < last; bit += width) {
      const value = (<u32>(load<u64>(from + <usize>(bit >> 3)) >> (bit & 7))) & mask;
      greatest = max(greatest, value);
      setInt(values, done, value);
      done++;
    }
    from += <usize>bytes;
  }
  return greatest;
}

function runLength(values: usize, start: i32, count: i32): i32 {
  let end = start + 1;
  while (end < count && intAt(values, end) == intAt(values, start)) end++;
  return end - start;
}

function writePacked(to: usize, values: usize, start: i32, end: i32, width: i32): usize {
  if (start == end) return to;
  const groups = (end - start + GROUP - 1) / GROUP;
  to = writeVarint(to, 2 * groups + 1);
  const stop = to + groups * width;
  let pending: u64 = 0;
  for (let index = start, bits: u64 = 0; index < end; index++) {
    pending |= (<u64>(<u32>intAt(values, index))) << bits;
    store<u64>(to, pending);
    bits += width;
    to += <usize>(bits >> 3);
    pending >>= bits & ~7;
    bits &= 7;
  }
  for (; to < stop; to++) {
    store<u8>(to, pending);
    pending = 0;
  }
  return stop;
}

/** Gives the encoded size. `output` must have 64 bytes, and five more for each value. */
export function encodeHybrid(values: usize, count: i32, width: i32, output: usize): i32 {
  let to = output;
  let written = 0;
  for (let at = 0; at < count;) {
    const length = runLength(values, at, count);
    if (length < GROUP) {
      at += GROUP;
      continue;
    }
    to = writeVarint(writePacked(to, values, written, at, width), 2 * length);
    store<i32>(to, intAt(values, at));
    to += (width + 7) >> 3;
    at += length;
    written = at;
  }
  return <i32>(writePacked(to, values, written, count, width) - output);
}

/** Whether the first `count` levels are one run of 1, as they are in a page with no nulls. */
export function isRunOfOnes(from: usize, size: u32, count: u32): bool {
  const end = from + size;
  let header: u32 = 0;
  for (let shift: u32 = 0, byte: u32 = 128; byte >= 128 && from < end; shift += 7) {
    byte = load<u8>(from++);
    header |= (byte & 127) << shift;
  }
  return from < end && (header & 1) == 0 && header >> 1 >= count && load<u8>(from) == 1;
}

/**
 * Replaces each row's definition level, which is 1 unless it is null, with the position of its value in the page.
 * Writes the validity bitmap, and gives the number of values. If no row is null, the levels are left as they are.
 */
export function placeValues(levels: usize, length: i32, validity: usize): i32 {
  memory.fill(validity, 0xff, (length + 7) >> 3);
  let row = 0;
  while (row + 4 <= length && i32x4.all_true(v128.load(levels + 4 * row))) row += 4;
  while (row < length && intAt(levels, row) != 0) row++;
  if (row == length) return length;
  let count = 0;
  for (row = 0; row < length; row++) {
    if (intAt(levels, row) == 0) clearBit(validity, row);
    else setInt(levels, row, count++);
  }
  return count;
}
