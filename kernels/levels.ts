import { intAt, setInt } from "./memory";

// Turns Parquet's levels into validity bitmaps and list offsets. lib/sources/parquet/assemble.ts explains the levels.

/** Sets a bit for each definition level that reaches `level`. Gives the number of those that do not. */
export function markDefined(definitions: usize, count: i32, level: i32, validity: usize): i32 {
  const wanted = i32x4.splat(level);
  let missing = 0;
  for (let first = 0; first < count; first += 8) {
    const low = i32x4.bitmask(i32x4.lt_s(v128.load(definitions + 4 * first), wanted));
    const high = i32x4.bitmask(i32x4.lt_s(v128.load(definitions + 4 * first, 16), wanted));
    const nulls = (low | (high << 4)) & ((1 << min(8, count - first)) - 1);
    store<u8>(validity + (first >> 3), ~nulls);
    missing += popcnt(nulls);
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
  for (let slot = 0; slot < count; slot++) {
    const repetition = intAt(repetitions, slot);
    const definition = intAt(definitions, slot);
    // Every slot is written as if it began a list, and is overwritten if it does not. So nothing branches.
    setInt(offsets, lists, elements);
    setInt(firstDefinitions, lists, definition);
    lists += <i32>(repetition <= depth);
    elements += (<i32>(repetition <= depth + 1)) & (<i32>(definition > level));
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
