import { Column } from "./column";
import { checkedSize, copyShort, intAt, isPresent, setInt } from "./memory";
import { isSameText } from "./string-table";

// String functions on the bytes of a text column. A null row counts as an empty string.
//
// In UTF-8 no character's bytes are part of another's, so a search needs no decoding. Only positions do. A kernel that
// counts characters takes `isBytewise`, which says that each is one byte.
//
// A kernel that cuts a piece out of each string copies nothing. It writes where each piece starts, and the offsets that
// the pieces will have, and gives their total size. copyEntries then moves the bytes.

const SPACE = 32;

function sizeOfRow(column: Column, row: i32): i32 {
  return column.has(row) ? column.sizeOf(column.entryOf(row)) : 0;
}

function startOfRow(column: Column, row: i32): usize {
  return column.startOf(column.entryOf(row));
}

/** Records the piece at `index`, and gives the size of all the pieces up to its end. */
function addPiece(column: Column, index: i32, at: usize, size: i32, before: i64, starts: usize, offsets: usize): i64 {
  setInt(starts, index, <i32>(at - column.bytes));
  setInt(offsets, index + 1, <i32>(before + size));
  return before + size;
}

export function isAllAscii(bytes: usize, size: i32): bool {
  let seen = i8x16.splat(0);
  let at = 0;
  for (; at + 16 <= size; at += 16) seen = v128.or(seen, v128.load(bytes + at));
  const last = i8x16.bitmask(v128.load(bytes + at)) & ((1 << (size - at)) - 1);
  return (i8x16.bitmask(seen) | last) == 0;
}

/** Every byte of a character but the first has the form 10xxxxxx. */
function startsCharacter(at: usize): bool {
  return (load<u8>(at) & 0xc0) != 0x80;
}

function characterCount(at: usize, size: i32, isBytewise: bool): i32 {
  if (isBytewise) return size;
  let count = 0;
  for (let index = 0; index < size; index++) count += <i32>startsCharacter(at + index);
  return count;
}

/** The bytes that the first `count` characters take, or all of them if there are fewer. */
function bytesOfCharacters(at: usize, size: i32, count: i64, isBytewise: bool): i32 {
  if (isBytewise) return <i32>min(count, size);
  for (let index = 0; index < size; index++) {
    count -= <i64>startsCharacter(at + index);
    if (count < 0) return index;
  }
  return size;
}

/** Where the needle, which is not empty, first lies at or after the byte `from`. Gives -1 if it does not. */
function find(at: usize, size: i32, from: i32, needle: usize, needleSize: i32): i32 {
  const first = v128.load8_splat(needle);
  const last = v128.load8_splat(needle + needleSize - 1);
  const lastStart = size - needleSize;
  // Sixteen places at a time are tested for the needle's first and last bytes, which rules out nearly all of them.
  for (let place = from; place <= lastStart; place += 16) {
    const hasFirst = i8x16.eq(v128.load(at + place), first);
    const hasLast = i8x16.eq(v128.load(at + place + needleSize - 1), last);
    for (let places = i8x16.bitmask(v128.and(hasFirst, hasLast)); places != 0; places &= places - 1) {
      const start = place + ctz(places);
      if (start > lastStart) return -1;
      if (needleSize <= 2 || isSameText(at + start, needle, needleSize)) return start;
    }
  }
  return -1;
}

export function countCharacters(column: Column, length: i32, isBytewise: bool, counts: usize): void {
  for (let row = 0; row < length; row++)
    setInt(counts, row, characterCount(startOfRow(column, row), sizeOfRow(column, row), isBytewise));
}

/** Writes the position of the needle in each string, counting from 1, or 0 if it is not there. */
export function locateText(column: Column, length: i32, isBytewise: bool, needle: Column, positions: usize): void {
  for (let row = 0; row < length; row++) {
    const at = startOfRow(column, row);
    const found = find(at, sizeOfRow(column, row), 0, needle.bytes, needle.sizeOf(0));
    setInt(positions, row, found < 0 ? 0 : characterCount(at, found, isBytewise) + 1);
  }
}

