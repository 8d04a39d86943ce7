import { resultAt, kernels, type Address } from "./kernels.js";
import type { Entries } from "./vector.js";

/** For the tables of a task that failed, or was not read to its end. */
const abandoned = new FinalizationRegistry<Address>(kernels.releaseTable);

/** A hash table in the kernels' memory, which the garbage collector cannot see. So `clear` it as soon as it has served. */
export class KernelTable {
  private held?: Address;

  get address(): Address {
    if (this.held === undefined) abandoned.register(this, (this.held = kernels.newTable()), this);
    return this.held;
  }

  get size(): number {
    return this.held === undefined ? 0 : kernels.tableSize(this.held);
  }

  get heldBytes(): number {
    return this.held === undefined ? 0 : kernels.tableBytes(this.held);
  }

  /** The keys by their numbers, if they are strings. */
  entries(): Entries {
    const offsets = resultAt(Int32Array, kernels.tableOffsets(this.address), this.size + 1);
    return { offsets, bytes: resultAt(Uint8Array, kernels.tableKeys(this.address), offsets[this.size]) };
  }

  clear(): void {
    if (this.held === undefined) return;
    abandoned.unregister(this);
    kernels.releaseTable(this.held);
    this.held = undefined;
  }
}
