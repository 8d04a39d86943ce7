import { dropArray, isTooEmpty, mostSpanFor, ROWS_AT_A_TIME, switchToSlots } from "./dense";
import { allocate, allocateFilled, copyShort, intAt, release, setInt } from "./memory";
import { Table } from "./table";

// Does for a key of several columns what dense.ts does for one whole number. A key is a row of words (key-table.ts), and
// each word is one axis of a grid. While the grid that covers all the keys is small, it is an array, and one read finds
// a key. Seven kinds of shipping and 100,000 parts make a grid of 700,000 places.

/** Two vectors hold this many words. */
const MOST_WORDS = 8;

// A table's grid is these six arrays, which each have an int for every word.
const IS_USED = 0;
const LEAST = 32;
const GREATEST = 64;
/** The axis runs from its base over its span. A step along it moves by its weight in the array. */
const BASE = 96;
const SPAN = 128;
const WEIGHT = 160;
const GRID_BYTES = 192;

function newGrid(width: i32): usize {
  const grid = allocateFilled(GRID_BYTES, 0);
  for (let word = 0; word < width; word++) {
    setInt(grid + IS_USED, word, -1);
    setInt(grid + LEAST, word, i32.MAX_VALUE);
    setInt(grid + GREATEST, word, i32.MIN_VALUE);
  }
  for (let word = width; word < MOST_WORDS; word++) setInt(grid + SPAN, word, 1);
  return grid;
}

/** Widens the least and the greatest of each word to take in these keys. */
function measure(grid: usize, keys: usize, width: i32, length: i32): void {
  for (let part: usize = 0; part < <usize>(4 * width); part += 16) {
    const isUsed = v128.load(grid + part, IS_USED);
    let least = v128.load(grid + part, LEAST);
    let greatest = v128.load(grid + part, GREATEST);
    for (let at = keys + part, end = at + 4 * width * length; at < end; at += 4 * width) {
      least = i32x4.min_s(least, v128.load(at));
      greatest = i32x4.max_s(greatest, v128.load(at));
    }
    v128.store(grid + part, v128.and(least, isUsed), LEAST);
    v128.store(grid + part, v128.and(greatest, isUsed), GREATEST);
  }
}

function neededSpan(grid: usize, word: i32): i64 {
  return <i64>intAt(grid + GREATEST, word) - <i64>intAt(grid + LEAST, word) + 1;
}

function isCovered(grid: usize, word: i32): bool {
  const before = <u32>(intAt(grid + LEAST, word) - intAt(grid + BASE, word));
  return <i64>before + neededSpan(grid, word) <= <i64>intAt(grid + SPAN, word);
}

/** Lays out a grid that covers the keys. Gives its number of places, or 0 if that would be over `most`. */
function layOut(grid: usize, width: i32, isGrowing: bool, most: i64): i32 {
  let places: i64 = 1;
  for (let word = 0; word < width; word++) {
    if (!isGrowing || !isCovered(grid, word)) {
      // An axis that has been outgrown gets spare places at both ends, so that it need not grow again soon.
      const spare: i64 = isGrowing ? neededSpan(grid, word) >> 2 : 0;
      const span = neededSpan(grid, word) + 2 * spare;
      if (span > most) return 0;
      setInt(grid + BASE, word, intAt(grid + LEAST, word) - <i32>spare);
      setInt(grid + SPAN, word, <i32>span);
    }
    setInt(grid + WEIGHT, word, <i32>places);
    places *= intAt(grid + SPAN, word);
    if (places > most) return 0;
  }
  return <i32>places;
}

/** How far four words of a key are from their bases. `part` is 0 for the first four, and 16 for the others. */
function stepsOf(grid: usize, key: usize, part: usize): v128 {
  const words = v128.and(v128.load(key + part), v128.load(grid + part, IS_USED));
  return i32x4.sub(words, v128.load(grid + part, BASE));
}

