import { intAt, isPresent, longAt, pickedAt, setLong } from "./memory";

// How the kernels see a vector, and how they compare its values.
//
// Sorting works on ranks. A value's rank is an unsigned 64-bit number that sorts as the value does, like the key prefix
// in Spark's sorter. A string's rank holds 7 of its bytes, so longer strings are compared by one rank after another.

/** How a column's values are stored. lib/columns/kernel-columns.ts uses the same numbers. */
export const enum Kind {
  Byte,
  Int,
  Float,
  Long,
  Double,
  Text,
}

/** A vector, and the direction in which it sorts. The columns of a key lie end to end in memory. */
@unmanaged
export class Column {
  kind: Kind;
  /** The validity bitmap, which is absent if no row is null. */
  validity: usize;
  /** The values, or for text the offsets of its entries in `bytes`. */
  values: usize;
  bytes: usize;
  /** The dictionary code of each row of text. Without codes, row `i` is entry `i`. */
  codes: usize;
  entryCount: i32;
  isDescending: i32;
  hasNullsFirst: i32;

  get next(): Column {
    return changetype<Column>(changetype<usize>(this) + offsetof<Column>());
  }

  get width(): i32 {
    return this.kind == Kind.Byte ? 1 : this.kind <= Kind.Float ? 4 : 8;
  }

  has(row: i32): bool {
    return isPresent(this.validity, row);
  }

  entryOf(row: i32): i32 {
    return pickedAt(this.codes, row);
  }

  startOf(entry: i32): usize {
    return this.bytes + intAt(this.values, entry);
  }

  sizeOf(entry: i32): i32 {
    return intAt(this.values, entry + 1) - intAt(this.values, entry);
  }

  bitsOf(row: i32): i64 {
    return bitsAt(this.kind, this.values, row);
  }

  rankOf(row: i32, skipped: i32): u64 {
    if (this.kind != Kind.Text) return rankAt(this.kind, this.values, row);
    return rankOfText(this.values, this.bytes, this.entryOf(row), skipped);
  }

  /** A mask to XOR with a rank, which reverses the order of a descending column. */
  get flip(): u64 {
    return this.isDescending ? u64.MAX_VALUE : 0;
  }

  /** Whether the value is a string with more bytes than its rank holds. */
  goesOnAfter(rank: u64): bool {
    return this.kind == Kind.Text && (rank & 0xff) == 8;
  }
}

// V8 reads a field again after every store, so a hot loop copies its column's fields into constants first.

/** A value as bits that are equal exactly when SQL's values are: -0.0 becomes 0.0, and NaN has one form. */
export function bitsAt(kind: Kind, values: usize, row: i32): i64 {
  if (kind == Kind.Long) return longAt(values, row);
  if (kind == Kind.Int) return intAt(values, row);
  if (kind == Kind.Byte) return load<u8>(values + row);
  if (kind == Kind.Float) {
    const single = reinterpret<f32>(intAt(values, row));
    return single == 0 ? 0 : single != single ? 0x7fc00000 : reinterpret<i32>(single);
  }
  const bits = longAt(values, row);
  const size = bits << 1;
  return select<u64>(0x7ff8000000000000, select<u64>(0, bits, size == 0), size > 0xffe0000000000000);
}

/** Gives the address of every row's bits as longs: the column's own values if it holds longs, or else `spare`. */
export function allBits(column: Column, length: i32, spare: usize): usize {
  const kind = column.kind;
  const values = column.values;
  if (kind == Kind.Long) return values;
  if (kind == Kind.Int)
    for (let row = 0; row < length; row += 2) v128.store(spare + 8 * row, v128.load32x2_s(values + 4 * row));
  else for (let row = 0; row < length; row++) setLong(spare, row, bitsAt(kind, values, row));
  return spare;
}

/** The ascending rank of a value that is not text. */
function rankAt(kind: Kind, values: usize, row: i32): u64 {
  const bits = bitsAt(kind, values, row);
  // The bits of a negative float grow as the number falls, so they are all inverted.
  return bits ^ (kind == Kind.Float || kind == Kind.Double ? (bits >> 63) | i64.MIN_VALUE : i64.MIN_VALUE);
}

/** For each count of bytes up to 8, the shuffle that puts up to 7 of them at the top of a long, and zeros below. */
const REVERSALS = memory.data(8 * 9, 8);
for (let size = 0; size <= 8; size++)
  for (let byte = 0; byte < 8; byte++) store<u8>(REVERSALS + 8 * size + 7 - byte, byte < min(size, 7) ? byte : 0xff);

