import { allocateFilled, Growing, intAt, longAt, release, setInt, setLong } from "./memory";

/**
 * A lookup in a large table mostly waits for memory. Reading the places that the next few lookups will need, in a loop
 * with no branches, lets the processor wait for all of them at once.
 */
export const LOOK_AHEAD = 64;
const SLOTS_THAT_STAY_CACHED = 1 << 15;
const TRIAL_KEYS = 32 * LOOK_AHEAD;
const FIRST_SLOTS = 128;

function slotsFor(keys: i32): i32 {
  return max(FIRST_SLOTS, 2 << (32 - clz(max(1, keys) - 1)));
}

/** A hash table that numbers keys in order of first appearance. The keys are either rows of words or strings. */
@unmanaged
export class Table {
  size: i32 = 0;
  isFrozen: bool = false;
  /** Open addressing. Each slot is a pair: the key's number plus one, then its hash. */
  slots: usize = allocateFilled(8 * FIRST_SLOTS, 0);
  mask: i32 = FIRST_SLOTS - 1;
  /** The keys end to end, and for strings where each begins. */
  keys: Growing = new Growing(1024);
  offsets: Growing = new Growing(256);
  nullNumber: i32 = -1;
  /**
   * While whole numbers lie close together, this array has the number of each from `base` on, and the slots are not
   * kept.
   */
  dense: usize = 0;
  base: i64 = 0;
  span: i32 = 0;
  least: i64 = i64.MAX_VALUE;
  greatest: i64 = i64.MIN_VALUE;
  /** For keys of several columns, how they map to places in that array. See dense-grid.ts. */
  grid: usize = 0;
  /** The size from which to try the array again, after giving it up. */
  denseFrom: i32 = 0;
  /** Where reading ahead leaves its result, so that the reads are not optimized away. */
  readAhead: i32 = 0;

  get isLarge(): bool {
    return this.mask >= SLOTS_THAT_STAY_CACHED;
  }

  /** The number of the key in a slot, or -1 if the slot is empty. */
  numberIn(slot: i32): i32 {
    return intAt(this.slots, 2 * slot) - 1;
  }

  hashIn(slot: i32): i32 {
    return intAt(this.slots, 2 * slot + 1);
  }

  /** The number of the first key that a lookup of this hash will compare with, or 0. Only reading ahead uses it. */
  guess(hash: i32): i32 {
    const slot = hash & this.mask;
    return select(intAt(this.slots, 2 * slot) - 1, 0, this.hashIn(slot) == hash && hash != 0);
  }

  /** Puts the key that was added last into a slot, and doubles the slots once half of them are full. */
  fill(slot: i32, hash: i32): void {
    setInt(this.slots, 2 * slot, this.size);
    setInt(this.slots, 2 * slot + 1, hash);
    if (2 * this.size > this.mask + 1) this.moveTo(2 * (this.mask + 1));
  }

  /** Grows the table once for all the rows that are `left`, if nearly all of the first keys `seen` were new. */
  anticipate(seen: i32, added: i32, left: i32): void {
    if (seen != TRIAL_KEYS || 16 * added < 15 * seen) return;
    const wanted = slotsFor(this.size + left);
    if (wanted > this.mask + 1) this.moveTo(wanted);
  }

  /** Empties the slots, and makes enough of them for `count` keys. */
  resetSlots(count: i32): void {
    const slotCount = slotsFor(count);
    // The old slots stay until the new ones are there, so a table that runs out of memory can still be released.
    const slots = allocateFilled(8 * slotCount, 0);
    release(this.slots);
    this.slots = slots;
    this.mask = slotCount - 1;
  }

  private moveTo(slotCount: i32): void {
    const mask = slotCount - 1;
    const slots = allocateFilled(8 * slotCount, 0);
    for (let old = 0; old <= this.mask; old++) {
      const pair = longAt(this.slots, old);
      if (pair == 0) continue;
      let slot = (<i32>(pair >> 32)) & mask;
      while (longAt(slots, slot) != 0) slot = (slot + 1) & mask;
      setLong(slots, slot, pair);
    }
    release(this.slots);
    this.slots = slots;
    this.mask = mask;
  }
}

export function mixHash(hash: u64, word: u64): u64 {
  hash = (hash ^ word) * 0x9e3779b97f4a7c15;
  return hash ^ (hash >> 32);
}

export function finishHash(hash: u64): i32 {
  return <i32>((hash * 0xd6e8feb86659fd93) >> 32);
}

export function newTable(): Table {
  const table = new Table();
  setInt(table.offsets.at, 0, 0);
  return table;
}

export function releaseTable(table: Table): void {
  release(table.slots);
  release(table.dense);
  release(table.grid);
  release(table.keys.detach(0));
  release(table.offsets.detach(0));
  release(changetype<usize>(table));
}

/** Stops the table from adding keys, so that a join can look up the streamed side's keys in it. */
export function freezeTable(table: Table): void {
  table.isFrozen = true;
}

export function tableSize(table: Table): i32 {
  return table.size;
}

export function tableBytes(table: Table): f64 {
  return 8 * <f64>(table.mask + 1) + 4 * <f64>table.span + <f64>table.keys.capacity + <f64>table.offsets.capacity;
}

export function tableKeys(table: Table): usize {
  return table.keys.at;
}

export function tableOffsets(table: Table): usize {
  return table.offsets.at;
}
