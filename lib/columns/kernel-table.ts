import { resultAt, kernels, viewOf, type Address } from "./kernels.js";
import { unended } from "./leftovers.js";
import type { Entries } from "./vector.js";

/** Frees a table that has outlived its task, if it is garbage collected before anything ends it. */
const abandoned = new FinalizationRegistry<Address>(kernels.releaseTable);

/** A hash table in the kernels' memory. `end` it as soon as it has served. */
export class KernelTable {
  private held?: Address;

  get address(): Address {
    if (this.held !== undefined) return this.held;
    unended.add(this);
    this.held = kernels.newTable();
    return this.held;
  }

  get size(): number {
    return this.held === undefined ? 0 : kernels.tableSize(this.held);
  }

  get heldBytes(): number {
    return this.held === undefined ? 0 : kernels.tableBytes(this.held);
  }

  /** The size of the keys end to end, if they are strings. */
  get textBytes(): number {
    if (this.held === undefined) return 0;
    return viewOf(Int32Array, kernels.tableOffsets(this.held), this.size + 1)[this.size];
  }

  /** The keys by their numbers, if they are strings. */
  entries(): Entries {
    const offsets = resultAt(Int32Array, kernels.tableOffsets(this.address), this.size + 1);
    return { offsets, bytes: resultAt(Uint8Array, kernels.tableKeys(this.address), offsets[this.size]) };
  }

  /** Keeps the table from being freed when the task ends. */
  outliveTask(): void {
    abandoned.register(this, this.address, this);
    unended.delete(this);
  }

  /** Frees the table's memory. The table is then empty, and can be used again. */
  end(): void {
    if (this.held === undefined) return;
    abandoned.unregister(this);
    unended.delete(this);
    kernels.releaseTable(this.held);
    this.held = undefined;
  }
}