/** The key's place in the array, or -1 if it is off the grid. */
function placeOf(grid: usize, key: usize, width: i32): i32 {
  const steps = stepsOf(grid, key, 0);
  let isOff = i32x4.ge_u(steps, v128.load(grid, SPAN));
  let shares = i32x4.mul(steps, v128.load(grid, WEIGHT));
  if (width > 4) {
    const laterSteps = stepsOf(grid, key, 16);
    isOff = v128.or(isOff, i32x4.ge_u(laterSteps, v128.load(grid + 16, SPAN)));
    shares = i32x4.add(shares, i32x4.mul(laterSteps, v128.load(grid + 16, WEIGHT)));
  }
  const pairs = i32x4.add(shares, i32x4.shuffle(shares, shares, 2, 3, 0, 1));
  return select(-1, i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1), v128.any_true(isOff));
}

/** Chooses between the array and the slots, given the keys about to be added. */
function prepare(table: Table, keys: usize, width: i32, length: i32): void {
  if (table.grid == 0) table.grid = newGrid(width);
  const grid = table.grid;
  const hasArray = table.dense != 0;
  measure(grid, keys, width, length);
  let isAllCovered = hasArray;
  for (let word = 0; word < width; word++) isAllCovered = isAllCovered && isCovered(grid, word);
  if (isAllCovered || table.size < table.denseFrom) return;

  const span = layOut(grid, width, hasArray, mostSpanFor(table, length));
  if (span == 0) {
    if (hasArray) switchToSlots(table, width);
    return;
  }
  dropArray(table);
  table.resetSlots(0);
  table.dense = allocateFilled(4 * span, 0xff);
  table.span = span;
  for (let number = 0; number < table.size; number++)
    setInt(table.dense, placeOf(grid, table.keys.at + 4 * width * number, width), number);
}

/** Numbers a few keys. It first looks them all up, so that the processor can wait for many reads at once. */
function numberSome(table: Table, keys: usize, width: i32, length: i32, places: usize, numbers: usize): void {
  const grid = table.grid;
  const dense = table.dense;
  const size = 4 * width;
  for (let row = 0; row < length; row++) setInt(places, row, placeOf(grid, keys + size * row, width));
  let signs = 0;
  for (let row = 0; row < length; row++) {
    const place = intAt(places, row);
    const number = intAt(dense, max(place, 0)) | (place >> 31);
    setInt(numbers, row, number);
    signs |= number;
  }
  if (signs >= 0 || table.isFrozen) return;

  table.keys.reserve(size * (table.size + length));
  const stored = table.keys.at;
  let count = table.size;
  // The processor cannot predict which keys are new. So each is copied after the last, and only a new one is counted.
  for (let row = 0; row < length; row++) {
    const place = intAt(places, row);
    const known = intAt(dense, place);
    const number = select(count, known, known < 0);
    copyShort(stored + size * count, keys + size * row, size);
    setInt(dense, place, number);
    setInt(numbers, row, number);
    count += <i32>(known < 0);
  }
  table.size = count;
}

/**
 * Writes the number of each key, as numberKeys does. If the keys lie too far apart, it gives false, and the caller must
 * use numberKeys.
 */
export function numberCloseKeys(table: Table, keys: usize, width: i32, length: i32, numbers: usize): bool {
  if (width > MOST_WORDS) return false;
  if (length == 0) return true;
  if (!table.isFrozen) prepare(table, keys, width, length);
  if (table.dense == 0) return false;
  const places = allocate(4 * ROWS_AT_A_TIME);
  for (let first = 0; first < length; first += ROWS_AT_A_TIME)
    numberSome(
      table,
      keys + 4 * width * first,
      width,
      min(ROWS_AT_A_TIME, length - first),
      places,
      numbers + 4 * first,
    );
  release(places);
  if (!table.isFrozen && isTooEmpty(table)) switchToSlots(table, width);
  return true;
}
