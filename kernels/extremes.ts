import { Column, writeRanks } from "./column";
import { allocate, clearBit, intAt, isPresent, longAt, release, setInt, setLong } from "./memory";

// The minimum or the maximum of each group, for values of a fixed size. A maximum is the least in descending order.
// A group's state is three longs: the rank of its value, the value's own bytes, and 1 once it has a value.

const STATE_BYTES = 24;
const VALUE = 8;
const HAS_VALUE = 16;

function keepIfLess(state: usize, rank: u64, value: usize): void {
  if (rank >= load<u64>(state) && load<u64>(state, HAS_VALUE) != 0) return;
  store<u64>(state, rank);
  // A narrower value brings some bytes of its neighbours along, which readLeastOfGroups drops.
  store<u64>(state, load<u64>(value), VALUE);
  store<u64>(state, 1, HAS_VALUE);
}

/** The first row with the least rank, or -1 if all are null. */
function leastRow(ranks: usize, length: i32, validity: usize): i32 {
  let found = 0;
  while (found < length && !isPresent(validity, found)) found++;
  if (found == length) return -1;
  let least = longAt(ranks, found);
  for (let row = found + 1; row < length; row++) {
    if (longAt(ranks, row) >= least || !isPresent(validity, row)) continue;
    least = longAt(ranks, row);
    found = row;
  }
  return found;
}

export function keepLeastInGroups(states: usize, groupCount: i32, groups: usize, length: i32, column: Column): void {
  const validity = column.validity;
  const values = column.values;
  const width = column.width;
  const ranks = allocate(8 * length);
  writeRanks(column, 0, length, 0, ranks);
  if (groupCount == 1) {
    const row = leastRow(ranks, length, validity);
    if (row >= 0) keepIfLess(states, longAt(ranks, row), values + width * row);
  } else {
    for (let row = 0; row < length; row++) {
      if (!isPresent(validity, row)) continue;
      keepIfLess(states + STATE_BYTES * intAt(groups, row), longAt(ranks, row), values + width * row);
    }
  }
  release(ranks);
}

/** Writes the values, of `width` bytes each, with null for a group that has had none. Gives the number of nulls. */
export function readLeastOfGroups(states: usize, count: i32, width: i32, values: usize, validity: usize): i32 {
  memory.fill(validity, 0xff, (count + 7) >> 3);
  let nulls = 0;
  for (let group = 0; group < count; group++) {
    const state = states + STATE_BYTES * group;
    const value = load<u64>(state, VALUE);
    if (width == 8) setLong(values, group, value);
    else if (width == 4) setInt(values, group, <i32>value);
    else store<u8>(values + group, <u8>value);
    if (load<u64>(state, HAS_VALUE) != 0) continue;
    clearBit(validity, group);
    nulls++;
  }
  return nulls;
}
