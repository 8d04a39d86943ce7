import { allocate, copyShort, release } from "./memory";

// Snappy's raw format: the length as a varint, then literals and copies of earlier bytes, each behind a tag.

const FRAGMENT = 1 << 16;
const TABLE_BITS = 14;
const LONGEST_COPY = 64;

const SHORT: u32 = 16;
/** Eight bytes hold a literal this long with its own tag and the next. */
const LONGEST_IN_WORD: u32 = 6;
/**
 * Eight bytes for each tag of a short copy: its length, the tag's share of its distance, and a mask for the share that
 * follows the tag. Any other tag has a length of 1 and a distance of 0, which is never valid.
 */
const SHORT_COPIES = memory.data(8 * 256, 8);
for (let tag: u32 = 0; tag < 256; tag++) {
  const facts = SHORT_COPIES + 8 * tag;
  store<u16>(facts, 1);
  if ((tag & 3) == 1) {
    store<u16>(facts, ((tag >> 2) & 7) + 4);
    store<u16>(facts, (tag >> 5) << 8, 2);
    store<u32>(facts, 0xff, 4);
  } else if ((tag & 3) == 2 && tag >> 2 < SHORT) {
    store<u16>(facts, (tag >> 2) + 1);
    store<u32>(facts, 0xffff, 4);
  }
}

/** After a run of copies that took this much input, another is likely. After a shorter one, the next try is put off. */
const LONG_RUN_BYTES: usize = 32;
const MIXED_STRETCH_BYTES: usize = 512;

function lengthOfCopy(tag: u32): u32 {
  return load<u16>(SHORT_COPIES + 8 * tag);
}

/** `at` is where the tag lies. */
function distanceOfCopy(tag: u32, at: usize): u32 {
  const facts = SHORT_COPIES + 8 * tag;
  return <u32>load<u16>(facts, 2) + (load<u32>(at, 1) & load<u32>(facts, 4));
}

export function writeVarint(to: usize, value: u32): usize {
  for (; value >= 128; value >>= 7) store<u8>(to++, value | 128);
  store<u8>(to, value);
  return to + 1;
}

/** Uncompresses a buffer, checking every bound. Gives false unless the input makes exactly `size` bytes. */
export function uncompressSnappy(from: usize, storedSize: u32, output: usize, size: u32): bool {
  const end = from + storedSize;
  const outputEnd = output + size;
  while (from < end && load<u8>(from++) >= 128);
  let to = output;
  while (from < end) {
    // Two fast loops take the short tags. They make under 8 bytes of each that they read, so one limit keeps them clear
    // of the ends of both buffers.
    const limit = from + min(end - from, (outputEnd - to) >> 3) - SHORT;
    // Text with few distinct words is long runs of copies.
    const runStart = from;
    while (from < limit) {
      const tag = <u32>load<u8>(from);
      const length = lengthOfCopy(tag);
      const distance = distanceOfCopy(tag, from);
      if (distance < length) break;
      if (distance > to - output) return false;
      v128.store(to, v128.load(to - distance));
      to += length;
      from += 1 + (tag & 3);
    }
    // In other data a processor cannot predict which copies follow a literal, so this loop handles both with no branch.
    const stop = from - runStart < LONG_RUN_BYTES ? min(limit, from + MIXED_STRETCH_BYTES) : from;
    while (from < stop) {
      // One load has both tags. A second load would have to wait for the first.
      const word = load<u64>(from);
      const isCopy = (<u32>word) & 3;
      const literal = select<u32>(0, (((<u32>word) & 0xff) >> 2) + 1, isCopy);
      if (literal > LONGEST_IN_WORD) break;
      const skipped = select<u32>(0, (((<u32>word) & 0xff) >> 2) + 2, isCopy);
      // The low bits of a literal's tag, doubled, are the bits of the literal after its first byte.
      const tag = select<u32>(<u32>word, <u32>((word >> 16) >> (2 * word)), isCopy) & 0xff;
      const length = lengthOfCopy(tag);
      const distance = distanceOfCopy(tag, from + skipped);
      const copyTo = to + literal;
      if (distance < length) break;
      v128.store(to, v128.load(from, 1));
      if (distance > copyTo - output) return false;
      v128.store(copyTo, v128.load(copyTo - distance));
      to = copyTo + length;
      from += skipped + 1 + (tag & 3);
    }
    if (from == end) break;
    const tag = <u32>load<u8>(from++);
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    if (kind == 0) {
      if (length > 60) {
        const extra = length - 60;
        length = (load<u32>(from) & (u32.MAX_VALUE >> (32 - 8 * extra))) + 1;
        from += extra;
      }
      if (from > end || length > end - from || length > outputEnd - to) return false;
      copyShort(to, from, length);
      from += length;
    } else {
      const following = load<u32>(from);
      const distance = kind == 1 ? ((tag >> 5) << 8) | (following & 0xff) : kind == 2 ? following & 0xffff : following;
      if (kind == 1) length = ((tag >> 2) & 7) + 4;
      from += kind == 3 ? 4 : kind;
      if (distance - 1 >= to - output || length > outputEnd - to) return false;
      // A copy may overlap what it writes, so it goes no further at once than it reaches back.
      if (distance >= 16 || distance >= length) copyShort(to, to - distance, length);
      else if (distance >= 8)
        for (let done: u32 = 0; done < length; done += 8) store<u64>(to + done, load<u64>(to + done - distance));
      else for (let done: u32 = 0; done < length; done++) store<u8>(to + done, load<u8>(to + done - distance));
    }
    to += length;
  }
  return from == end && to == outputEnd;
}

