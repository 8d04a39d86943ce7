import { Growing, intAt, setInt, setLong } from "./memory";
import { ABSENT } from "./spans";
import { byteAt } from "./spelling";
import { highHalf, lowHalf } from "./stored-numbers";
import { writeWide } from "./wide-decimals";

// Takes a column of Avro values apart, one level at a time, and decodes the parts that have no parts of their own. The
// bytes come from a file, so every read is checked. Whatever looks damaged is left to the caller.
//
// A `schema` is an array of ints, and a `node` is a position in it. A node is a layout, a count, and for the last three
// layouts that many other nodes.

/** How a type's values lie in the bytes. lib/sources/avro/kernel-schema.ts uses the same numbers. */
const enum Layout {
  Null,
  Varint,
  /** As many bytes as the node's count says. */
  Fixed,
  /** A varint, and then that many bytes. */
  Sized,
  Union,
  Record,
  /** Blocks of items, each with its count in front, and then a count of 0. */
  List,
}

const DAMAGED: usize = 0;
const DEEPEST_NESTING = 200;

// A function has one result, so `readVarint` and `skipDatum` each leave a second one here.
let varint: i64 = 0;
/** Where the last value's content starts, after any branch number or size. It is 0 for a null. */
let content: usize = 0;

/** In each byte of a varint, the top bit says that another byte follows. */
const TOP_BITS: u64 = 0x8080808080808080;

/** Joins the lower seven bits of each of eight bytes, first in pairs, then in fours. */
function joinGroups(bytes: u64): u64 {
  const pairs = (bytes & 0x007f007f007f007f) | ((bytes & 0x7f007f007f007f00) >> 1);
  const fours = (pairs & 0x00003fff00003fff) | ((pairs & 0x3fff00003fff0000) >> 2);
  return (fours & 0x000000000fffffff) | ((fours & 0x0fffffff00000000) >> 4);
}

/** Reads a number that is stored in groups of seven bits, with its sign in the lowest bit. Gives where it ends. */
function readVarint(start: usize, end: usize): usize {
  const word = load<u64>(start);
  const lastBytes = ~word & TOP_BITS;
  let bits = joinGroups(word & (lastBytes ^ (lastBytes - 1)));
  let at = start + <usize>(ctz(lastBytes) >> 3) + 1;
  if (lastBytes == 0) {
    // The top bit of a ninth byte is also the number's last bit, so a tenth byte can only be 1.
    bits |= (<u64>byteAt(at - 1)) << 56;
    if (bits >> 63 != 0 && byteAt(at++) != 1) return DAMAGED;
  }
  varint = (<i64>(bits >> 1)) ^ -(<i64>(bits & 1));
  return at <= end ? at : DAMAGED;
}

function skipBytes(at: usize, end: usize, size: i64): usize {
  content = at;
  return at != DAMAGED && <u64>size <= <u64>(end - at) ? at + <usize>size : DAMAGED;
}

/** Steps over a list. If there are `items`, the span of each is added to the `count` that they have. */
function skipList(schema: usize, node: i32, at: usize, end: usize, depth: i32, items: Items | null): usize {
  const item = intAt(schema, node + 2);
  for (at = readVarint(at, end); at != DAMAGED && varint != 0; at = readVarint(at, end)) {
    let left = <u64>abs(varint);
    // A negative count is followed by the size of its block.
    if (varint < 0) at = readVarint(at, end);
    if (at == DAMAGED || left > <u64>(end - at)) return DAMAGED;
    for (; left > 0; left--) {
      at = skipDatum(schema, item, at, end, depth + 1);
      if (at == DAMAGED) return DAMAGED;
      if (items) items.add(at);
    }
  }
  return at;
}

function skipNested(schema: usize, node: i32, start: usize, end: usize, depth: i32): usize {
  if (depth >= DEEPEST_NESTING || intAt(schema, node) == Layout.Union) return DAMAGED;
  let at = start;
  if (intAt(schema, node) == Layout.List) at = skipList(schema, node, at, end, depth, null);
  else
    for (let field = 0; field < intAt(schema, node + 1) && at != DAMAGED; field++)
      at = skipDatum(schema, intAt(schema, node + 2 + field), at, end, depth + 1);
  content = start;
  return at;
}

/** Steps over one value, and sets `content`. */
function skipDatum(schema: usize, node: i32, at: usize, end: usize, depth: i32): usize {
  if (intAt(schema, node) == Layout.Union) {
    // The number of a branch takes one byte, and is doubled like any varint that is not negative.
    const byte = byteAt(at++);
    if (at > end || (byte & 0x81) != 0 || byte >> 1 >= intAt(schema, node + 1)) return DAMAGED;
    node = intAt(schema, node + 2 + (byte >> 1));
  }
  switch (intAt(schema, node)) {
    case Layout.Null:
      content = 0;
      return at;
    case Layout.Varint:
      content = at;
      return readVarint(at, end);
    case Layout.Fixed:
      return skipBytes(at, end, intAt(schema, node + 1));
    case Layout.Sized:
      at = readVarint(at, end);
      return skipBytes(at, end, varint);
    default:
      return skipNested(schema, node, at, end, depth);
  }
}

