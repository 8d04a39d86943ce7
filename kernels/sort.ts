import { Column, compareRows, Kind } from "./column";
import { allocate, allocateFilled, intAt, longAt, release, setInt, setLong } from "./memory";

// Like Spark, it sorts 8-byte prefixes of the first key by their digits, and looks further only where those tie.
// Every step keeps the order of ties.

/** Rows that fit the cache are dealt into about a pile each. More are dealt into few enough piles for the ends of those to fit. */
const CACHED_ROWS = 1 << 16;
const LARGE_DIGIT_BITS = 10;
const FEW_RANKS = 24;
const FEW_ROWS = 3;

let rows: usize = 0;
let ranks: usize = 0;
let spareRows: usize = 0;
let spareRanks: usize = 0;

function insertByRank(start: i32, end: i32): void {
  for (let next = start + 1; next < end; next++) {
    const rank = longAt(ranks, next);
    const row = intAt(rows, next);
    let place = next;
    for (; place > start && longAt(ranks, place - 1) > rank; place--) {
      setLong(ranks, place, longAt(ranks, place - 1));
      setInt(rows, place, intAt(rows, place - 1));
    }
    setLong(ranks, place, rank);
    setInt(rows, place, row);
  }
}

/** Deals the rows by the highest digit in which they differ, and then sorts each pile. */
function sortByRank(start: i32, end: i32): void {
  const count = end - start;
  if (count <= FEW_RANKS) return insertByRank(start, end);
  let least = u64.MAX_VALUE;
  let greatest: u64 = 0;
  for (let at = start; at < end; at++) {
    least = min(least, longAt(ranks, at));
    greatest = max(greatest, longAt(ranks, at));
  }
  if (least == greatest) return;

  const digitBits = count > CACHED_ROWS ? LARGE_DIGIT_BITS : 32 - clz(count);
  const shift = <u64>max(0, 64 - <i32>clz(greatest - least) - digitBits);
  const piles = <i32>((greatest - least) >> shift) + 1;
  const places = allocateFilled(4 * piles, 0);
  for (let at = start; at < end; at++) {
    const pile = <i32>((longAt(ranks, at) - least) >> shift);
    setInt(places, pile, intAt(places, pile) + 1);
  }
  for (let pile = 0, place = start; pile < piles; pile++) {
    const size = intAt(places, pile);
    setInt(places, pile, place);
    place += size;
  }
  for (let at = start; at < end; at++) {
    const rank = longAt(ranks, at);
    const pile = <i32>((rank - least) >> shift);
    const place = intAt(places, pile);
    setInt(places, pile, place + 1);
    setLong(spareRanks, place, rank);
    setInt(spareRows, place, intAt(rows, at));
  }
  memory.copy(ranks + 8 * start, spareRanks + 8 * start, 8 * count);
  memory.copy(rows + 4 * start, spareRows + 4 * start, 4 * count);
  for (let pile = 0, first = start; shift > 0 && pile < piles; first = intAt(places, pile++)) {
    if (intAt(places, pile) - first > FEW_RANKS) sortByRank(first, intAt(places, pile));
  }
  // One pass finishes all the small piles, since no row moves out of its own.
  if (shift > 0) insertByRank(start, end);
  release(places);
}

/** The rows have a value in `column`, and agree in the first `skipped` bytes of it. */
function sortPresent(column: Column, keys: i32, start: i32, end: i32, skipped: i32): void {
  const flip = column.flip;
  for (; ; skipped += 7) {
    for (let at = start; at < end; at++) setLong(ranks, at, flip ^ column.rankOf(intAt(rows, at), skipped));
    sortByRank(start, end);
    // A long start that all share must not deepen the recursion.
    if (longAt(ranks, start) != longAt(ranks, end - 1) || !column.goesOnAfter(flip ^ longAt(ranks, start))) break;
  }
  if (keys == 1 && column.kind != Kind.Text) return;
  for (let first = start, last = start; first < end; first = last) {
    const rank = longAt(ranks, first);
    while (last < end && longAt(ranks, last) == rank) last++;
    if (last - first == 1) continue;
    if (column.goesOnAfter(flip ^ rank)) sortPresent(column, keys, first, last, skipped + 7);
    else sortByKeys(column.next, keys - 1, first, last);
  }
}

/** Moves the nulls to their end of the range, and gives where the other kind of row begins. */
function partNulls(column: Column, start: i32, end: i32): i32 {
  let front = start;
  let back = start;
  for (let at = start; at < end; at++) {
    const row = intAt(rows, at);
    if (column.has(row) != <bool>column.hasNullsFirst) setInt(rows, front++, row);
    else setInt(spareRows, back++, row);
  }
  memory.copy(rows + 4 * front, spareRows + 4 * start, 4 * (back - start));
  return front;
}

function insertByKeys(column: Column, keys: i32, start: i32, end: i32): void {
  for (let next = start + 1; next < end; next++) {
    const row = intAt(rows, next);
    let place = next;
    for (; place > start && compareRows(column, intAt(rows, place - 1), column, row, keys) > 0; place--)
      setInt(rows, place, intAt(rows, place - 1));
    setInt(rows, place, row);
  }
}

function sortByKeys(column: Column, keys: i32, start: i32, end: i32): void {
  if (keys == 0) return;
  if (end - start <= FEW_ROWS) return insertByKeys(column, keys, start, end);
  if (column.validity == 0) return sortPresent(column, keys, start, end, 0);
  const cut = partNulls(column, start, end);
  if (column.hasNullsFirst) {
    sortByKeys(column.next, keys - 1, start, cut);
    if (cut < end) sortPresent(column, keys, cut, end, 0);
  } else {
    if (cut > start) sortPresent(column, keys, start, cut, 0);
    sortByKeys(column.next, keys - 1, cut, end);
  }
}

/** Writes the row numbers in the order of `keys` columns. */
export function sortRows(columns: Column, keys: i32, length: i32, order: usize): void {
  rows = order;
  ranks = allocate(8 * <usize>length);
  spareRanks = allocate(8 * <usize>length);
  spareRows = allocate(4 * <usize>length);
  for (let row = 0; row < length; row++) setInt(rows, row, row);
  sortByKeys(columns, keys, 0, length);
  release(ranks);
  release(spareRanks);
  release(spareRows);
}