/**
 * Whether each string starts with the first of the `pieces`, ends with the last, and has the others in order between
 * them. There are at least two, and only those at the ends may be empty. So `LIKE 'a%b%'` has the pieces a, b and "".
 */
export function matchPieces(column: Column, length: i32, pieces: Column, results: usize): void {
  const last = pieces.entryCount - 1;
  const prefix = pieces.startOf(0);
  const prefixSize = pieces.sizeOf(0);
  const suffix = pieces.startOf(last);
  const suffixSize = pieces.sizeOf(last);
  for (let row = 0; row < length; row++) {
    const at = startOfRow(column, row);
    const end = sizeOfRow(column, row) - suffixSize;
    const hasEnds = end >= prefixSize && isSameText(at, prefix, prefixSize) && isSameText(at + end, suffix, suffixSize);
    let from = hasEnds ? prefixSize : -1;
    for (let piece = 1; piece < last && from >= 0; piece++) {
      const found = find(at, end, from, pieces.startOf(piece), pieces.sizeOf(piece));
      from = found < 0 ? -1 : found + pieces.sizeOf(piece);
    }
    store<u8>(results + row, from >= 0);
  }
}

/** Cuts as `substring` does. Each row has a position, from 1 or from the end if negative, and a count of characters. */
export function cutSubstrings(
  column: Column,
  length: i32,
  isBytewise: bool,
  positions: usize,
  counts: usize,
  starts: usize,
  offsets: usize,
): i32 {
  let total: i64 = 0;
  for (let row = 0; row < length; row++) {
    const at = startOfRow(column, row);
    const size = sizeOfRow(column, row);
    const position = intAt(positions, row);
    const first: i64 = position < 0 ? characterCount(at, size, isBytewise) + position : max(position - 1, 0);
    const start = bytesOfCharacters(at, size, max(first, 0), isBytewise);
    const wanted = max(first + intAt(counts, row) - max(first, 0), 0);
    const kept = bytesOfCharacters(at + start, size - start, wanted, isBytewise);
    total = addPiece(column, row, at + start, kept, total, starts, offsets);
  }
  return <i32>checkedSize(total);
}

export function cutSpaces(column: Column, length: i32, left: bool, right: bool, starts: usize, offsets: usize): i32 {
  let total: i64 = 0;
  for (let row = 0; row < length; row++) {
    let start = startOfRow(column, row);
    let end = start + sizeOfRow(column, row);
    while (left && start < end && load<u8>(start) == SPACE) start++;
    while (right && start < end && load<u8>(end - 1) == SPACE) end--;
    total = addPiece(column, row, start, <i32>(end - start), total, starts, offsets);
  }
  return <i32>checkedSize(total);
}

/** Where the part that starts at the byte `from` ends: at the next delimiter, or with the string. */
function endOfPart(at: usize, size: i32, from: i32, delimiter: Column): i32 {
  const found = find(at, size, from, delimiter.bytes, delimiter.sizeOf(0));
  return found < 0 ? size : found;
}

function partCount(at: usize, size: i32, delimiter: Column): i32 {
  let count = 0;
  for (let from = 0; from <= size; from = endOfPart(at, size, from, delimiter) + delimiter.sizeOf(0)) count++;
  return count;
}

/** Cuts as `split_part` does. The part counts from 1, or from the end if negative. A part that is not there is empty. */
export function cutPart(column: Column, length: i32, delimiter: Column, part: i32, starts: usize, offsets: usize): i32 {
  let total: i64 = 0;
  for (let row = 0; row < length; row++) {
    const at = startOfRow(column, row);
    const size = sizeOfRow(column, row);
    let toSkip = part > 0 ? part - 1 : partCount(at, size, delimiter) + part;
    let from = 0;
    for (; toSkip > 0 && from <= size; toSkip--) from = endOfPart(at, size, from, delimiter) + delimiter.sizeOf(0);
    const kept = toSkip < 0 || from > size ? 0 : endOfPart(at, size, from, delimiter) - from;
    total = addPiece(column, row, at + min(from, size), kept, total, starts, offsets);
  }
  return <i32>checkedSize(total);
}

