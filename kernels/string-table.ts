import { Column } from "./column";
import { allocate, allocateFilled, copyShort, intAt, release, setInt, wordAt } from "./memory";
import { finishHash, LOOK_AHEAD, mixHash, Table } from "./table";

/** Stands in for the entry of a null row. */
const NULL = -1;

export function hashText(at: usize, size: i32): i32 {
  let hash = mixHash((<u64>size) << 56, wordAt(at, size));
  for (let done = 8; done < size; done += 8) hash = mixHash(hash, wordAt(at + done, size - done));
  return finishHash(hash);
}

export function isSameText(a: usize, b: usize, size: i32): bool {
  for (let done = 0; done < size; done += 8) {
    if (wordAt(a + done, size - done) != wordAt(b + done, size - done)) return false;
  }
  return true;
}

/** Gives a string the next number, without looking for it first. */
export function addText(table: Table, at: usize, size: i32): i32 {
  const number = table.size++;
  const used = intAt(table.offsets.at, number);
  table.keys.reserve(used + size);
  table.offsets.reserve(4 * (number + 2));
  copyShort(table.keys.at + used, at, size);
  setInt(table.offsets.at, number + 1, used + size);
  return number;
}

export function numberText(table: Table, at: usize, size: i32, hash: i32): i32 {
  let slot = hash & table.mask;
  for (; table.numberIn(slot) >= 0; slot = (slot + 1) & table.mask) {
    if (table.hashIn(slot) != hash) continue;
    const number = table.numberIn(slot);
    const start = intAt(table.offsets.at, number);
    if (intAt(table.offsets.at, number + 1) - start == size && isSameText(table.keys.at + start, at, size))
      return number;
  }
  if (table.isFrozen) return -1;
  const number = addText(table, at, size);
  table.fill(slot, hash);
  return number;
}

function numberNull(table: Table): i32 {
  if (table.nullNumber < 0 && !table.isFrozen) table.nullNumber = addText(table, table.slots, 0);
  return table.nullNumber;
}

/** Replaces each of `entries` by its number. */
function numberEntries(table: Table, column: Column, entries: usize, count: i32): void {
  const hashes = allocate(4 * LOOK_AHEAD);
  for (let first = 0; first < count; first += LOOK_AHEAD) {
    const size = min(LOOK_AHEAD, count - first);
    for (let index = 0; index < size; index++) {
      const entry = max(0, intAt(entries, first + index));
      setInt(hashes, index, hashText(column.startOf(entry), column.sizeOf(entry)));
    }
    if (table.isLarge) {
      let seen = 0;
      for (let index = 0; index < size; index++) seen |= table.hashIn(intAt(hashes, index) & table.mask);
      for (let index = 0; index < size; index++)
        seen |= load<u8>(table.keys.at + intAt(table.offsets.at, table.guess(intAt(hashes, index))));
      table.readAhead = seen;
    }
    for (let index = 0; index < size; index++) {
      const entry = intAt(entries, first + index);
      const number =
        entry == NULL
          ? numberNull(table)
          : numberText(table, column.startOf(entry), column.sizeOf(entry), intAt(hashes, index));
      setInt(entries, first + index, number);
    }
  }
  release(hashes);
}

/** Writes the number of each row's string, and gives that of null or -1. Where entries repeat, each is looked up once. */
export function numberStrings(table: Table, column: Column, length: i32, numbers: usize): i32 {
  for (let row = 0; row < length; row++) setInt(numbers, row, column.has(row) ? column.entryOf(row) : NULL);
  if (column.entryCount >= length) {
    numberEntries(table, column, numbers, length);
    return table.nullNumber;
  }
  const places = allocateFilled(4 * (column.entryCount + 1), 0xff);
  const used = allocate(4 * (column.entryCount + 1));
  let count = 0;
  for (let row = 0; row < length; row++) {
    const entry = intAt(numbers, row);
    if (intAt(places, entry + 1) < 0) {
      setInt(places, entry + 1, count);
      setInt(used, count++, entry);
    }
    setInt(numbers, row, intAt(places, entry + 1));
  }
  numberEntries(table, column, used, count);
  for (let row = 0; row < length; row++) setInt(numbers, row, intAt(used, intAt(numbers, row)));
  release(places);
  release(used);
  return table.nullNumber;
}
