import { Growing, intAt, setInt } from "./memory";

// Cuts text into lines, 64 bytes at a time.

const LF: u8 = 10;
const CR: u8 = 13;

/** A bit for each of the 16 bytes at `at` that is an LF or a CR. */
function breaksAt(at: usize): u64 {
  const bytes = v128.load(at);
  return <u64>i8x16.bitmask(v128.or(i8x16.eq(bytes, i8x16.splat(LF)), i8x16.eq(bytes, i8x16.splat(CR))));
}

/** Gives an array with the position of each LF and CR, which the caller must release. `counted` gets its length. */
export function findLineBreaks(text: usize, size: i32, counted: usize): usize {
  const places = new Growing(size >> 4);
  let count = 0;
  let at = 0;
  for (; at + 64 <= size; at += 64) {
    const from = text + at;
    let found =
      breaksAt(from) | (breaksAt(from + 16) << 16) | (breaksAt(from + 32) << 32) | (breaksAt(from + 48) << 48);
    places.reserve(4 * <usize>(count + 64));
    const next = places.at + 4 * count;
    count += <i32>popcnt(found);
    // Two positions are written even if there are fewer, which saves a branch that no processor could predict.
    setInt(next, 0, at + <i32>ctz(found));
    found &= found - 1;
    setInt(next, 1, at + <i32>ctz(found));
    found &= found - 1;
    for (let index = 2; found != 0; index++) {
      setInt(next, index, at + <i32>ctz(found));
      found &= found - 1;
    }
  }
  places.reserve(4 * <usize>(count + 64));
  for (; at < size; at++) if (load<u8>(text + at) == LF || load<u8>(text + at) == CR) setInt(places.at, count++, at);
  setInt(counted, 0, count);
  return places.detach(4 * <usize>count);
}

/**
 * Lists the lines that start between the byte offsets `first` and `last`, and gives their count. `stop` gets the offset
 * where the next line starts. A `separatorSize` of 0 means that lines end with LF, CR or CRLF.
 */
export function listLines(
  text: usize,
  size: i32,
  breaks: usize,
  breakCount: i32,
  separatorSize: i32,
  first: i32,
  last: i32,
  starts: usize,
  ends: usize,
  stop: usize,
): i32 {
  let count = 0;
  let start = first;
  for (let index = 0; index < breakCount && start <= last; index++) {
    const end = intAt(breaks, index);
    if (end < start) continue;
    setInt(starts, count, start);
    setInt(ends, count++, end);
    if (separatorSize > 0) start = end + separatorSize;
    else start = end + (end + 1 < size && load<u8>(text + end) == CR && load<u8>(text + end + 1) == LF ? 2 : 1);
  }
  setInt(stop, 0, start);
  return count;
}

/** Removes the lines that are blank or start with the byte `comment`, and gives the number that are left. */
export function dropBlankLines(text: usize, starts: usize, ends: usize, length: i32, comment: i32): i32 {
  let count = 0;
  for (let line = 0; line < length; line++) {
    const start = intAt(starts, line);
    const end = intAt(ends, line);
    let at = start;
    while (at < end && load<u8>(text + at) <= 32) at++;
    if (at == end || <i32>load<u8>(text + start) == comment) continue;
    setInt(starts, count, start);
    setInt(ends, count++, end);
  }
  return count;
}
