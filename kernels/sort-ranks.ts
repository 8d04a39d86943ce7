import { advance, allocate, allocateFilled, intAt, longAt, release, setInt, setLong, sizesToStarts } from "./memory";
import { gather } from "./rows";

// A stable radix sort of 64-bit ranks, which moves the row numbers along with them. It picks one of three ways by the
// number of ranks: an insertion sort for a few, two passes from the low digit up while they fit in the processor's
// cache, and otherwise buckets by the highest digit, each of which is then sorted in turn.

const FEW_RANKS = 24;
/** Between these two counts, two passes over all the ranks are faster than buckets. */
const LEAST_FOR_PASSES = 1024;
const MOST_FOR_PASSES = 1 << 16;
const LARGE_BUCKET_BITS = 13;
const MOST_DIGIT_BITS = 12;
/** Between the two passes, one int holds a rank's high digit, and in this many low bits its original position. */
const PLACE_BITS = 16;

function insertionSort(ranks: usize, rows: usize, count: i32): void {
  for (let next = 1; next < count; next++) {
    const rank = longAt(ranks, next);
    const row = intAt(rows, next);
    let place = next;
    for (; place > 0 && longAt(ranks, place - 1) > rank; place--) {
      setLong(ranks, place, longAt(ranks, place - 1));
      setInt(rows, place, intAt(rows, place - 1));
    }
    setLong(ranks, place, rank);
    setInt(rows, place, row);
  }
}

/** The bits that are not the same in all the ranks. */
export function varyingBits(ranks: usize, count: i32): u64 {
  const first = longAt(ranks, 0);
  let varying = i64x2.splat(first ^ longAt(ranks, count - 1));
  for (let at = 0; at + 1 < count; at += 2)
    varying = v128.or(varying, v128.xor(i64x2.splat(first), v128.load(ranks + 8 * at)));
  return i64x2.extract_lane(varying, 0) | i64x2.extract_lane(varying, 1);
}

/** Puts the rows in buckets by the highest digit in which they differ, and then sorts each bucket. */
function sortInBuckets(ranks: usize, rows: usize, count: i32, least: u64, spanBits: i32): void {
  const countBits = 32 - clz(count);
  const digitBits = min(spanBits, count > MOST_FOR_PASSES ? max(8, countBits - LARGE_BUCKET_BITS) : countBits);
  const shift = <u64>(spanBits - digitBits);
  const places = allocateFilled(4 << digitBits, 0);
  for (let at = 0; at < count; at++) advance(places, <i32>((longAt(ranks, at) - least) >> shift));
  sizesToStarts(places, 1 << digitBits);
  const bucketedRanks = allocate(8 * count);
  const bucketedRows = allocate(4 * count);
  for (let at = 0; at < count; at++) {
    const rank = longAt(ranks, at);
    const place = advance(places, <i32>((rank - least) >> shift));
    setLong(bucketedRanks, place, rank);
    setInt(bucketedRows, place, intAt(rows, at));
  }
  memory.copy(ranks, bucketedRanks, 8 * count);
  memory.copy(rows, bucketedRows, 4 * count);
  release(bucketedRanks);
  release(bucketedRows);
  for (let bucket = 0, first = 0; shift > 0 && bucket < 1 << digitBits; first = intAt(places, bucket++)) {
    const size = intAt(places, bucket) - first;
    if (size > FEW_RANKS) sortByRank(ranks + 8 * first, rows + 4 * first, size, true);
  }
  // One pass finishes all the small buckets, since no row moves out of its own.
  if (shift > 0) insertionSort(ranks, rows, count);
  release(places);
}

/** Packs the highest `wanted` of each rank's `varying` bits together. In text, many bits of each byte never change. */
function squeeze(ranks: usize, count: i32, varying: u64, wanted: i32, keys: usize): void {
  memory.fill(keys, 0, 8 * count);
  while (wanted > 0) {
    const run = min(wanted, <i32>clz(~(varying << clz(varying))));
    const low = 64 - <i32>clz(varying) - run;
    const mask = i64x2.splat(((<i64>1) << run) - 1);
    for (let at = 0; at < 8 * count; at += 16) {
      const bits = v128.and(i64x2.shr_u(v128.load(ranks + at), low), mask);
      v128.store(keys + at, v128.or(i64x2.shl(v128.load(keys + at), run), bits));
    }
    varying &= ((<u64>1) << low) - 1;
    wanted -= run;
  }
}

