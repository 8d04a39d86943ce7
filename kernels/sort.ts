import { Column, Kind, writeRanks } from "./column";
import { allocate, intAt, isPresent, longAt, release, setInt } from "./memory";
import { countUp } from "./rows";
import { sortByRank, varyingBits } from "./sort-ranks";

// Sorts row numbers by key columns. Like Spark's sorter, it sorts 8-byte prefixes of the first key, called ranks here,
// and looks at further bytes and further keys only where those tie.
//
// Each function sorts `count` row numbers at `rows`, and uses `ranks` as scratch space for as many longs.

/** Ranks the rows, skipping any prefix that all their strings share. Gives the number of bytes skipped in all. */
function rankPastSharedStart(column: Column, rows: usize, ranks: usize, count: i32, skipped: i32): i32 {
  for (let shared = 7; shared > 0; skipped += shared) {
    writeRanks(column, rows, count, skipped, ranks);
    if (!column.goesOnAfter(column.flip ^ longAt(ranks, 0))) break;
    const varying = varyingBits(ranks, count);
    shared = (varying & 0xff) != 0 ? 0 : min(7, (<i32>clz(varying)) >> 3);
  }
  return skipped;
}

/** Sorts rows that are not null in `column`, and that agree in its first `skipped` bytes. */
function sortPresent(column: Column, keys: i32, rows: usize, ranks: usize, count: i32, skipped: i32): void {
  skipped = rankPastSharedStart(column, rows, ranks, count, skipped);
  const mayLookFurther = keys > 1 || column.kind == Kind.Text;
  sortByRank(ranks, rows, count, mayLookFurther);
  if (!mayLookFurther) return;
  const flip = column.flip;
  for (let first = 0, last = 0; first < count; first = last) {
    const rank = longAt(ranks, first);
    for (last++; last < count && longAt(ranks, last) == rank;) last++;
    if (last - first == 1) continue;
    if (column.goesOnAfter(flip ^ rank))
      sortPresent(column, keys, rows + 4 * first, ranks + 8 * first, last - first, skipped + 7);
    else sortByKeys(column.next, keys - 1, rows + 4 * first, ranks + 8 * first, last - first);
  }
}

/** Moves the nulls to the front or the back, as the column asks. Gives the position where the two parts meet. */
function partNulls(column: Column, rows: usize, spare: usize, count: i32): i32 {
  const validity = column.validity;
  const hasNullsFirst = <bool>column.hasNullsFirst;
  let front = 0;
  for (let at = 0; at < count; at++) {
    const row = intAt(rows, at);
    if (isPresent(validity, row) != hasNullsFirst) setInt(rows, front++, row);
    else setInt(spare, at - front, row);
  }
  memory.copy(rows + 4 * front, spare, 4 * (count - front));
  return front;
}

function sortByKeys(column: Column, keys: i32, rows: usize, ranks: usize, count: i32): void {
  if (keys == 0 || count < 2) return;
  if (column.validity == 0) return sortPresent(column, keys, rows, ranks, count, 0);
  const cut = partNulls(column, rows, ranks, count);
  const back = rows + 4 * cut;
  const nulls = column.hasNullsFirst ? cut : count - cut;
  sortByKeys(column.next, keys - 1, column.hasNullsFirst ? rows : back, ranks, nulls);
  if (count - nulls > 1) sortPresent(column, keys, column.hasNullsFirst ? back : rows, ranks, count - nulls, 0);
}

/** Writes the row numbers in the order of `keys` columns. */
export function sortRows(columns: Column, keys: i32, length: i32, order: usize): void {
  const ranks = allocate(8 * length);
  countUp(0, length, order);
  sortByKeys(columns, keys, order, ranks, length);
  release(ranks);
}
