// The cached partitions that one executor holds, after Spark's BlockManager and MemoryStore. The cache shares the
// executor's memory with the running task. When either needs more, blocks are evicted, least recently used first. An
// evicted block goes to disk if its storage level allows that, and is otherwise computed again when it is next needed.

import { dirname, fileSystem, randomUUID } from "#platform";
import { decodeBlock, encodeBlock } from "../../columns/block.js";
import { blocksIn } from "../../columns/block-file.js";
import { batchBytes, sparkColumnBytes } from "../../columns/size.js";
import type { Batch } from "../../columns/vector.js";
import type { ColumnTypes } from "../../operators/memory/spill-file.js";
import type { MemoryPool, TaskMemory } from "../../operators/memory/task-memory.js";
import type { TaskMetrics } from "../../records/metrics.js";
import { blockKey, type BlockSlot, type BlockUpdate } from "./blocks.js";
import { lendEach, ownForCache, type BorrowedBatches, type OwnedBatch } from "../../operators/memory/borrowed.js";
import { sumOf } from "../../values/sum.js";

export interface MemoryLimits {
  /** The memory that the cache and the running task share. */
  readonly totalBytes: number;
  /** The part of `totalBytes` that a task cannot take from the cache. */
  readonly protectedBytes: number;
}

/** A cached partition in an executor's memory. */
export interface HeldBlock {
  readonly slot: BlockSlot;
  readonly batches: readonly OwnedBatch[];
  readonly bytes: number;
}

/** A block on its way to disk. It appears under its own name only when it is whole. */
class DiskBlock {
  private readonly draft: string;
  private bytes = 0;

  constructor(private readonly path: string) {
    this.draft = `${path}-${randomUUID()}`;
    fileSystem.makeFolders(dirname(path));
    fileSystem.write(this.draft, "");
  }

  add(batches: readonly Batch[]): this {
    for (const block of batches.map(encodeBlock)) {
      fileSystem.append(this.draft, block);
      this.bytes += block.length;
    }
    return this;
  }

  finish(): number {
    fileSystem.rename(this.draft, this.path);
    return this.bytes;
  }
}

type DiskReadCounter = Pick<TaskMetrics, "cachedBytesReadFromDisk">;

function* readFromDisk(path: string, size: number, columns: ColumnTypes, metrics: DiskReadCounter): Iterable<Batch> {
  for (const block of blocksIn(path, 0, size)) {
    metrics.cachedBytesReadFromDisk += block.length;
    yield decodeBlock(block, columns);
  }
}

export class BlockStore implements MemoryPool {
  readonly totalBytes: number;
  /** What has changed since the last task reported. */
  readonly updates: BlockUpdate[] = [];
  /** The blocks in memory, least recently used first. */
  private readonly inMemory = new Map<string, HeldBlock>();
  private readonly unpersisted = new Set<number>();
  private usedBytes = 0;

  /** The `inherited` blocks are those of the thread that this executor had before. */
  constructor(
    private readonly limits: MemoryLimits,
    inherited: readonly HeldBlock[] = [],
  ) {
    this.totalBytes = limits.totalBytes;
    for (const block of inherited) {
      this.inMemory.set(blockKey(block.slot), block);
      this.usedBytes += block.bytes;
    }
  }

  get heldBlocks(): HeldBlock[] {
    return [...this.inMemory.values()];
  }

  grant(wanted: number): number {
    for (const key of this.inMemory.keys()) {
      if (this.usedBytes + wanted <= this.totalBytes || this.usedBytes <= this.limits.protectedBytes) break;
      this.evict(key);
    }
    return this.totalBytes - this.usedBytes;
  }

  /** The block if it is in memory, where it then counts as the most recently used. */
  held(key: string): readonly OwnedBatch[] | undefined {
    const block = this.inMemory.get(key);
    if (!block) return undefined;
    this.inMemory.delete(key);
    this.inMemory.set(key, block);
    return block.batches;
  }

