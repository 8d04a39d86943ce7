import { intAt, setInt } from "./memory";
import { writeVarint } from "./snappy";

// Parquet's RLE and bit-packing hybrid, which encodes dictionary codes and definition levels. It mixes runs of one
// value with groups of eight values, packed in `width` bits each.

const GROUP = 8;

/** A value may begin at any of a byte's 8 bits, and must end within the 32 bits of its lane. */
const WIDEST_IN_LANES: u32 = 25;

/**
 * For each width, four vectors that unpack a group. Each half of the group has one that says which bytes each lane
 * takes, and one of factors that move each lane's value to start at bit 7, since lanes cannot shift by their own
 * counts.
 */
const UNPACKERS = memory.data(64 * (WIDEST_IN_LANES + 1), 16);
for (let width: u32 = 0; width <= WIDEST_IN_LANES; width++) {
  for (let index: u32 = 0; index < <u32>GROUP; index++) {
    const half = index >> 2;
    const lane = UNPACKERS + 64 * width + 32 * half + 4 * (index & 3);
    const firstByte = ((index * width) >> 3) - half * (width >> 1);
    store<u32>(lane, 0x03020100 + 0x01010101 * firstByte);
    store<u32>(lane, 1 << (7 - ((index * width) & 7)), 16);
  }
}

/** Unpacks whole groups, four values at a time. Gives the greatest value. */
function unpackGroups(from: usize, width: u32, to: usize, groups: u32): u32 {
  const unpacker = UNPACKERS + 64 * width;
  const firstBytes = v128.load(unpacker);
  const firstFactors = v128.load(unpacker, 16);
  const secondBytes = v128.load(unpacker, 32);
  const secondFactors = v128.load(unpacker, 48);
  const mask = i32x4.splat((1 << width) - 1);
  let greatest = i32x4.splat(0);
  for (const end = to + 4 * GROUP * groups; to < end; to += 4 * GROUP) {
    const firstLanes = i32x4.mul(i8x16.swizzle(v128.load(from), firstBytes), firstFactors);
    const secondLanes = i32x4.mul(i8x16.swizzle(v128.load(from + (width >> 1)), secondBytes), secondFactors);
    const first = v128.and(i32x4.shr_u(firstLanes, 7), mask);
    const second = v128.and(i32x4.shr_u(secondLanes, 7), mask);
    v128.store(to, first);
    v128.store(to, second, 16);
    greatest = i32x4.max_u(greatest, i32x4.max_u(first, second));
    from += width;
  }
  const ofFirstTwo = max<u32>(i32x4.extract_lane(greatest, 0), i32x4.extract_lane(greatest, 1));
  const ofLastTwo = max<u32>(i32x4.extract_lane(greatest, 2), i32x4.extract_lane(greatest, 3));
  return max(ofFirstTwo, ofLastTwo);
}

/** Unpacks `count` values of `width` bits each. Gives the greatest. */
function unpack(from: usize, width: u32, to: usize, count: u32): u32 {
  const groups = width <= WIDEST_IN_LANES ? count / GROUP : 0;
  const mask = <u32>(((<u64>1) << width) - 1);
  let greatest = groups > 0 ? unpackGroups(from, width, to, groups) : 0;
  for (let index: u32 = GROUP * groups; index < count; index++) {
    const bit = <u64>index * width;
    const value = (<u32>(load<u64>(from + <usize>(bit >> 3)) >> (bit & 7))) & mask;
    greatest = max(greatest, value);
    setInt(to, index, value);
  }
  return greatest;
}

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
    }
    if (isPacked) greatest = max(greatest, unpack(from, width, values + 4 * done, length));
    done += length;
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

/** Whether the first `count` levels are one run of `level`, as they are in a page with no nulls. */
export function isOneRun(from: usize, size: u32, count: u32, level: u32): bool {
  const end = from + size;
  let header: u32 = 0;
  for (let shift: u32 = 0, byte: u32 = 128; byte >= 128 && from < end; shift += 7) {
    byte = load<u8>(from++);
    header |= (byte & 127) << shift;
  }
  return from < end && (header & 1) == 0 && header >> 1 >= count && <u32>load<u8>(from) == level;
}