function writeLiteral(to: usize, from: usize, length: i32): usize {
  if (length == 0) return to;
  const extra = length <= 60 ? 0 : length <= 256 ? 1 : 2;
  store<u8>(to++, (extra == 0 ? length - 1 : 59 + extra) << 2);
  store<u16>(to, length - 1);
  copyShort(to + extra, from, length);
  return to + extra + length;
}

function writeCopy(to: usize, distance: i32, length: i32): usize {
  for (; length > LONGEST_COPY; length -= LONGEST_COPY) {
    store<i32>(to, 2 | ((LONGEST_COPY - 1) << 2) | (distance << 8));
    to += 3;
  }
  if (length >= 4 && length < 12 && distance < 2048) {
    store<u16>(to, 1 | ((length - 4) << 2) | ((distance >> 8) << 5) | (distance << 8));
    return to + 2;
  }
  store<i32>(to, 2 | ((length - 1) << 2) | (distance << 8));
  return to + 3;
}

function matchLength(earlier: usize, at: usize, most: i32): i32 {
  let length = 4;
  for (; length < most; length += 8) {
    const difference = load<u64>(earlier + length) ^ load<u64>(at + length);
    if (difference != 0) return min(most, length + ((<i32>ctz(difference)) >> 3));
  }
  return most;
}

/** `lastSeen` is a hash table from four bytes to the position where they last occurred. */
function compressFragment(from: usize, size: i32, to: usize, lastSeen: usize): usize {
  const tableBits = min(TABLE_BITS, 32 - clz(size));
  memory.fill(lastSeen, 0, 2 << tableBits);
  let written = 0;
  // The longer nothing matches, the larger the steps.
  for (let at = 1, misses = 32; at + 4 <= size;) {
    const word = load<u32>(from + at);
    const slot = lastSeen + 2 * ((word * 0x9e3779b1) >> (32 - tableBits));
    const earlier = <i32>load<u16>(slot);
    store<u16>(slot, at);
    if (load<u32>(from + earlier) != word) {
      at += misses++ >> 5;
      continue;
    }
    const length = matchLength(from + earlier, from + at, size - at);
    to = writeCopy(writeLiteral(to, from + written, at - written), at - earlier, length);
    at += length;
    written = at;
    misses = 32;
  }
  return writeLiteral(to, from + written, size - written);
}

/** Gives the compressed size. `output` must be a sixth larger than the input, plus 32 bytes. */
export function compressSnappy(from: usize, size: i32, output: usize): i32 {
  const lastSeen = allocate(2 << TABLE_BITS);
  let to = writeVarint(output, size);
  for (let done = 0; done < size; done += FRAGMENT)
    to = compressFragment(from + done, min(FRAGMENT, size - done), to, lastSeen);
  release(lastSeen);
  return <i32>(to - output);
}
