import { allBits, Column, compareRows, Kind, writeRanks } from "./column";
import {
  allocate,
  allocateFilled,
  intAt,
  isPresent,
  longAt,
  pickedAt,
  release,
  setInt,
  setLong,
  wordAt,
} from "./memory";
import { isSameText } from "./string-table";

// Kernels that depend on the order of values: runs of equal keys, and minimums and maximums.

function markChange(changes: usize, validity: usize, row: i32, differs: bool): void {
  const hasValue = isPresent(validity, row);
  const isChanged = (<i32>(hasValue != isPresent(validity, row - 1))) | ((<i32>hasValue) & (<i32>differs));
  store<u8>(changes + row, load<u8>(changes + row) | isChanged);
}

/** Sets a byte in `changes` for each row whose value differs from that of the row before. */
function markChanges(column: Column, length: i32, changes: usize): void {
  const validity = column.validity;
  if (column.kind != Kind.Text) {
    const spare = allocate(8 * length);
    const bits = allBits(column, length, spare);
    for (let row = 1; row < length; row++)
      markChange(changes, validity, row, longAt(bits, row) != longAt(bits, row - 1));
    return release(spare);
  }
  const offsets = column.values;
  const bytes = column.bytes;
  const codes = column.codes;
  for (let row = 0, lastStart = 0, lastSize = 0; row < length; row++) {
    const entry = pickedAt(codes, row);
    const start = intAt(offsets, entry);
    const size = intAt(offsets, entry + 1) - start;
    let differs = (<i32>(size != lastSize)) | (<i32>(wordAt(bytes + start, size) != wordAt(bytes + lastStart, size)));
    if (size > 8 && !differs) differs = <i32>!isSameText(bytes + start, bytes + lastStart, size);
    if (row > 0) markChange(changes, validity, row, <bool>differs);
    lastStart = start;
    lastSize = size;
  }
}

/** For each row of sorted keys, writes where the run of rows with the same key starts and ends. */
export function findRuns(column: Column, keys: i32, length: i32, starts: usize, ends: usize): void {
  const changes = allocateFilled(length, 0);
  for (let key = 0; key < keys; key++) {
    markChanges(column, length, changes);
    column = column.next;
  }
  for (let row = 0, start = 0; row < length; row++) {
    start = select(row, start, load<u8>(changes + row));
    setInt(starts, row, start);
  }
  for (let row = length - 1, end = length; row >= 0; row--) {
    setInt(ends, row, end);
    end = select(row, end, load<u8>(changes + row));
  }
  release(changes);
}

/** Writes the rows of the least and of the greatest value of a column with no nulls. */
export function findExtremes(column: Column, length: i32, rows: usize): void {
  const ranks = allocate(8 * length);
  writeRanks(column, 0, length, 0, ranks);
  let least = 0;
  let greatest = 0;
  let lowRank = longAt(ranks, 0);
  let highRank = lowRank;
  for (let row = 1; row < length; row++) {
    const rank = longAt(ranks, row);
    if (rank <= lowRank && compareRows(column, row, column, least, 1) < 0) {
      least = row;
      lowRank = rank;
    } else if (rank >= highRank && compareRows(column, row, column, greatest, 1) > 0) {
      greatest = row;
      highRank = rank;
    }
  }
  setInt(rows, 0, least);
  setInt(rows, 1, greatest);
  release(ranks);
}

/** Writes each group's first row with the least value, in the column's direction, or -1 if it has only nulls. */
export function findLeastInGroups(column: Column, groups: usize, length: i32, groupCount: i32, rows: usize): void {
  const validity = column.validity;
  const ranks = allocate(8 * length);
  const least = allocateFilled(8 * groupCount, 0xff);
  writeRanks(column, 0, length, 0, ranks);
  memory.fill(rows, 0xff, 4 * groupCount);
  for (let row = 0; row < length; row++) {
    const group = intAt(groups, row);
    if (longAt(ranks, row) > longAt(least, group) || !isPresent(validity, row)) continue;
    const isTie = longAt(ranks, row) == longAt(least, group) && intAt(rows, group) >= 0;
    // Only a string has more to compare than its rank.
    if (isTie && (column.kind != Kind.Text || compareRows(column, row, column, intAt(rows, group), 1) >= 0)) continue;
    setLong(least, group, longAt(ranks, row));
    setInt(rows, group, row);
  }
  release(ranks);
  release(least);
}