  /** The block, from memory or from disk, or undefined if it has to be computed. */
  read(slot: BlockSlot, columns: ColumnTypes, metrics: DiskReadCounter): Iterable<Batch> | undefined {
    const held = this.held(blockKey(slot));
    if (held) return held;
    const file = fileSystem.statusIfAny(slot.diskPath);
    return file && readFromDisk(slot.diskPath, file.size, columns, metrics);
  }

  /**
   * Stores a partition, and then passes it on. One that fits neither in memory nor, by its level, on disk only passes
   * through.
   */
  async *fill(
    slot: BlockSlot,
    source: BorrowedBatches,
    columns: ColumnTypes,
    memory: TaskMemory,
    metrics: TaskMetrics,
  ): BorrowedBatches {
    const { level, storedId, partition } = slot;
    if (this.unpersisted.has(storedId)) return yield* source;
    const contents = { rows: 0, plainBytes: 0 };
    const batches: OwnedBatch[] = [];
    let fitsInMemory = level.useMemory;
    // The block's memory counts from its first batch on, and is given back if the whole does not fit. Spark calls it
    // unroll memory.
    let unrollBytes = 0;
    let disk = level.useDisk && !fitsInMemory ? new DiskBlock(slot.diskPath) : undefined;
    try {
      for await (const borrowed of source) {
        const batch = ownForCache(borrowed);
        const size = batchBytes(batch);
        contents.rows += batch.length;
        contents.plainBytes += sparkColumnBytes(batch);
        batches.push(batch);
        fitsInMemory &&= this.evictToFit(size + memory.heldBytes, storedId);
        if (fitsInMemory) {
          this.usedBytes += size;
          unrollBytes += size;
          continue;
        }
        this.usedBytes -= unrollBytes;
        unrollBytes = 0;
        if (level.useDisk) {
          disk ??= new DiskBlock(slot.diskPath);
          disk.add(batches.splice(0));
        } else {
          yield* lendEach(batches.splice(0));
        }
      }
      const bytes = disk?.finish() ?? unrollBytes;
      let place: BlockUpdate["place"] = disk ? "disk" : "nowhere";
      if (fitsInMemory) {
        place = "memory";
        this.inMemory.set(blockKey(slot), { slot, batches, bytes });
        unrollBytes = 0;
      }
      metrics.bytesCached += bytes;
      this.updates.push({ storedId, partition, contents, place, bytes });
    } finally {
      this.usedBytes -= unrollBytes;
      if (this.unpersisted.has(storedId)) this.unpersist(storedId);
    }
    // Reading back what this task has just written does not count as a read of the cache.
    const stored = disk ? this.read(slot, columns, { cachedBytesReadFromDisk: 0 }) : batches;
    yield* lendEach(stored ?? []);
  }

  unpersist(storedId: number): void {
    this.unpersisted.add(storedId);
    for (const [key, { slot, bytes }] of this.inMemory) {
      if (slot.storedId !== storedId) continue;
      this.inMemory.delete(key);
      this.usedBytes -= bytes;
    }
  }

  /**
   * Frees `needed` bytes, or evicts nothing and returns false. As in Spark, a cache never evicts its own partitions. In
   * one that is larger than memory, each partition would otherwise push out another before that was ever read.
   */
  private evictToFit(needed: number, storedId: number): boolean {
    const others = [...this.inMemory].filter(([, { slot }]) => slot.storedId !== storedId);
    const evictableBytes = sumOf(others, ([, { bytes }]) => bytes);
    if (this.usedBytes - evictableBytes + needed > this.totalBytes) return false;
    for (const [key] of others) if (this.usedBytes + needed > this.totalBytes) this.evict(key);
    return true;
  }

  private evict(key: string): void {
    const block = this.inMemory.get(key);
    if (!block) return;
    const { storedId, partition, level, diskPath } = block.slot;
    const bytes = level.useDisk ? new DiskBlock(diskPath).add(block.batches).finish() : 0;
    this.inMemory.delete(key);
    this.usedBytes -= block.bytes;
    this.updates.push({ storedId, partition, place: level.useDisk ? "disk" : "nowhere", bytes });
  }
}