/** A string's rank holds the 7 bytes after the first `skipped`, and then how many bytes are left, up to 8. */
function rankOfText(offsets: usize, bytes: usize, entry: i32, skipped: i32): u64 {
  const start = intAt(offsets, entry) + skipped;
  const left = min(intAt(offsets, entry + 1) - start, 8);
  const reversed = i8x16.swizzle(v128.load64_zero(bytes + start), v128.load64_zero(REVERSALS + 8 * left));
  return (<u64>i64x2.extract_lane(reversed, 0)) | (<u64>left);
}

/** Writes the ranks of the first ints or longs, two at a time. */
function writeWholeRanks(kind: Kind, values: usize, count: i32, flip: u64, ranks: usize): void {
  const mask = i64x2.splat(flip ^ i64.MIN_VALUE);
  for (let row = 0; row + 1 < count; row += 2) {
    const pair = kind == Kind.Int ? v128.load32x2_s(values + 4 * row) : v128.load(values + 8 * row);
    v128.store(ranks + 8 * row, v128.xor(pair, mask));
  }
  if (count & 1) setLong(ranks, count - 1, flip ^ rankAt(kind, values, count - 1));
}

/** Writes the ranks of the given rows, in the column's direction. If `rows` is absent, it takes the first rows. */
export function writeRanks(column: Column, rows: usize, count: i32, skipped: i32, ranks: usize): void {
  const kind = column.kind;
  const values = column.values;
  const bytes = column.bytes;
  const codes = column.codes;
  const flip = column.flip;
  if (kind == Kind.Text) {
    for (let at = 0; at < count; at++)
      setLong(ranks, at, flip ^ rankOfText(values, bytes, pickedAt(codes, pickedAt(rows, at)), skipped));
  } else if (rows == 0 && (kind == Kind.Int || kind == Kind.Long)) {
    writeWholeRanks(kind, values, count, flip, ranks);
  } else if (kind == Kind.Int) {
    for (let at = 0; at < count; at++) setLong(ranks, at, flip ^ rankAt(Kind.Int, values, intAt(rows, at)));
  } else if (kind == Kind.Long) {
    for (let at = 0; at < count; at++) setLong(ranks, at, flip ^ rankAt(Kind.Long, values, intAt(rows, at)));
  } else if (kind == Kind.Double) {
    for (let at = 0; at < count; at++) setLong(ranks, at, flip ^ rankAt(Kind.Double, values, pickedAt(rows, at)));
  } else {
    for (let at = 0; at < count; at++) setLong(ranks, at, flip ^ rankAt(kind, values, pickedAt(rows, at)));
  }
}

export function comparePresent(a: Column, left: i32, b: Column, right: i32): i32 {
  let first: u64 = 0;
  let second: u64 = 0;
  let skipped = 0;
  do {
    first = a.rankOf(left, skipped);
    second = b.rankOf(right, skipped);
    skipped += 7;
  } while (first == second && a.goesOnAfter(first));
  return <i32>(first > second) - <i32>(first < second);
}

function compareInTurn(a: Column, left: i32, b: Column, right: i32, count: i32): i32 {
  for (; count > 0; count--) {
    const hasLeft = a.has(left);
    if (hasLeft != b.has(right)) return hasLeft == <bool>a.hasNullsFirst ? 1 : -1;
    const order = hasLeft ? comparePresent(a, left, b, right) : 0;
    if (order != 0) return a.isDescending ? -order : order;
    a = a.next;
    b = b.next;
  }
  return 0;
}

/** Compares two rows by `count` columns, in the directions of `a`. A key of one whole number has a fast path. */
export function compareRows(a: Column, left: i32, b: Column, right: i32, count: i32): i32 {
  const isPlain = count == 1 && (a.validity | b.validity | a.isDescending) == 0;
  if (!isPlain || (a.kind != Kind.Int && a.kind != Kind.Long)) return compareInTurn(a, left, b, right, count);
  const first: i64 = a.kind == Kind.Int ? intAt(a.values, left) : <i64>longAt(a.values, left);
  const second: i64 = a.kind == Kind.Int ? intAt(b.values, right) : <i64>longAt(b.values, right);
  return <i32>(first > second) - <i32>(first < second);
}
