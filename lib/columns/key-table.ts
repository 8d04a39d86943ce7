import type { DataType } from "../values/types.js";
import { doubledSlots, grown, Interner } from "./entries.js";
import { canonicalWords } from "./murmur3.js";
import {
  allocate,
  entryCount,
  isValid,
  markNull,
  STORAGE,
  wordsOf,
  type StringVector,
  type Validity,
  type Vector,
} from "./vector.js";

/** The interner's number for each row's string. */
export function internRows({ entries, codes, length }: StringVector, interner: Interner): Int32Array {
  const { offsets, bytes } = entries;
  const known = codes !== null && entryCount(entries) <= length ? new Int32Array(entryCount(entries)).fill(-1) : null;
  const numbers = new Int32Array(length);
  for (let row = 0; row < length; row++) {
    const entry = codes === null ? row : codes[row];
    if (known !== null && known[entry] >= 0) {
      numbers[row] = known[entry];
      continue;
    }
    numbers[row] = interner.intern(bytes, offsets[entry], offsets[entry + 1]);
    if (known !== null) known[entry] = numbers[row];
  }
  return numbers;
}

interface KeyColumn {
  readonly type: DataType;
  /** Where the column's words start within a key, and how many it has. */
  readonly start: number;
  readonly width: number;
  readonly strings: Interner | null;
}

/**
 * Numbers the distinct keys it is shown, from 0 in order of first appearance. Null is a key like any other.
 *
 * A key is kept as a fixed row of 32-bit words: a bit for each column that is null, then each column's value, a
 * string standing as its interned number.
 */
export class KeyTable {
  size = 0;
  private readonly columns: KeyColumn[];
  private readonly width: number;
  private keys = new Int32Array(256);
  /** Open addressing. Each slot is a pair: the key's number plus one, then its hash. */
  private slots = new Int32Array(256);

  constructor(types: readonly DataType[]) {
    let next = Math.ceil(types.length / 32);
    this.columns = types.map((type) => {
      const width = type !== "string" && STORAGE[type].BYTES_PER_ELEMENT === 8 ? 2 : 1;
      next += width;
      return { type, start: next - width, width, strings: type === "string" ? new Interner() : null };
    });
    this.width = next;
  }

  /** The number of each row's key, adding the keys that are new. */
  numberRows(vectors: readonly Vector[], length: number): Int32Array {
    const words = this.encode(vectors, length);
    const numbers = new Int32Array(length);
    for (let row = 0; row < length; row++) numbers[row] = this.findOrAdd(words, row * this.width);
    return numbers;
  }

  /** The keys so far, in the order of their numbers. */
  toVectors(): Vector[] {
    const { keys, size: length } = this;
    return this.columns.map(({ type, start, width, strings }, index): Vector => {
      const words = new Int32Array(length * width);
      let validity: Validity = null;
      for (let key = 0, at = 0; key < length; key++, at += this.width) {
        if (keys[at + (index >> 5)] & (1 << index)) validity = markNull(validity, key, length);
        for (let word = 0; word < width; word++) words[key * width + word] = keys[at + start + word];
      }
      if (type === "string") return { type, length, validity, entries: (strings as Interner).finish(), codes: words };
      const values = allocate(type, length);
      (values instanceof Uint8Array ? values : wordsOf(values)).set(words);
      return { type, length, validity, values };
    });
  }

  private encode(vectors: readonly Vector[], length: number): Int32Array {
    const stride = this.width;
    const keys = new Int32Array(length * stride);
    this.columns.forEach(({ start, width, strings }, index) => {
      const vector = vectors[index];
      const { validity } = vector;
      const words = vector.type === "string" ? internRows(vector, strings as Interner) : canonicalWords(vector);
      for (let row = 0, at = 0; row < length; row++, at += stride) {
        if (!isValid(validity, row)) {
          keys[at + (index >> 5)] |= 1 << index;
          continue;
        }
        keys[at + start] = words[row * width];
        if (width === 2) keys[at + start + 1] = words[row * 2 + 1];
      }
    });
    return keys;
  }

  private findOrAdd(words: Int32Array, at: number): number {
    const { width, slots, keys } = this;
    let hash = 0;
    for (let word = 0; word < width; word++) {
      hash = Math.imul(hash ^ words[at + word], 0x9e3779b1);
      hash ^= hash >>> 16;
    }
    hash = Math.imul(hash, 0x85ebca6b);
    hash ^= hash >>> 15;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    for (; slots[slot] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot + 1] !== hash) continue;
      const number = slots[slot] - 1;
      let word = 0;
      while (word < width && keys[number * width + word] === words[at + word]) word++;
      if (word === width) return number;
    }
    const number = this.size++;
    if (this.size * width > keys.length) this.keys = grown(keys, this.size * width);
    for (let word = 0; word < width; word++) this.keys[number * width + word] = words[at + word];
    slots[slot] = number + 1;
    slots[slot + 1] = hash;
    if (this.size * 4 > slots.length) this.slots = doubledSlots(slots);
    return number;
  }
}
