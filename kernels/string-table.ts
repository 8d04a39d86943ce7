import { Column } from "./column";
import { findFirstInSlots } from "./distinct";
import { allocate, copyShort, intAt, isPresent, pickedAt, release, setInt, wordAt } from "./memory";
import { gather } from "./rows";
import { finishHash, LOOK_AHEAD, mixHash, Table } from "./table";

// Numbers the keys that are one string. The table keeps its own copy of each distinct string.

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

/** Brings the slot of each hash, and the string that it points to, into the processor's cache. See LOOK_AHEAD. */
function readAhead(table: Table, hashes: usize, count: i32): void {
  const slots = table.slots;
  const mask = table.mask;
  const offsets = table.offsets.at;
  const keys = table.keys.at;
  let seen = 0;
  for (let index = 0; index < count; index++) seen |= intAt(slots, 2 * (intAt(hashes, index) & mask));
  for (let index = 0; index < count; index++)
    seen |= load<u8>(keys + intAt(offsets, table.guess(intAt(hashes, index))));
  table.readAhead = seen;
}

/** Writes the number of each given row's string. If `rows` is absent, it takes the first rows. */
function numberEach(table: Table, column: Column, rows: usize, count: i32, numbers: usize): void {
  const offsets = column.values;
  const bytes = column.bytes;
  const codes = column.codes;
  const validity = column.validity;
  const sizeBefore = table.size;
  for (let first = 0; first < count; first += LOOK_AHEAD) {
    const last = min(first + LOOK_AHEAD, count);
    table.anticipate(first, table.size - sizeBefore, count - first);
    for (let index = first; index < last; index++) {
      const entry = pickedAt(codes, pickedAt(rows, index));
      const start = intAt(offsets, entry);
      setInt(numbers, index, hashText(bytes + start, intAt(offsets, entry + 1) - start));
    }
    if (table.isLarge) readAhead(table, numbers + 4 * first, last - first);
    for (let index = first; index < last; index++) {
      const row = pickedAt(rows, index);
      const entry = pickedAt(codes, row);
      const start = intAt(offsets, entry);
      const number = isPresent(validity, row)
        ? numberText(table, bytes + start, intAt(offsets, entry + 1) - start, intAt(numbers, index))
        : numberNull(table);
      setInt(numbers, index, number);
    }
  }
}

/**
 * Writes the number of each row's string. Gives the number that stands for null, or -1 if none does yet. Where rows
 * share dictionary entries, each entry is looked up only once.
 */
export function numberStrings(table: Table, column: Column, length: i32, numbers: usize): i32 {
  if (column.codes == 0 || 2 * column.entryCount > length) {
    numberEach(table, column, 0, length, numbers);
    return table.nullNumber;
  }
  // A row's slot is its code, and a null has a slot after those.
  const validity = column.validity;
  const codes = column.codes;
  const nullSlot = column.entryCount;
  const slots = validity == 0 ? codes : numbers;
  const slotCount = validity == 0 ? nullSlot : nullSlot + 1;
  for (let row = 0; validity != 0 && row < length; row++)
    setInt(slots, row, select(intAt(codes, row), nullSlot, isPresent(validity, row)));

  const rows = allocate(4 * slotCount);
  const ofRows = allocate(4 * slotCount);
  const ofSlots = allocate(4 * slotCount);
  numberEach(table, column, rows, findFirstInSlots(slots, slotCount, length, rows, ofSlots), ofRows);
  gather(ofRows, 4, ofSlots, slotCount, ofSlots);
  gather(ofSlots, 4, slots, length, numbers);
  release(rows);
  release(ofRows);
  release(ofSlots);
  return table.nullNumber;
}