/** Writes the offsets of the lists that `split` gives, and gives the number of parts in all. A null row has none. */
export function countParts(column: Column, length: i32, delimiter: Column, listOffsets: usize): i32 {
  let total: i64 = 0;
  setInt(listOffsets, 0, 0);
  for (let row = 0; row < length; row++) {
    if (column.has(row)) total += partCount(startOfRow(column, row), sizeOfRow(column, row), delimiter);
    setInt(listOffsets, row + 1, <i32>total);
  }
  return <i32>checkedSize(total);
}

/** Cuts out every part that countParts has counted. */
export function cutAllParts(column: Column, length: i32, delimiter: Column, starts: usize, offsets: usize): i32 {
  let total: i64 = 0;
  for (let row = 0, index = 0; row < length; row++) {
    if (!column.has(row)) continue;
    const at = startOfRow(column, row);
    const size = sizeOfRow(column, row);
    for (let from = 0; from <= size; index++) {
      const end = endOfPart(at, size, from, delimiter);
      total = addPiece(column, index, at + from, end - from, total, starts, offsets);
      from = end + delimiter.sizeOf(0);
    }
  }
  return <i32>checkedSize(total);
}

/**
 * Puts `replacement` in the place of each `search`, which is not empty. Gives the size of the results. If `to` is
 * absent, it only measures them.
 */
export function replaceText(
  column: Column,
  length: i32,
  search: Column,
  replacement: Column,
  offsets: usize,
  to: usize,
): i32 {
  const replacementSize = replacement.sizeOf(0);
  let total: i64 = 0;
  setInt(offsets, 0, 0);
  for (let row = 0; row < length; row++) {
    const at = startOfRow(column, row);
    const size = sizeOfRow(column, row);
    for (let from = 0; from < size;) {
      const end = endOfPart(at, size, from, search);
      if (to != 0) copyShort(to + <usize>total, at + from, end - from);
      total += end - from;
      if (end == size) break;
      if (to != 0) copyShort(to + <usize>total, replacement.bytes, replacementSize);
      total += replacementSize;
      from = end + search.sizeOf(0);
    }
    setInt(offsets, row + 1, <i32>total);
  }
  return <i32>checkedSize(total);
}

/**
 * Joins the strings of each row that `validity` has, and leaves out those that are null. The first of the `columns` is
 * the separator. Gives the size of the results. If `to` is absent, it only measures them.
 */
export function joinStrings(columns: Column, count: i32, validity: usize, length: i32, offsets: usize, to: usize): i32 {
  let total: i64 = 0;
  setInt(offsets, 0, 0);
  for (let row = 0; row < length; row++) {
    let column = columns.next;
    let separatorSize = 0;
    for (let left = isPresent(validity, row) ? count - 1 : 0; left > 0; left--) {
      if (column.has(row)) {
        if (to != 0 && separatorSize > 0) copyShort(to + <usize>total, columns.bytes, separatorSize);
        total += separatorSize;
        const entry = column.entryOf(row);
        const size = column.sizeOf(entry);
        if (to != 0) copyShort(to + <usize>total, column.startOf(entry), size);
        total += size;
        separatorSize = columns.sizeOf(0);
      }
      column = column.next;
    }
    setInt(offsets, row + 1, <i32>total);
  }
  return <i32>checkedSize(total);
}

/** Copies ASCII text, and changes the case of the 26 letters that begin with the code `firstLetter`. */
export function changeCase(bytes: usize, size: i32, firstLetter: u8, to: usize): void {
  for (let at = 0; at < size; at += 16) {
    const text = v128.load(bytes + at);
    const isLetter = i8x16.lt_u(i8x16.sub(text, i8x16.splat(firstLetter)), i8x16.splat(26));
    // A capital and its small letter differ in one bit.
    v128.store(to + at, v128.xor(text, v128.and(isLetter, i8x16.splat(32))));
  }
}
