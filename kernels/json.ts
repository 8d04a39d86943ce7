import { Column } from "./column";
import {
  copyUnescaped,
  nextMark,
  OPEN_BRACE,
  OPEN_BRACKET,
  peek,
  skipColon,
  skipComma,
  skipName,
  skipPlainValue,
  skipSpaces,
  skipValue,
  spanStart,
  TO_CLOSING,
  UNUSUAL,
} from "./json-syntax";
import { copyShort, Growing, intAt, setInt } from "./memory";
import { ABSENT } from "./spans";
import { byteAt, QUOTE } from "./spelling";
import { hashText, numberText } from "./string-table";
import { newTable, releaseTable, Table } from "./table";

// Takes a column of JSON values apart, one level at a time. The values and their parts are all spans of one text.

const LONGEST_ESCAPED_NAME: usize = 1024;
const UNESCAPED_NAME = memory.data(<i32>LONGEST_ESCAPED_NAME + 32, 16);

/** Whether a name of up to 16 bytes is the one at this position among the wanted `names`. */
function isShortNameAt(names: Table, position: i32, at: usize, size: i32): bool {
  if (position >= names.size) return false;
  const start = intAt(names.offsets.at, position);
  const same = i8x16.bitmask(i8x16.eq(v128.load(names.keys.at + start), v128.load(at)));
  return intAt(names.offsets.at, position + 1) - start == size && ctz(~same) >= size;
}

/** Where `findMembers` puts what it finds. */
@unmanaged
class Members {
  names: Table = newTable();
  /** A bit for the size of each wanted name, modulo 64. Most other names are ruled out by that alone. */
  nameSizes: u64 = 0;
  length: i32 = 0;
  starts: usize = 0;
  ends: usize = 0;
}

/** Finds the wanted members of one object, and says whether the object is usual. */
function findMembersOf(text: usize, start: usize, end: usize, row: i32, found: Members): bool {
  const closing = OPEN_BRACE + TO_CLOSING;
  let at = skipSpaces(start, end);
  if (peek(at, end) != OPEN_BRACE) return false;
  at = skipSpaces(at + 1, end);
  for (let likely = 0; peek(at, end) != closing;) {
    if (peek(at, end) != QUOTE) return false;
    let name = at + 1;
    let nameEnd = nextMark(name, end);
    let afterName = nameEnd + 1;
    if (peek(nameEnd, end) != QUOTE) {
      afterName = skipName(at, end);
      if (afterName == UNUSUAL || afterName - at > LONGEST_ESCAPED_NAME) return false;
      nameEnd = copyUnescaped(UNESCAPED_NAME, name, afterName - 1);
      name = UNESCAPED_NAME;
    }
    const value = skipColon(afterName, end);
    if (value == UNUSUAL) return false;
    let valueEnd = skipPlainValue(value, end);
    if (valueEnd == UNUSUAL) valueEnd = skipValue(value, end, 1);
    at = skipComma(valueEnd, end, closing);
    if (at == UNUSUAL) return false;

    const size = <i32>(nameEnd - name);
    if (((found.nameSizes >> size) & 1) == 0) continue;
    // Members mostly come in the order of the schema.
    const isLikely = isShortNameAt(found.names, likely, name, size);
    const position = isLikely ? likely : numberText(found.names, name, size, hashText(name, size));
    if (position < 0) continue;
    const cell = position * found.length + row;
    // Both values of a name that comes twice have to be checked against the column's type.
    if (intAt(found.starts, cell) != ABSENT) return false;
    setInt(found.starts, cell, spanStart(text, value));
    setInt(found.ends, cell, <i32>(valueEnd - text));
    likely = position + 1;
  }
  return skipSpaces(at + 1, end) == end;
}

/**
 * Finds the value of each of the `names`, which all differ, in each object. `memberStarts` and `memberEnds` get one
 * column after another. Lists the rows that are not usual objects in `unusual`, and gives their count.
 */
