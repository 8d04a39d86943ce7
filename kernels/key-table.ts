import { bitsAt, Column } from "./column";
import { clearBit, copyShort, intAt, isPresent, setInt, setLong } from "./memory";
import { isSameText } from "./string-table";
import { finishHash, LOOK_AHEAD, mixHash, Table } from "./table";

// Numbers the keys of a groupBy or a join that have several columns. Each key is laid out as `width` 32-bit words:
// first a bit for each column that is null, and then each column's value.

/** Fills in one column of the keys, which must start as zeros. The column's value begins at the word `start`. */
export function writeKeyColumn(keys: usize, width: i32, length: i32, column: Column, index: i32, start: i32): void {
  const isWide = column.width == 8;
  const kind = column.kind;
  const values = column.values;
  const validity = column.validity;
  for (let row = 0; row < length; row++) {
    if (!isPresent(validity, row)) setInt(keys, index >> 5, intAt(keys, index >> 5) | (1 << index));
    else if (isWide) store<i64>(keys + 4 * start, bitsAt(kind, values, row));
    else setInt(keys, start, <i32>bitsAt(kind, values, row));
    keys += 4 * width;
  }
}

/** Reads one column out of the table's keys, as values of `size` bytes. Gives the number of nulls. */
export function readKeyColumn(
  table: Table,
  width: i32,
  index: i32,
  start: i32,
  size: i32,
  values: usize,
  validity: usize,
): i32 {
  let nulls = 0;
  memory.fill(validity, 0xff, (table.size + 7) >> 3);
  let key = table.keys.at;
  for (let number = 0; number < table.size; number++) {
    if (intAt(key, index >> 5) & (1 << index)) {
      clearBit(validity, number);
      nulls++;
    }
    if (size == 8) setLong(values, number, load<u64>(key + 4 * start));
    else if (size == 4) setInt(values, number, intAt(key, start));
    else store<u8>(values + number, intAt(key, start));
    key += 4 * width;
  }
  return nulls;
}

export function hashKey(key: usize, width: i32): i32 {
  let hash: u64 = width & 1 ? mixHash(0, load<u32>(key)) : 0;
  for (let word = width & 1; word < width; word += 2) hash = mixHash(hash, load<u64>(key + 4 * word));
  return finishHash(hash);
}

function numberKey(table: Table, key: usize, size: i32, hash: i32): i32 {
  let slot = hash & table.mask;
  for (; table.numberIn(slot) >= 0; slot = (slot + 1) & table.mask) {
    const number = table.numberIn(slot);
    if (table.hashIn(slot) == hash && isSameText(table.keys.at + number * size, key, size)) return number;
  }
  if (table.isFrozen) return -1;
  const number = table.size++;
  table.keys.reserve(table.size * size);
  copyShort(table.keys.at + number * size, key, size);
  table.fill(slot, hash);
  return number;
}

/** Writes the number of each key, and adds the keys that are new. A frozen table gives those -1 instead. */
export function numberKeys(table: Table, keys: usize, width: i32, length: i32, numbers: usize): void {
  const size = 4 * width;
  const sizeBefore = table.size;
  for (let first = 0; first < length; first += LOOK_AHEAD) {
    const last = min(first + LOOK_AHEAD, length);
    table.anticipate(first, table.size - sizeBefore, length - first);
    for (let row = first; row < last; row++) setInt(numbers, row, hashKey(keys + row * size, width));
    if (table.isLarge) {
      let seen = 0;
      for (let row = first; row < last; row++) seen |= table.hashIn(intAt(numbers, row) & table.mask);
      for (let row = first; row < last; row++)
        seen |= load<u8>(table.keys.at + size * table.guess(intAt(numbers, row)));
      table.readAhead = seen;
    }
    for (let row = first; row < last; row++)
      setInt(numbers, row, numberKey(table, keys + row * size, size, intAt(numbers, row)));
  }
}

/** Writes the first row of each new key. The table had `known` keys before these rows, which `added` more. */
export function findFirstRows(numbers: usize, known: i32, added: i32, rows: usize): void {
  for (let row = 0, found = 0; found < added; row++) {
    setInt(rows, found, row);
    found += <i32>(intAt(numbers, row) == known + found);
  }
}