function contentStart(text: usize): i32 {
  return content == 0 ? ABSENT : <i32>(content - text);
}

/**
 * Finds the fields of records, and says whether all is well. Each span is one record, or if there are `rowCounts`, a
 * block of that many. `slots` has each field's column in `fieldStarts` and `fieldEnds`, or -1 if it is not wanted.
 * Those hold one column of `rows` after another, and must start out as ABSENT.
 */
export function findAvroFields(
  schema: usize,
  node: i32,
  text: usize,
  starts: usize,
  ends: usize,
  length: i32,
  rowCounts: usize,
  slots: usize,
  rows: i32,
  fieldStarts: usize,
  fieldEnds: usize,
): bool {
  const fieldCount = intAt(schema, node + 1);
  for (let span = 0, lastRow = 0; span < length; span++) {
    const firstRow = lastRow;
    lastRow += rowCounts == 0 ? 1 : intAt(rowCounts, span);
    if (intAt(starts, span) == ABSENT) continue;
    const end = text + intAt(ends, span);
    let at = text + intAt(starts, span);
    for (let row = firstRow; row < lastRow; row++) {
      for (let field = 0; field < fieldCount; field++) {
        at = skipDatum(schema, intAt(schema, node + 2 + field), at, end, 0);
        if (at == DAMAGED) return false;
        const slot = intAt(slots, field);
        if (slot < 0) continue;
        setInt(fieldStarts, slot * rows + row, contentStart(text));
        setInt(fieldEnds, slot * rows + row, <i32>(at - text));
      }
    }
    if (at != end) return false;
  }
  return true;
}

/** The spans of the items that have been found. */
@unmanaged
class Items {
  text: usize = 0;
  count: i32 = 0;
  starts: Growing = new Growing(1024);
  ends: Growing = new Growing(1024);

  /** Adds the value that `skipDatum` has just stepped over. */
  add(end: usize): void {
    this.starts.reserve(4 * (this.count + 1));
    this.ends.reserve(4 * (this.count + 1));
    setInt(this.starts.at, this.count, contentStart(this.text));
    setInt(this.ends.at, this.count++, <i32>(end - this.text));
  }
}

/**
 * Finds the items of lists that `findAvroFields` has stepped over, and writes the `offsets` of a list vector. `found`
 * gets the addresses of the items' starts and of their ends, which the caller must release.
 */
export function findAvroItems(
  schema: usize,
  node: i32,
  text: usize,
  starts: usize,
  ends: usize,
  length: i32,
  offsets: usize,
  found: usize,
): void {
  const items = new Items();
  items.text = text;
  setInt(offsets, 0, 0);
  for (let row = 0; row < length; row++) {
    if (intAt(starts, row) != ABSENT)
      skipList(schema, node, text + intAt(starts, row), text + intAt(ends, row), 0, items);
    setInt(offsets, row + 1, items.count);
  }
  setInt(found, 0, <i32>items.starts.detach(4 * items.count));
  setInt(found, 1, <i32>items.ends.detach(4 * items.count));
  heap.free(changetype<usize>(items));
}

/** Decodes varints into ints or longs, each times `factor`. Says whether they all fit. A null gets 0. */
export function decodeAvroVarints(
  text: usize,
  starts: usize,
  ends: usize,
  length: i32,
  factor: i32,
  width: i32,
  values: usize,
): bool {
  const greatest = (width == 4 ? <i64>i32.MAX_VALUE : i64.MAX_VALUE) / factor;
  const least = (width == 4 ? <i64>i32.MIN_VALUE : i64.MIN_VALUE) / factor;
  for (let row = 0; row < length; row++) {
    varint = 0;
    if (intAt(starts, row) != ABSENT) readVarint(text + intAt(starts, row), text + intAt(ends, row));
    if (varint < least || varint > greatest) return false;
    if (width == 4) setInt(values, row, <i32>varint);
    else setLong(values, row, varint * factor);
  }
  return true;
}

/** Copies booleans, floats or doubles, which are stored as they are held. A null gets 0. */
export function copyAvroValues(text: usize, starts: usize, length: i32, width: i32, values: usize): void {
  for (let row = 0; row < length; row++) {
    const start = intAt(starts, row);
    const bits = start == ABSENT ? 0 : load<u64>(text + start);
    if (width == 8) setLong(values, row, bits);
    else if (width == 4) setInt(values, row, <i32>bits);
    else store<u8>(values + row, <u8>bits != 0);
  }
}

/** Decodes big-endian integers into longs or wide decimals. Says whether they all fit. A null gets 0. */
export function decodeAvroDecimals(
  text: usize,
  starts: usize,
  ends: usize,
  length: i32,
  width: i32,
  values: usize,
): bool {
  for (let row = 0; row < length; row++) {
    const start = intAt(starts, row);
    let high: i64 = 0;
    let low: i64 = 0;
    if (start != ABSENT) {
      const size = intAt(ends, row) - start;
      if (size < 1 || size > 16) return false;
      low = lowHalf(text + start, size);
      high = highHalf(text + start, size);
    }
    if (width == 16) writeWide(values + 16 * row, low, high);
    else if (high == low >> 63) setLong(values, row, low);
    else return false;
  }
  return true;
}
