import { intAt, longAt, wordAt } from "./memory";

/** In the order of KINDS in lib/columns/kernels.ts. */
export const enum Kind {
  Byte,
  Int,
  Float,
  Long,
  Double,
  Text,
}

/** A vector, and the direction in which it sorts. Several lie end to end. */
@unmanaged
export class Column {
  kind: Kind;
  /** 0 if no row is null. */
  validity: usize;
  /** For text, the offsets of its entries. */
  values: usize;
  bytes: usize;
  /** 0 if row `i` is entry `i`. */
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
    return this.validity == 0 || (((<i32>load<u8>(this.validity + (row >> 3))) >> (row & 7)) & 1) != 0;
  }

  entryOf(row: i32): i32 {
    return this.codes == 0 ? row : intAt(this.codes, row);
  }

  startOf(entry: i32): usize {
    return this.bytes + intAt(this.values, entry);
  }

  sizeOf(entry: i32): i32 {
    return intAt(this.values, entry + 1) - intAt(this.values, entry);
  }

  /** Bits that are equal exactly when SQL's values are: -0.0 is 0.0, and NaN has one form. */
  bitsOf(row: i32): i64 {
    const kind = this.kind;
    if (kind == Kind.Long) return longAt(this.values, row);
    if (kind == Kind.Int) return intAt(this.values, row);
    if (kind == Kind.Byte) return load<u8>(this.values + row);
    if (kind == Kind.Float) {
      const single = reinterpret<f32>(intAt(this.values, row));
      return single == 0 ? 0 : single != single ? 0x7fc00000 : reinterpret<i32>(single);
    }
    const double = reinterpret<f64>(longAt(this.values, row));
    return double == 0 ? 0 : double != double ? 0x7ff8000000000000 : reinterpret<i64>(double);
  }

  /**
   * A number that sorts as the row's value does, ascending. For text it has the 7 bytes from `skipped` on, and then how
   * many bytes are left, of which 8 stands for any more.
   */
  rankOf(row: i32, skipped: i32): u64 {
    if (this.kind == Kind.Text) {
      const entry = this.entryOf(row);
      const left = this.sizeOf(entry) - skipped;
      return bswap<u64>(wordAt(this.startOf(entry) + skipped, min(left, 7))) | (<u64>min(left, 8));
    }
    const bits = this.bitsOf(row);
    // A negative float's bits grow as it falls.
    const isFloating = this.kind == Kind.Float || this.kind == Kind.Double;
    return isFloating && bits < 0 ? ~bits : bits ^ i64.MIN_VALUE;
  }

  /** What to XOR a rank with, to sort in the column's direction. */
  get flip(): u64 {
    return this.isDescending ? u64.MAX_VALUE : 0;
  }

  goesOnAfter(rank: u64): bool {
    return this.kind == Kind.Text && (rank & 0xff) == 8;
  }
}

function comparePresent(a: Column, left: i32, b: Column, right: i32): i32 {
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

/** Compares by `count` columns, in the directions of `a`. The usual key, one whole number, needs no call. */
export function compareRows(a: Column, left: i32, b: Column, right: i32, count: i32): i32 {
  const isPlain = count == 1 && (a.validity | b.validity | a.isDescending) == 0;
  if (!isPlain || (a.kind != Kind.Int && a.kind != Kind.Long)) return compareInTurn(a, left, b, right, count);
  const first: i64 = a.kind == Kind.Int ? intAt(a.values, left) : <i64>longAt(a.values, left);
  const second: i64 = a.kind == Kind.Int ? intAt(b.values, right) : <i64>longAt(b.values, right);
  return <i32>(first > second) - <i32>(first < second);
}
