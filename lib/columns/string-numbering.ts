import { Interner } from "./entries.js";
import { sequence, takeWords } from "./take.js";
import { entryCount, type Entries, type StringVector } from "./vector.js";

/** Gives equal strings the same number across any number of vectors, looking up entries rather than rows where it can. */
export class StringNumbering {
  private readonly interner = new Interner();
  private last: { readonly entries?: Entries; numbers?: Int32Array } = {};

  get heldBytes(): number {
    return this.interner.heldBytes;
  }

  numberRows({ entries, codes, length }: StringVector): Int32Array {
    const size = entryCount(entries);
    // Batches cut from one large result share its entries, and then looking up all of them once pays off.
    const isShared = this.last.entries === entries;
    if (!isShared) this.last = { entries };
    if (codes !== null && size > length && !isShared) return this.interner.internAll(entries, codes);
    const numbers = (this.last.numbers ??= this.interner.internAll(entries, sequence(0, size)));
    return codes === null ? numbers : takeWords(numbers, codes);
  }

  /** From now on, a string that is new gets -1. */
  freeze(): void {
    this.interner.isFrozen = true;
  }

  /** The strings by their numbers. Some may belong to no row. */
  distinct(): Entries {
    return this.interner.finish();
  }
}
