import { packArray } from "../values/packed-array.js";
import type { Value } from "../values/types.js";
import { bytesOf, type Entries } from "./vector.js";

/** A copy with room for at least `needed` elements. */
export function grown<T extends Uint8Array | Int32Array | Float64Array>(array: T, needed: number): T {
  const larger = new (array.constructor as new (length: number) => T)(Math.max(needed, array.length * 2));
  larger.set(array);
  return larger;
}

/** Collects strings end to end. */
export class EntriesBuilder {
  size = 0;
  protected offsets: Int32Array;
  protected bytes: Uint8Array;

  constructor(expectedEntries = 64) {
    this.offsets = new Int32Array(expectedEntries + 1);
    this.bytes = new Uint8Array(expectedEntries * 8);
  }

  get heldBytes(): number {
    return this.offsets.byteLength + this.bytes.length;
  }

  /** Adds `source[start..end]` and gives its entry number. */
  add(source: Uint8Array, start: number, end: number): number {
    let at = this.reserve(end - start);
    const { bytes } = this;
    while (start < end) bytes[at++] = source[start++];
    return this.close(at);
  }

  addText(text: string): number {
    const start = this.reserve(text.length * 3);
    const { bytes } = this;
    for (let index = 0; index < text.length; index++) {
      const unit = text.charCodeAt(index);
      if (unit > 127) return this.close(start + bytesOf(bytes).write(text, start));
      bytes[start + index] = unit;
    }
    return this.close(start + text.length);
  }

  /** A string or an array. A null takes an empty entry. */
  addValue(value: Value): number {
    return this.addText(typeof value === "string" ? value : value === null ? "" : packArray(value));
  }

  finish(): Entries {
    return { offsets: this.offsets.subarray(0, this.size + 1), bytes: this.bytes.subarray(0, this.offsets[this.size]) };
  }

  private reserve(byteCount: number): number {
    const used = this.offsets[this.size];
    if (used + byteCount > this.bytes.length) this.bytes = grown(this.bytes, used + byteCount);
    if (this.size + 2 > this.offsets.length) this.offsets = grown(this.offsets, this.size + 2);
    return used;
  }

  private close(end: number): number {
    this.offsets[this.size + 1] = end;
    return this.size++;
  }
}

function hashBytes(source: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ source[at], 0x01000193);
  return hash ^ (hash >>> 15);
}

/**
 * A lookup in a large table mostly waits for memory. Reading the places that the next few lookups will need, in a loop
 * with no branches, lets the processor wait for all of them at once.
 */
export const LOOK_AHEAD = 128;

/** Gives equal strings the same entry number, without decoding them. */
export class Interner extends EntriesBuilder {
  /** Open addressing. Each slot is a pair: the entry number plus one, then the entry's hash. */
  private slots = new Int32Array(512);
  /** Where reading ahead leaves its result, so that the reads are not optimized away. */
  readAhead = 0;
  /** Once set, a string that is new gets -1 and is not added. */
  isFrozen = false;

  override get heldBytes(): number {
    return super.heldBytes + this.slots.byteLength;
  }

  /** The numbers of the `wanted` entries of `source`. */
  internAll({ offsets, bytes }: Entries, wanted: Int32Array): Int32Array {
    const results = new Int32Array(wanted.length);
    for (let first = 0; first < wanted.length; first += LOOK_AHEAD) {
      const last = Math.min(first + LOOK_AHEAD, wanted.length);
      for (let at = first; at < last; at++)
        results[at] = hashBytes(bytes, offsets[wanted[at]], offsets[wanted[at] + 1]);
      const mask = this.slots.length - 2;
      let seen = 0;
      for (let at = first; at < last; at++) seen |= this.bytes[this.offsets[this.slots[(results[at] << 1) & mask]]];
      this.readAhead = seen;
      for (let at = first; at < last; at++) {
        results[at] = this.intern(bytes, offsets[wanted[at]], offsets[wanted[at] + 1], results[at]);
      }
    }
    return results;
  }

  intern(source: Uint8Array, start: number, end: number, hash = hashBytes(source, start, end)): number {
    const { slots } = this;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    for (; slots[slot] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot + 1] === hash && this.holds(slots[slot] - 1, source, start, end)) return slots[slot] - 1;
    }
    if (this.isFrozen) return -1;
    const entry = this.add(source, start, end);
    slots[slot] = entry + 1;
    slots[slot + 1] = hash;
    if (this.size * 4 > slots.length) this.slots = doubledSlots(slots);
    return entry;
  }

  private holds(entry: number, source: Uint8Array, start: number, end: number): boolean {
    const { bytes, offsets } = this;
    let at = offsets[entry];
    if (offsets[entry + 1] - at !== end - start) return false;
    while (start < end) if (bytes[at++] !== source[start++]) return false;
    return true;
  }
}

/** Moves the (number plus one, hash) pairs of a hash table into one twice the size. */
export function doubledSlots(slots: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(slots.length * 2);
  const mask = larger.length - 2;
  for (let old = 0; old < slots.length; old += 2) {
    if (slots[old] === 0) continue;
    let slot = (slots[old + 1] << 1) & mask;
    while (larger[slot] !== 0) slot = (slot + 2) & mask;
    larger[slot] = slots[old];
    larger[slot + 1] = slots[old + 1];
  }
  return larger;
}

export function compareEntries(a: Entries, entryA: number, b: Entries, entryB: number): number {
  let atA = a.offsets[entryA];
  let atB = b.offsets[entryB];
  const endA = a.offsets[entryA + 1];
  const endB = b.offsets[entryB + 1];
  for (; atA < endA && atB < endB; atA++, atB++) {
    if (a.bytes[atA] !== b.bytes[atB]) return a.bytes[atA] - b.bytes[atB];
  }
  return endA - atA - (endB - atB);
}
