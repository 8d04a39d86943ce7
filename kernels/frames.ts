import { Column, compareRows, Kind, writeRanks } from "./column";
import { allocate, clearBit, intAt, isPresent, longAt, release, setInt, setLong } from "./memory";

// Aggregates over the frames of a window. lib/operators/window/aggregate-frames.ts explains which rows are added for
// each frame, and this adds just the same ones.

/** What a frame's rows are folded into. lib/operators/window/folded-frames.ts uses the same numbers. */
const enum Fold {
  Count,
  SumOfLongs,
  SumOfDoubles,
  /** These three give a row number. */
  RowOfLeast,
  FirstRow,
  LastRow,
}

const NO_ROW = -1;

/** Writes the row that is `distance` after each row, but within its group. */
export function findRowBounds(groupStarts: usize, groupEnds: usize, length: i32, distance: i32, bounds: usize): void {
  for (let row = 0; row < length; row++)
    setInt(bounds, row, min(max(row + distance, intAt(groupStarts, row)), intAt(groupEnds, row)));
}

/**
 * Folds the values of each row's frame that are not null. Writes 8 bytes of result and their count as a long for each
 * row, and marks the frames with no value as null. Gives the number of rows added, or -1 if a sum of longs overflows.
 */
export function foldFrames(
  fold: i32,
  column: Column,
  starts: usize,
  ends: usize,
  length: i32,
  saveEvery: i32,
  results: usize,
  counts: usize,
  resultValidity: usize,
): f64 {
  const values = column.values;
  const validity = column.validity;
  const isText = column.kind == Kind.Text;
  const ranks = allocate(fold == Fold.RowOfLeast ? 8 * <i64>length : 0);
  if (fold == Fold.RowOfLeast) writeRanks(column, 0, length, 0, ranks);
  memory.fill(resultValidity, 0xff, (length + 7) >> 3);
  let added: i64 = 0;
  // Its sign bit is set once a sum has overflowed.
  let overflow: i64 = 0;
  let result: i64 = 0;
  let count = 0;
  let savedResult: i64 = 0;
  let savedCount = 0;
  let savedEnd = 0;
  for (let row = 0; row < length; row++) {
    const start = intAt(starts, row);
    const end = intAt(ends, row);
    const hasSameStart = row > 0 && start == intAt(starts, row - 1);
    if (!hasSameStart) {
      savedResult = fold >= Fold.RowOfLeast ? NO_ROW : 0;
      savedCount = 0;
      savedEnd = start;
    }
    if (!hasSameStart || end != intAt(ends, row - 1)) {
      result = savedResult;
      count = savedCount;
      if (fold == Fold.SumOfLongs) {
        for (let at = savedEnd; at < end; at++) {
          if (!isPresent(validity, at)) continue;
          const value = <i64>longAt(values, at);
          const sum = result + value;
          overflow |= (result ^ sum) & (value ^ sum);
          result = sum;
          count++;
        }
      } else if (fold == Fold.SumOfDoubles) {
        let sum = reinterpret<f64>(result);
        for (let at = savedEnd; at < end; at++) {
          if (!isPresent(validity, at)) continue;
          sum += load<f64>(values + 8 * at);
          count++;
        }
        result = reinterpret<i64>(sum);
      } else if (fold == Fold.RowOfLeast) {
        let least = count == 0 ? u64.MAX_VALUE : longAt(ranks, <i32>result);
        for (let at = savedEnd; at < end; at++) {
          if (!isPresent(validity, at)) continue;
          const rank = longAt(ranks, at);
          // A rank has only the first bytes of a string.
          if (rank == least && (count == 0 || (isText && compareRows(column, at, column, <i32>result, 1) < 0)))
            result = at;
          result = select<i64>(at, result, rank < least);
          least = min(least, rank);
          count++;
        }
      } else {
        for (let at = savedEnd; at < end; at++) {
          if (!isPresent(validity, at)) continue;
          if (count == 0 || fold == Fold.LastRow) result = at;
          count++;
        }
      }
      added += max(0, end - savedEnd);
      if (hasSameStart && end - savedEnd > saveEvery) {
        savedResult = result;
        savedCount = count;
        savedEnd = end;
      }
    }
    setLong(results, row, result);
    setLong(counts, row, count);
    if (count == 0) clearBit(resultValidity, row);
  }
  release(ranks);
  return overflow < 0 ? -1 : <f64>added;
}
