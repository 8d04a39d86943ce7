import { intAt, isPresent, setInt } from "./memory";

// Turns Parquet's levels into validity bitmaps and list offsets. lib/sources/parquet/assemble.ts explains the levels.

const SLOTS_AT_ONCE = 64;

/** A bit for each of 8 levels, set if it is above `level`. */
function eightAbove(levels: usize, level: v128): i32 {
  const narrowed = i16x8.narrow_i32x4_s(v128.load(levels), v128.load(levels, 16));
  const isAbove = i16x8.gt_s(narrowed, level);
  return i8x16.bitmask(i8x16.narrow_i16x8_s(isAbove, i16x8.splat(0)));
}

/** A bit for each of up to 64 levels, set if it is above `level`. A few bits after the last may be set too. */
function bitsAbove(levels: usize, count: i32, level: i32): u64 {
  const bound = i16x8.splat(<i16>level);
  let bits: u64 = 0;
  for (let first = 0; first < count; first += 8) bits |= (<u64>eightAbove(levels + 4 * first, bound)) << first;
  return bits;
}

/** Sets a bit for each definition level that reaches `level`. Gives the number of those that do not. */
export function markDefined(definitions: usize, count: i32, level: i32, validity: usize): i32 {
  let missing = 0;
  for (let first = 0; first < count; first += SLOTS_AT_ONCE) {
    const inRange = u64.MAX_VALUE >> (<u64>max(0, first + SLOTS_AT_ONCE - count));
    const nulls = inRange & ~bitsAbove(definitions + 4 * first, min(SLOTS_AT_ONCE, count - first), level - 1);
    store<u64>(validity + (first >> 3), ~nulls);
    missing += <i32>popcnt(nulls);
  }
  return missing;
}

/** Writes the position of each slot's value among the values that are there, or `placeOfNull` if it has none. */
export function placeValues(definitions: usize, count: i32, level: i32, placeOfNull: i32, places: usize): void {
  for (let slot = 0, next = 0; slot < count; slot++) {
    // A mask chooses, since a processor cannot predict which slots are null.
    const isNull = -(<i32>(intAt(definitions, slot) < level));
    setInt(places, slot, next ^ ((next ^ placeOfNull) & isNull));
    next += 1 + isNull;
  }
}

/**
 * Finds the lists that lie within `depth` other lists, and are not null from the definition level `level` on. Writes
 * their offsets, and the definition level of each one's first slot. Gives the number of lists.
 */
export function findLists(
  repetitions: usize,
  definitions: usize,
  count: i32,
  depth: i32,
  level: i32,
  offsets: usize,
  firstDefinitions: usize,
): i32 {
  let lists = 0;
  let elements = 0;
  for (let first = 0; first < count; first += SLOTS_AT_ONCE) {
    const inRange = u64.MAX_VALUE >> (<u64>max(0, first + SLOTS_AT_ONCE - count));
    const slots = min(SLOTS_AT_ONCE, count - first);
    const startsList = inRange & ~bitsAbove(repetitions + 4 * first, slots, depth);
    const goesDeeper = bitsAbove(repetitions + 4 * first, slots, depth + 1);
    const startsElement = bitsAbove(definitions + 4 * first, slots, level) & ~goesDeeper & inRange;
    for (let left = startsList; left != 0; left &= left - 1) {
      const slotsBefore = ~left & (left - 1);
      setInt(offsets, lists, elements + <i32>popcnt(startsElement & slotsBefore));
      setInt(firstDefinitions, lists, intAt(definitions, first + <i32>ctz(left)));
      lists++;
    }
    elements += <i32>popcnt(startsElement);
  }
  setInt(offsets, lists, elements);
  return lists;
}

/** Copies the `levels` of the slots whose definition level is above `level`. Gives their number. */
export function keepSlotsAbove(levels: usize, definitions: usize, count: i32, level: i32, kept: usize): i32 {
  let used = 0;
  for (let slot = 0; slot < count; slot++) {
    setInt(kept, used, intAt(levels, slot));
    used += <i32>(intAt(definitions, slot) > level);
  }
  return used;
}

/** Writes the definition levels of a column that is in no list, and the rows that have a value. Gives their number. */
export function levelsOfRows(validity: usize, length: i32, definitions: usize, rows: usize): i32 {
  let count = 0;
  for (let row = 0; row < length; row++) {
    const level = <i32>isPresent(validity, row);
    setInt(definitions, row, level);
    setInt(rows, count, row);
    count += level;
  }
  return count;
}
