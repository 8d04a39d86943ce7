import { variesInSize, type DataType } from "../values/types.js";
import { doubledSlots, grown, LOOK_AHEAD } from "./entries.js";
import { canonicalWords } from "./murmur3.js";
import { StringNumbering } from "./string-numbering.js";
import { allocate, hasEntries, isValid, markNull, STORAGE, wordsOf, type Validity, type Vector } from "./vector.js";

function hashKeys(words: Int32Array, width: number, length: number): Int32Array {
  const hashes = new Int32Array(length);
  for (let row = 0, at = 0; row < length; row++) {
    let hash = 0;
    for (const end = at + width; at < end; at++) {
      hash = Math.imul(hash ^ words[at], 0x9e3779b1);
      hash ^= hash >>> 16;
    }
    hash = Math.imul(hash, 0x85ebca6b);
    hashes[row] = hash ^ (hash >>> 15);
  }
  return hashes;
}

interface KeyColumn {
  readonly type: DataType;
  /** Where the column's words start within a key, and how many it has. */
  readonly start: number;
  readonly width: number;
  readonly strings: StringNumbering | null;
}

/**
 * Numbers the distinct keys it is shown, from 0 in order of first appearance. Null is a key like any other.
 *
 * A key is kept as a fixed row of 32-bit words: a bit for each column that is null, then each column's value, a
 * string standing as its interned number.
 */
export class KeyTable {
  size = 0;
  /** Where reading ahead leaves its result, so that the reads are not optimized away. */
  readAhead = 0;
  private readonly columns: KeyColumn[];
  private readonly width: number;
  private isFrozen = false;
  private keys = new Int32Array(256);
  /** Open addressing. Each slot is a pair: the key's number plus one, then its hash. */
  private slots = new Int32Array(256);

  constructor(types: readonly DataType[]) {
    let next = Math.ceil(types.length / 32);
    this.columns = types.map((type) => {
      const width = !variesInSize(type) && STORAGE[type].BYTES_PER_ELEMENT === 8 ? 2 : 1;
      next += width;
      return { type, start: next - width, width, strings: variesInSize(type) ? new StringNumbering() : null };
    });
    this.width = next;
  }

  get heldBytes(): number {
    return this.columns.reduce(
      (sum, { strings }) => sum + (strings?.heldBytes ?? 0),
      this.keys.byteLength + this.slots.byteLength,
    );
  }

  /** The number of each row's key, adding the keys that are new. */
  numberRows(vectors: readonly Vector[], length: number): Int32Array {
    const words = this.encode(vectors, length);
    const { width } = this;
    const results = hashKeys(words, width, length);
    for (let first = 0; first < length; first += LOOK_AHEAD) {
      const last = Math.min(first + LOOK_AHEAD, length);
      const { slots, keys } = this;
      const mask = slots.length - 2;
      let seen = 0;
      for (let row = first; row < last; row++) seen |= keys[slots[(results[row] << 1) & mask] * width];
      this.readAhead = seen;
      for (let row = first; row < last; row++) results[row] = this.findOrAdd(words, row * width, results[row]);
    }
    return results;
  }

  /** From now on, a key that is new gets -1 and is not added. */
  freeze(): void {
    this.isFrozen = true;
    for (const { strings } of this.columns) strings?.freeze();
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
      if (variesInSize(type))
        return { type, length, validity, entries: (strings as StringNumbering).distinct(), codes: words };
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
      const words = hasEntries(vector) ? (strings as StringNumbering).numberRows(vector) : canonicalWords(vector);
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

  private findOrAdd(words: Int32Array, at: number, hash: number): number {
    const { width, slots, keys } = this;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    for (; slots[slot] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot + 1] !== hash) continue;
      const number = slots[slot] - 1;
      let word = 0;
      while (word < width && keys[number * width + word] === words[at + word]) word++;
      if (word === width) return number;
    }
    if (this.isFrozen) return -1;
    const number = this.size++;
    if (this.size * width > keys.length) this.keys = grown(keys, this.size * width);
    for (let word = 0; word < width; word++) this.keys[number * width + word] = words[at + word];
    slots[slot] = number + 1;
    slots[slot + 1] = hash;
    if (this.size * 4 > slots.length) this.slots = doubledSlots(slots);
    return number;
  }
}
