import { clearBit, intAt, setInt } from "./memory";
import { addText, hashText, isSameText, numberText } from "./string-table";
import { Table } from "./table";

const ABSENT = -1;
const HAS_QUOTES = -1;
const TRIAL_ROWS = 1024;

/** A bit for each of the 16 bytes at `at` that is a separator, or lies at the end of the record. */
function stopsAt(text: usize, at: i32, limit: i32, separators: v128): i32 {
  const stops = i8x16.bitmask(i8x16.eq(v128.load(text + at), separators));
  return limit - at >= 16 ? stops : (stops & ((1 << (limit - at)) - 1)) | (1 << (limit - at));
}

/**
 * Finds the fields at `positions`, which rise and end with -1, and reads no further than `lastPosition`. Each column's `starts`
 * and `ends` follow those of the one before. A record with a quoted field gets the count -1, and is left to the caller.
 */
export function findCells(
  text: usize,
  recordStarts: usize,
  recordEnds: usize,
  length: i32,
  positions: usize,
  lastPosition: i32,
  separator: i32,
  quote: i32,
  starts: usize,
  ends: usize,
  fieldCounts: usize,
): void {
  const separators = i8x16.splat(<i8>separator);
  for (let row = 0; row < length; row++) {
    const limit = intAt(recordEnds, row);
    let start = intAt(recordStarts, row);
    let window = start;
    let stops = stopsAt(text, window, limit, separators);
    let position = 0;
    for (let wanted = 0; start <= limit && position <= lastPosition; position++) {
      if (<i32>load<u8>(text + start) == quote) {
        position = HAS_QUOTES;
        break;
      }
      while (stops == 0) {
        window += 16;
        stops = stopsAt(text, window, limit, separators);
      }
      const end = window + ctz(stops);
      stops &= stops - 1;
      if (position == intAt(positions, wanted)) {
        setInt(starts, wanted * length + row, end == start ? ABSENT : start);
        setInt(ends, wanted++ * length + row, end);
      }
      start = end + 1;
    }
    setInt(fieldCounts, row, position);
  }
}

/** Gives each cell the number of its text in the table, and a null cell 0. Gives the number of nulls. */
export function codeCells(
  table: Table,
  text: usize,
  starts: usize,
  ends: usize,
  length: i32,
  nullText: usize,
  nullSize: i32,
  codes: usize,
  validity: usize,
): i32 {
  memory.fill(validity, 0xff, (length + 7) >> 3);
  let nulls = 0;
  for (let row = 0, repeats = true; row < length; row++) {
    // Looking each value up pays only in a column whose values repeat.
    if (row == TRIAL_ROWS) repeats = 4 * table.size <= 3 * TRIAL_ROWS;
    const start = intAt(starts, row);
    const size = intAt(ends, row) - start;
    const at = text + start;
    if (start == ABSENT || (size == nullSize && isSameText(at, nullText, size))) {
      clearBit(validity, row);
      setInt(codes, row, 0);
      nulls++;
    } else {
      setInt(codes, row, repeats ? numberText(table, at, size, hashText(at, size)) : addText(table, at, size));
    }
  }
  if (table.size == 0) addText(table, text, 0);
  return nulls;
}
