import { Column, Kind } from "./column";
import { intAt, isPresent, pickedAt, setInt } from "./memory";
import { isSameText } from "./string-table";

// Work on the offsets of list columns. Most lists are short, and a processor cannot predict where each one ends. So a
// loop over one list's elements writes eight at a time, and the next list overwrites the ones too many.

/** What `findInLists` writes for a list that lacks the value. lib/functions/nested/array-search.ts reads them. */
const NOT_FOUND = -1;
const NOT_FOUND_AMONG_NULLS = -2;

/** Writes `count` ints that go up from `first` by `step`. It may write up to 32 bytes past the end. */
function writeSteps(to: usize, count: i32, first: i32, step: i32): void {
  const byFour = i32x4.splat(4 * step);
  let next = i32x4.add(i32x4.splat(first), i32x4.mul(i32x4.splat(step), i32x4(0, 1, 2, 3)));
  let done = 0;
  do {
    v128.store(to + 4 * done, next);
    next = i32x4.add(next, byFour);
    v128.store(to + 4 * done, next, 16);
    next = i32x4.add(next, byFour);
    done += 8;
  } while (done < count);
}

/**
 * Writes where each row's list starts among the elements, and its size, which for a null is 0. Gives the total size.
 */
export function measureLists(
  offsets: usize,
  codes: usize,
  validity: usize,
  length: i32,
  starts: usize,
  sizes: usize,
): f64 {
  let total: i64 = 0;
  for (let row = 0; row < length; row++) {
    const entry = pickedAt(codes, row);
    const start = intAt(offsets, entry);
    const size = (intAt(offsets, entry + 1) - start) & -(<i32>isPresent(validity, row));
    setInt(starts, row, start);
    setInt(sizes, row, size);
    total += size;
  }
  return <f64>total;
}

/** Writes the `length + 1` offsets of lists that have these sizes. */
export function sizesToOffsets(sizes: usize, length: i32, offsets: usize): void {
  setInt(offsets, 0, 0);
  for (let row = 0, end = 0; row < length; row++) {
    end += intAt(sizes, row);
    setInt(offsets, row + 1, end);
  }
}

/** For each element of lists with these offsets, writes its list's start plus its own index. Absent starts are 0. */
export function writePositions(offsets: usize, starts: usize, length: i32, positions: usize): void {
  for (let row = 0; row < length; row++) {
    const offset = intAt(offsets, row);
    writeSteps(positions + 4 * offset, intAt(offsets, row + 1) - offset, starts == 0 ? 0 : intAt(starts, row), 1);
  }
}

/** For each element of lists with these offsets, writes the row of its list. */
export function writeOwners(offsets: usize, length: i32, owners: usize): void {
  for (let row = 0; row < length; row++) {
    const offset = intAt(offsets, row);
    writeSteps(owners + 4 * offset, intAt(offsets, row + 1) - offset, row, 0);
  }
}

/** Writes the offsets of `length` lists, given the row of each element in ascending order. */
export function ownersToOffsets(owners: usize, count: i32, length: i32, offsets: usize): void {
  memory.fill(offsets, 0, 4 * (length + 1));
  for (let element = 0; element < count; element++) setInt(offsets, intAt(owners, element) + 1, element + 1);
  // An empty list ends where the one before it does.
  for (let row = 1, end = 0; row <= length; row++) {
    end = max(end, intAt(offsets, row));
    setInt(offsets, row, end);
  }
}

function isEqual(a: Column, left: i32, b: Column, right: i32): bool {
  if (a.kind != Kind.Text) return a.bitsOf(left) == b.bitsOf(right);
  const leftEntry = a.entryOf(left);
  const rightEntry = b.entryOf(right);
  const size = a.sizeOf(leftEntry);
  return size == b.sizeOf(rightEntry) && isSameText(a.startOf(leftEntry), b.startOf(rightEntry), size);
}

/** For each row, writes the position of the first of its elements that equals its `wanted` value. */
export function findInLists(
  elements: Column,
  starts: usize,
  sizes: usize,
  wanted: Column,
  length: i32,
  found: usize,
): void {
  for (let row = 0; row < length; row++) {
    const start = intAt(starts, row);
    const end = wanted.has(row) ? start + intAt(sizes, row) : start;
    let answer = NOT_FOUND;
    for (let at = start; at < end && answer < 0; at++) {
      if (!elements.has(at)) answer = NOT_FOUND_AMONG_NULLS;
      else if (isEqual(elements, at, wanted, row)) answer = at;
    }
    setInt(found, row, answer);
  }
}

/**
 * Pairs rows with their results for a generator, of which each row has as many as the double in `counts` says. It goes
 * on from result `done` of `row`, and writes at most `capacity` pairs. With `outer`, a row that has no result is paired
 * with -1. Gives the number of pairs.
 */
export function pairWithResults(
  counts: usize,
  length: i32,
  outer: bool,
  row: i32,
  done: f64,
  capacity: i32,
  rows: usize,
  positions: usize,
): i32 {
  let written = 0;
  for (let skipped = <i64>done; row < length && written < capacity; row++) {
    const count = <i64>load<f64>(counts + 8 * row);
    const taken = <i32>min<i64>(max<i64>(count, <i64>outer) - skipped, capacity - written);
    writeSteps(rows + 4 * written, taken, row, 0);
    writeSteps(positions + 4 * written, taken, count == 0 ? -1 : <i32>skipped, 1);
    written += taken;
    skipped = 0;
  }
  return written;
}

/** Writes the position among all the elements of element `indexes[i]` of row `rows[i]`. A negative index gives -1. */
export function locateElements(starts: usize, rows: usize, indexes: usize, count: i32, positions: usize): void {
  for (let at = 0; at < count; at++) {
    const index = intAt(indexes, at);
    setInt(positions, at, (intAt(starts, intAt(rows, at)) + index) | (index >> 31));
  }
}