export function findMembers(
  text: usize,
  starts: usize,
  ends: usize,
  length: i32,
  names: Column,
  memberStarts: usize,
  memberEnds: usize,
  unusual: usize,
): i32 {
  const found = new Members();
  found.length = length;
  found.starts = memberStarts;
  found.ends = memberEnds;
  for (let name = 0; name < names.entryCount; name++) {
    const size = names.sizeOf(name);
    numberText(found.names, names.startOf(name), size, hashText(names.startOf(name), size));
    found.nameSizes |= (<u64>1) << size;
  }
  found.names.isFrozen = true;
  memory.fill(memberStarts, 0xff, 4 * length * names.entryCount);

  let count = 0;
  for (let row = 0; row < length; row++) {
    const start = intAt(starts, row);
    if (start == ABSENT || findMembersOf(text, text + start, text + intAt(ends, row), row, found)) continue;
    setInt(unusual, count++, row);
    for (let name = 0; name < names.entryCount; name++) setInt(memberStarts, name * length + row, ABSENT);
  }
  releaseTable(found.names);
  heap.free(changetype<usize>(found));
  return count;
}

/** Each item is listed as the start and the end of its value, and then of its name. */
const ITEM_INTS = 4;

/**
 * Adds the items of one array or object to the `count` that are listed. Gives the new count, or -1 if it is unusual.
 */
function findItemsOf(text: usize, start: usize, end: usize, opening: i32, items: Growing, count: i32): i32 {
  const closing = opening + TO_CLOSING;
  let at = skipSpaces(start, end);
  if (peek(at, end) != opening) return -1;
  for (at = skipSpaces(at + 1, end); peek(at, end) != closing; count++) {
    const name = at;
    const nameEnd = opening == OPEN_BRACE ? skipName(name, end) : name;
    const value = opening == OPEN_BRACE ? skipColon(nameEnd, end) : name;
    const valueEnd = skipValue(value, end, 1);
    at = skipComma(valueEnd, end, closing);
    if (at == UNUSUAL) return -1;
    items.reserve(4 * ITEM_INTS * (count + 1));
    setInt(items.at, ITEM_INTS * count, spanStart(text, value));
    setInt(items.at, ITEM_INTS * count + 1, <i32>(valueEnd - text));
    setInt(items.at, ITEM_INTS * count + 2, <i32>(name - text));
    setInt(items.at, ITEM_INTS * count + 3, <i32>(nameEnd - text));
  }
  return skipSpaces(at + 1, end) == end ? count : -1;
}

/**
 * Finds the items of each array, or with `areObjects` the members of each object, and writes the `offsets` of a list
 * vector. Gives four ints for each item, which the caller must release: the span of its value, and that of its name.
 * `unusual` gets the count of the rows that are left to the caller, and then their numbers.
 */
export function findItems(
  text: usize,
  starts: usize,
  ends: usize,
  length: i32,
  areObjects: bool,
  offsets: usize,
  unusual: usize,
): usize {
  const opening = areObjects ? OPEN_BRACE : OPEN_BRACKET;
  const items = new Growing(4 * ITEM_INTS * length);
  let count = 0;
  let unusualCount = 0;
  setInt(offsets, 0, 0);
  for (let row = 0; row < length; row++) {
    const start = intAt(starts, row);
    const next =
      start == ABSENT ? count : findItemsOf(text, text + start, text + intAt(ends, row), opening, items, count);
    if (next < 0) setInt(unusual, ++unusualCount, row);
    else count = next;
    setInt(offsets, row + 1, count);
  }
  setInt(unusual, 0, unusualCount);
  return items.detach(4 * ITEM_INTS * count);
}

/**
 * Copies checked values as the entries of a vector: a string's content, and any other value as it is written. Lists the
 * rows that have such other values in `others`, and gives their count.
 */
export function copyJsonStrings(
  text: usize,
  starts: usize,
  ends: usize,
  length: i32,
  offsets: usize,
  bytes: usize,
  others: usize,
): i32 {
  let out = bytes;
  let count = 0;
  setInt(offsets, 0, 0);
  for (let row = 0; row < length; row++) {
    if (intAt(starts, row) != ABSENT) {
      const start = text + intAt(starts, row);
      const end = text + intAt(ends, row);
      if (byteAt(start) == QUOTE) {
        out = copyUnescaped(out, start + 1, end - 1);
      } else {
        copyShort(out, start, <i32>(end - start));
        out += end - start;
        setInt(others, count++, row);
      }
    }
    setInt(offsets, row + 1, <i32>(out - bytes));
  }
  return count;
}