function writeLeadingBits(ranks: usize, count: i32, least: u64, dropped: i32, keys: usize): void {
  for (let at = 0; at < count; at += 4) {
    const first = i64x2.shr_u(i64x2.sub(v128.load(ranks + 8 * at), i64x2.splat(least)), dropped);
    const second = i64x2.shr_u(i64x2.sub(v128.load(ranks + 8 * at, 16), i64x2.splat(least)), dropped);
    v128.store(keys + 4 * at, i32x4.shuffle(first, second, 0, 2, 4, 6));
  }
}

/** Writes the positions of int keys in sorted order: a counting sort by their low half, and then by their high half. */
function orderOfKeys(keys: usize, count: i32, bits: i32, halfway: usize, order: usize): void {
  const digitBits = (bits + 1) >> 1;
  const mask = (1 << digitBits) - 1;
  const lows = allocateFilled(8 << digitBits, 0);
  const highs = lows + (4 << digitBits);
  for (let at = 0; at < count; at++) {
    const key = intAt(keys, at);
    advance(lows, key & mask);
    advance(highs, key >> digitBits);
  }
  sizesToStarts(lows, mask + 1);
  sizesToStarts(highs, mask + 1);
  for (let at = 0; at < count; at++) {
    const key = intAt(keys, at);
    setInt(halfway, advance(lows, key & mask), ((key >> digitBits) << PLACE_BITS) | at);
  }
  for (let at = 0; at < count; at++) {
    const both = intAt(halfway, at);
    setInt(order, advance(highs, both >> PLACE_BITS), both & ((1 << PLACE_BITS) - 1));
  }
  release(lows);
}

/** Finishes the runs whose leading bits tie. Few of them are out of order, so only those are sorted. */
function sortTies(ranks: usize, rows: usize, count: i32, keys: usize, order: usize): void {
  for (let at = 1; at < count; at++) {
    if (longAt(ranks, at - 1) <= longAt(ranks, at)) continue;
    const key = intAt(keys, intAt(order, at));
    let first = at;
    while (first > 0 && intAt(keys, intAt(order, first - 1)) == key) first--;
    while (at < count && intAt(keys, intAt(order, at)) == key) at++;
    sortByRank(ranks + 8 * first, rows + 4 * first, at - first, true);
  }
}

/** Sorts by the leading bits, with no branch to mispredict. Then it sorts the runs that tie in those. */
function sortInPasses(ranks: usize, rows: usize, count: i32, least: u64, spanBits: i32, movesRanks: bool): void {
  const mostBits = 2 * min(MOST_DIGIT_BITS, 30 - clz(count));
  const varying = spanBits > mostBits ? varyingBits(ranks, count) : u64.MAX_VALUE;
  const bits = min(spanBits, <i32>popcnt(varying));
  const keyBits = min(bits, mostBits);
  const keys = allocate(4 * count);
  const order = allocate(4 * count);
  const spare = allocate(8 * count);
  if (bits < spanBits) {
    squeeze(ranks, count, varying, keyBits, spare);
    writeLeadingBits(spare, count, 0, 0, keys);
  } else writeLeadingBits(ranks, count, least, bits - keyBits, keys);
  orderOfKeys(keys, count, keyBits, spare, order);
  memory.copy(spare, rows, 4 * count);
  gather(spare, 4, order, count, rows);
  if (movesRanks || keyBits < bits) {
    memory.copy(spare, ranks, 8 * count);
    gather(spare, 8, order, count, ranks);
  }
  if (keyBits < bits) sortTies(ranks, rows, count, keys, order);
  release(keys);
  release(order);
  release(spare);
}

/** Sorts the rows by their ranks. The ranks themselves are sure to end in order only with `movesRanks`. */
export function sortByRank(ranks: usize, rows: usize, count: i32, movesRanks: bool): void {
  if (count <= FEW_RANKS) return insertionSort(ranks, rows, count);
  let least = u64.MAX_VALUE;
  let greatest: u64 = 0;
  for (let at = 0; at < count; at++) {
    least = min(least, longAt(ranks, at));
    greatest = max(greatest, longAt(ranks, at));
  }
  if (least == greatest) return;
  const spanBits = 64 - <i32>clz(greatest - least);
  if (count >= LEAST_FOR_PASSES && count <= MOST_FOR_PASSES)
    sortInPasses(ranks, rows, count, least, spanBits, movesRanks);
  else sortInBuckets(ranks, rows, count, least, spanBits);
}
