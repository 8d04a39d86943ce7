import { allBits, Column, Kind } from "./column";
import { isRunWithin, RUN } from "./distinct";
import { hashKey } from "./key-table";
import { allocate, allocateFilled, intAt, isPresent, longAt, release, setInt } from "./memory";
import { Table } from "./table";

// Numbers the keys that are one whole number, such as ids and dates. Such keys often lie close together. Then an array
// indexed by the key takes less memory than hashing, and one read finds a key. Spark does the same for a join on a
// long.
//
// The span is the length of that array. A table switches between the array and its hash slots as keys arrive.

/** The array is used while it has at most this many places for each key. */
const MOST_SPAN_PER_KEY = 8;
/**
 * Extra places for each new row, since the first rows of a shuffled range lie far apart, and the rest fill the gaps.
 */
const EXTRA_SPAN_PER_ROW = 32;
const MOST_ROWS_WITH_EXTRA = 1 << 15;
const SMALL_SPAN = 1 << 12;
const LARGEST_SPAN = 1 << 26;

/** The longest array that is worth using for the table's keys and this many more rows. */
export function mostSpanFor(table: Table, length: i32): i64 {
  const forKeys = MOST_SPAN_PER_KEY * <i64>(table.size + length);
  return min(<i64>LARGEST_SPAN, forKeys + EXTRA_SPAN_PER_ROW * <i64>min(length, MOST_ROWS_WITH_EXTRA));
}

/** Whether the rows had few keys after all. An array that is nearly empty could make a small table spill. */
export function isTooEmpty(table: Table): bool {
  return table.span > SMALL_SPAN + 2 * EXTRA_SPAN_PER_ROW * <i64>table.size;
}

function valueOf(table: Table, width: i32, number: i32): i64 {
  const value = table.keys.at + 4 * (number * width + 1);
  return width == 3 ? load<i64>(value) : load<i32>(value);
}

function isNull(table: Table, width: i32, number: i32): bool {
  return intAt(table.keys.at, number * width) != 0;
}

export function dropArray(table: Table): void {
  release(table.dense);
  table.dense = 0;
  table.span = 0;
}

export function switchToSlots(table: Table, width: i32): void {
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

/** An array that replaces an outgrown one gets spare places at both ends, so that it need not grow again soon. */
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
function prepare(table: Table, width: i32, values: usize, validity: usize, length: i32): void {
  let least = table.least;
  let greatest = table.greatest;
  for (let first = 0; first < length; first += RUN) {
    const last = min(first + RUN, length);
    if (last - first == RUN && isRunWithin(Kind.Long, values, first, least, greatest)) continue;
    for (let row = first; row < last; row++) {
      if (!isPresent(validity, row)) continue;
      const value = <i64>longAt(values, row);
      least = min(least, value);
      greatest = max(greatest, value);
    }
  }
  table.least = least;
  table.greatest = greatest;
  const distance = <u64>(greatest - least);
  if (least > greatest || (distance < <u64>table.span && holds(table, least) && holds(table, greatest))) return;
  const isClose = distance < <u64>mostSpanFor(table, length);
  if (isClose && table.size >= table.denseFrom) switchToArray(table, width, <i32>distance + 1);
  else if (table.dense != 0) switchToSlots(table, width);
}

function add(table: Table, width: i32, hasValue: bool, value: i64): i32 {
  table.keys.reserve(4 * width * (table.size + 1));
  const key = table.keys.at + 4 * width * table.size;
  store<i32>(key, hasValue ? 0 : 1);
  store<i64>(key + 4, value);
  return table.size++;
}

/**
 * Looks keys up without adding any, so the processor can wait for many reads at once. Gives whether one was missing.
 */
function lookUp(table: Table, values: usize, first: i32, last: i32, numbers: usize): bool {
  const dense = table.dense;
  const base = table.base;
  const span = <u64>table.span;
  let signs = 0;
  for (let row = first; row < last; row++) {
    const place = longAt(values, row) - base;
    const number = place < span ? intAt(dense, <i32>place) : -1;
    setInt(numbers, row, number);
    signs |= number;
  }
  return signs < 0;
}

function addMissing(
  table: Table,
  width: i32,
  values: usize,
  validity: usize,
  first: i32,
  last: i32,
  numbers: usize,
): void {
  const dense = table.dense;
  const base = table.base;
  const isFrozen = table.isFrozen;
  for (let row = first; row < last; row++) {
    if (!isPresent(validity, row)) {
      if (table.nullNumber < 0 && !isFrozen) table.nullNumber = add(table, width, false, 0);
      setInt(numbers, row, table.nullNumber);
    } else if (intAt(numbers, row) < 0 && !isFrozen) {
      const value = <i64>longAt(values, row);
      const place = <i32>(value - base);
      if (intAt(dense, place) < 0) setInt(dense, place, add(table, width, true, value));
      setInt(numbers, row, intAt(dense, place));
    }
  }
}

/** Does what addMissing does, for rows with no nulls. It has no branch, since new keys cannot be predicted. */
function addValues(table: Table, width: i32, values: usize, first: i32, last: i32, numbers: usize): void {
  const size = 4 * width;
  table.keys.reserve(size * (table.size + last - first));
  const keys = table.keys.at;
  const dense = table.dense;
  const base = table.base;
  let count = table.size;
  for (let row = first; row < last; row++) {
    const value = <i64>longAt(values, row);
    const place = <i32>(value - base);
    const known = intAt(dense, place);
    const number = select(count, known, known < 0);
    // Every key is written after the last, and only a new one is counted.
    store<i32>(keys + size * count, 0);
    store<i64>(keys + size * count, value, 4);
    setInt(dense, place, number);
    setInt(numbers, row, number);
    count += <i32>(known < 0);
  }
  table.size = count;
}

/** Few enough rows that the places which lookUp has read are still in the processor's cache for addMissing. */
export const ROWS_AT_A_TIME = 512;

/**
 * Writes the number of each row's key, as numberKeys does. If the keys lie too far apart, it gives false, and the
 * caller must use numberKeys.
 */
export function numberWholeNumbers(table: Table, width: i32, column: Column, length: i32, numbers: usize): bool {
  const spare = allocate(column.width == 8 ? 0 : 8 * length);
  const values = allBits(column, length, spare);
  const validity = column.validity;
  if (!table.isFrozen) prepare(table, width, values, validity, length);
  for (let first = 0; table.dense != 0 && first < length; first += ROWS_AT_A_TIME) {
    const last = min(length, first + ROWS_AT_A_TIME);
    const mustAdd = lookUp(table, values, first, last, numbers) && !table.isFrozen;
    if (validity != 0) addMissing(table, width, values, validity, first, last, numbers);
    else if (mustAdd) addValues(table, width, values, first, last, numbers);
  }
  release(spare);
  if (table.dense == 0) return false;
  if (isTooEmpty(table)) switchToSlots(table, width);
  return true;
}
