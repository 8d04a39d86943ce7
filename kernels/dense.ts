import { Column } from "./column";
import { hashKey } from "./key-table";
import { allocateFilled, intAt, release, setInt } from "./memory";
import { Table } from "./table";

// Keys that are one whole number, as ids and dates are, often lie close together. Then, as in Spark's join on a long, an array
// indexed by the key takes less memory than hashing would, and one read finds a key.

const MOST_SPAN_A_KEY = 8;
const LARGEST_SPAN = 1 << 26;

function valueOf(table: Table, width: i32, number: i32): i64 {
  const value = table.keys.at + 4 * (number * width + 1);
  return width == 3 ? load<i64>(value) : load<i32>(value);
}

function isNull(table: Table, width: i32, number: i32): bool {
  return intAt(table.keys.at, number * width) != 0;
}

function dropArray(table: Table): void {
  release(table.dense);
  table.dense = 0;
  table.span = 0;
}

function switchToSlots(table: Table, width: i32): void {
  dropArray(table);
  table.denseFrom = 2 * table.size;
  table.resetSlots(table.size);
  for (let number = 0; number < table.size; number++) {
    const hash = hashKey(table.keys.at + 4 * number * width, width);
    let slot = hash & table.mask;
    while (table.numberIn(slot) >= 0) slot = (slot + 1) & table.mask;
    setInt(table.slots, 2 * slot, number + 1);
    setInt(table.slots, 2 * slot + 1, hash);
  }
}

/** When the array has been outgrown, the new one has room to spare at both ends. */
function switchToArray(table: Table, width: i32, needed: i32): void {
  const spare = table.dense == 0 ? 0 : needed >> 2;
  dropArray(table);
  table.resetSlots(0);
  table.base = table.least - spare;
  table.span = needed + 2 * spare;
  table.dense = allocateFilled(4 * table.span, 0xff);
  for (let number = 0; number < table.size; number++) {
    if (isNull(table, width, number)) table.nullNumber = number;
    else setInt(table.dense, <i32>(valueOf(table, width, number) - table.base), number);
  }
}

function holds(table: Table, value: i64): bool {
  return <u64>(value - table.base) < <u64>table.span;
}

/** Chooses between the array and the slots, given the rows about to be added. */
function prepare(table: Table, width: i32, column: Column, length: i32): void {
  let least = table.least;
  let greatest = table.greatest;
  for (let row = 0; row < length; row++) {
    if (!column.has(row)) continue;
    const value = column.bitsOf(row);
    least = min(least, value);
    greatest = max(greatest, value);
  }
  table.least = least;
  table.greatest = greatest;
  const distance = <u64>(greatest - least);
  if (least > greatest || (distance < <u64>table.span && holds(table, least) && holds(table, greatest))) return;
  const isClose = distance < min(<u64>LARGEST_SPAN, MOST_SPAN_A_KEY * <u64>(table.size + length));
  if (isClose && table.size >= table.denseFrom) switchToArray(table, width, <i32>distance + 1);
  else if (table.dense != 0) switchToSlots(table, width);
}

function add(table: Table, width: i32, isPresent: bool, value: i64): i32 {
  if (table.isFrozen) return -1;
  table.keys.reserve(4 * width * (table.size + 1));
  const key = table.keys.at + 4 * width * table.size;
  store<i32>(key, isPresent ? 0 : 1);
  store<i64>(key + 4, value);
  return table.size++;
}

/** Does what numberKeys would for a key of one whole number. It gives false, and leaves the rows to that, if they lie too far apart. */
export function numberWholeNumbers(table: Table, width: i32, column: Column, length: i32, numbers: usize): bool {
  if (!table.isFrozen) prepare(table, width, column, length);
  if (table.dense == 0) return false;
  // First only reads, so that the processor waits for many at once.
  for (let row = 0; row < length; row++) {
    const value = column.bitsOf(row);
    setInt(numbers, row, holds(table, value) ? intAt(table.dense, <i32>(value - table.base)) : -1);
  }
  for (let row = 0; row < length; row++) {
    if (!column.has(row)) {
      if (table.nullNumber < 0) table.nullNumber = add(table, width, false, 0);
      setInt(numbers, row, table.nullNumber);
    } else if (intAt(numbers, row) < 0 && !table.isFrozen) {
      const value = column.bitsOf(row);
      const place = <i32>(value - table.base);
      if (intAt(table.dense, place) < 0) setInt(table.dense, place, add(table, width, true, value));
      setInt(numbers, row, intAt(table.dense, place));
    }
  }
  return true;
}
