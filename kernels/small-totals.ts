import { signedAt } from "./longs";
import { clearBit, intAt, isPresent, setLong } from "./memory";

// Exact totals that are sure to fit 62 bits, as nearly all do. Each is one long, where those of wide-decimals.ts take
// four. The long holds twice the total, and its lowest bit is set once the group has had a value.

/** A number that is no less than the magnitude of any of the longs. */
export function magnitudeBound(longs: usize, length: i32): f64 {
  // This has a bit set wherever a long's bit differs from the one below it, and so reaches as high as its magnitude.
  let changes = i64x2.splat(0);
  let row = 0;
  for (; row + 4 <= length; row += 4) {
    const first = v128.load(longs + 8 * row);
    const second = v128.load(longs + 8 * row, 16);
    changes = v128.or(changes, v128.or(v128.xor(first, i64x2.shl(first, 1)), v128.xor(second, i64x2.shl(second, 1))));
  }
  let bits = <u64>(i64x2.extract_lane(changes, 0) | i64x2.extract_lane(changes, 1));
  for (; row < length; row++) bits |= signedAt(longs, row) ^ (signedAt(longs, row) << 1);
  return <f64>bits;
}

function addTo(totals: usize, group: i32, amount: i64): void {
  setLong(totals, group, (signedAt(totals, group) + 2 * amount) | 1);
}

export function addToSmallTotals(totals: usize, groups: usize, length: i32, longs: usize, validity: usize): void {
  let row = 0;
  for (; validity == 0 && row + 4 <= length; row += 4) {
    addTo(totals, intAt(groups, row), signedAt(longs, row));
    addTo(totals, intAt(groups, row + 1), signedAt(longs, row + 1));
    addTo(totals, intAt(groups, row + 2), signedAt(longs, row + 2));
    addTo(totals, intAt(groups, row + 3), signedAt(longs, row + 3));
  }
  for (; row < length; row++) if (isPresent(validity, row)) addTo(totals, intAt(groups, row), signedAt(longs, row));
}

/** Writes the totals as longs, with null for a group that has had no value. Gives the number of nulls. */
export function readSmallTotals(totals: usize, count: i32, longs: usize, validity: usize): i32 {
  memory.fill(validity, 0xff, (count + 7) >> 3);
  let nulls = 0;
  for (let group = 0; group < count; group++) {
    const total = signedAt(totals, group);
    setLong(longs, group, total >> 1);
    if (total != 0) continue;
    clearBit(validity, group);
    nulls++;
  }
  return nulls;
}
