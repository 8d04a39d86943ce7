// The memory budget of one task, after Spark's TaskMemoryManager. Each holder of rows has a reservation, which it
// resizes as it grows. When the reservations together exceed what the executor grants, the largest holder that can
// spill is told to.
//
// The budget is bookkeeping: it decides when to spill, and does not cap the thread's heap.

import { fileSystem, join } from "#platform";
import { sumOf } from "../../values/sum.js";
import { onHeap } from "./streams.js";

/** An executor's memory, as the task that it is running sees it. */
export interface MemoryPool {
  readonly totalBytes: number;
  /** Evicts what it may so that the task can hold `wanted` bytes in all. Returns the most that the task may hold. */
  grant(wanted: number): number;
}

export interface SpillCounters {
  memoryBytesSpilled: number;
  diskBytesSpilled: number;
  peakExecutionMemory: number;
}

/** One holder's share of its task's memory. */
export interface Reservation {
  /** What the holder has now. A spill sets this to 0. */
  readonly bytes: number;
  /** Records the holder's new size. If the task is then over its budget, holders spill, perhaps this one too. */
  resize(bytes: number): void;
  grow(bytes: number): void;
  release(): void;
  /** Spills the holder now, although the task may be within its budget. */
  spill(): void;
}

/** What Spark calls a MemoryConsumer. */
interface Consumer {
  bytes: number;
  readonly spill?: () => void;
}

export class TaskMemory {
  heldBytes = 0;
  private readonly consumers = new Set<Consumer>();
  private readonly files: string[] = [];

  /** Spill files take turns among `folders`, and their names start with `name`. */
  constructor(
    private readonly pool: MemoryPool,
    private readonly folders: readonly string[],
    private readonly name: string,
    readonly counters: SpillCounters,
    private nextFolder = 0,
  ) {}

  get totalBytes(): number {
    return this.pool.totalBytes;
  }

  /** The most that one more holder could have, if every cache were evicted and every holder spilled that can. */
  get obtainableBytes(): number {
    const unspillable = [...this.consumers].filter(({ spill }) => !spill);
    return this.totalBytes - sumOf(unspillable, ({ bytes }) => bytes);
  }

  /** An empty reservation. `spill` must free all that the holder has. A holder without one is never asked to spill. */
  reserve(spill?: () => void): Reservation {
    const consumer = { bytes: 0, spill };
    return {
      get bytes() {
        return consumer.bytes;
      },
      resize: (bytes) => this.resize(consumer, bytes),
      grow: (bytes) => this.resize(consumer, consumer.bytes + bytes),
      release: () => this.resize(consumer, 0),
      spill: () => this.spill(consumer),
    };
  }

  /** Whether the reservations fit, which they may not when a holder cannot spill. */
  isWithinBudget(): boolean {
    return this.heldBytes <= this.pool.grant(this.heldBytes);
  }

  newSpillPath(): string {
    const folder = this.folders[this.nextFolder % this.folders.length];
    this.nextFolder++;
    fileSystem.makeFolders(folder);
    const path = join(folder, `${this.name}-spill-${this.files.length}`);
    this.files.push(path);
    return path;
  }

  removeSpills(): void {
    for (const path of this.files) fileSystem.removeFile(path);
  }

  private resize(consumer: Consumer, bytes: number): void {
    const grows = bytes > consumer.bytes;
    this.heldBytes += bytes - consumer.bytes;
    consumer.bytes = bytes;
    if (bytes === 0) this.consumers.delete(consumer);
    else this.consumers.add(consumer);
    if (grows) this.spillUntilWithinBudget();
  }

  private spill(consumer: Consumer): void {
    this.counters.memoryBytesSpilled += consumer.bytes;
    this.resize(consumer, 0);
    // The arrays that a spill makes must not belong to the loan of the operator that asked for memory.
    onHeap(() => consumer.spill?.());
  }

  private spillUntilWithinBudget(): void {
    while (!this.isWithinBudget()) {
      const spillable = [...this.consumers].filter(({ spill }) => spill);
      const [largest] = spillable.sort((a, b) => b.bytes - a.bytes);
      if (!largest) break;
      this.recordPeak(this.pool.grant(this.heldBytes));
      this.spill(largest);
    }
    this.recordPeak(this.heldBytes);
  }

  private recordPeak(bytes: number): void {
    this.counters.peakExecutionMemory = Math.max(this.counters.peakExecutionMemory, bytes);
  }
}

/** Passes `items` on, and counts `bytes` against the task's budget until the last has been read. */
export async function* whileHolding<Item>(
  bytes: number,
  memory: TaskMemory,
  items: AsyncIterable<Item>,
): AsyncIterable<Item> {
  const reservation = memory.reserve();
  try {
    reservation.resize(bytes);
    yield* items;
  } finally {
    reservation.release();
  }
}
