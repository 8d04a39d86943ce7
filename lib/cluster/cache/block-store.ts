import { randomUUID } from "node:crypto";
import { appendFileSync, mkdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { decodeBlock, encodeBlock } from "../../columns/block.js";
import { blocksIn } from "../../columns/block-file.js";
import { forCaching } from "../../columns/keep.js";
import { batchBytes, sparkColumnBytes } from "../../columns/size.js";
import type { Batch } from "../../columns/vector.js";
import type { ColumnTypes } from "../../operators/memory/spill-file.js";
import type { MemoryPool, TaskMemory } from "../../operators/memory/task-memory.js";
import type { Batches } from "../../operators/operator.js";
import type { TaskMetrics } from "../../records/metrics.js";
import { blockKey, type BlockSlot, type BlockUpdate } from "./blocks.js";

export interface MemoryLimits {
  /** Shared by the cache and the running task. */
  readonly totalBytes: number;
  /** The part of that which a task cannot take from the cache. */
  readonly protectedBytes: number;
}

/** A cached partition in an executor's memory. */
export interface HeldBlock {
  readonly slot: BlockSlot;
  readonly batches: readonly Batch[];
  readonly bytes: number;
}

/** A block on its way to disk. It appears under its own name only when it is whole. */
class DiskBlock {
  private readonly draft: string;
  private bytes = 0;

  constructor(private readonly path: string) {
    this.draft = `${path}-${randomUUID()}`;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(this.draft, "");
  }

  add(batches: readonly Batch[]): this {
    for (const block of batches.map(encodeBlock)) {
      appendFileSync(this.draft, block);
      this.bytes += block.length;
    }
    return this;
  }

  finish(): number {
    renameSync(this.draft, this.path);
    return this.bytes;
  }
}

/** The cached partitions that one executor holds. They share its memory with the running task, and are evicted least recently used first. */
export class BlockStore implements MemoryPool {
  readonly totalBytes: number;
  /** What has changed since the last task reported. */
  readonly updates: BlockUpdate[] = [];
  /** Least recently used first. */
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

  held(key: string): readonly Batch[] | undefined {
    const block = this.inMemory.get(key);
    if (block && this.inMemory.delete(key)) this.inMemory.set(key, block);
    return block?.batches;
  }

  /** The block, from memory or from disk, or undefined if it has to be computed. */
  read(
    slot: BlockSlot,
    columns: ColumnTypes,
    metrics: Pick<TaskMetrics, "cachedBytesReadFromDisk">,
  ): Iterable<Batch> | undefined {
    const held = this.held(blockKey(slot));
    const size = held ? undefined : statSync(slot.diskPath, { throwIfNoEntry: false })?.size;
    if (size === undefined) return held;
    return (function* () {
      for (const block of blocksIn(slot.diskPath, 0, size, 8)) {
        metrics.cachedBytesReadFromDisk += block.length;
        yield decodeBlock(block, columns);
      }
    })();
  }

  /** Keeps a partition, and then hands it on. One that fits neither in memory nor, by its level, on disk only passes through. */
  async *fill(
    slot: BlockSlot,
    source: Batches,
    columns: ColumnTypes,
    memory: TaskMemory,
    metrics: TaskMetrics,
  ): Batches {
    const { level, storedId, partition } = slot;
    if (this.unpersisted.has(storedId)) return yield* source;
    const contents = { rows: 0, plainBytes: 0 };
    const batches: Batch[] = [];
    let [bytes, fits] = [0, level.useMemory];
    let disk = level.useDisk && !fits ? new DiskBlock(slot.diskPath) : undefined;
    try {
      for await (const given of source) {
        const batch = forCaching(given);
        const size = batchBytes(batch);
        contents.rows += batch.length;
        contents.plainBytes += sparkColumnBytes(batch);
        batches.push(batch);
        fits &&= this.makeRoom(size + memory.heldBytes, storedId);
        // Its memory counts from the first batch on, and is given back if the whole does not fit.
        this.usedBytes += fits ? size : -bytes;
        bytes = fits ? bytes + size : 0;
        if (fits) continue;
        if (level.useDisk) (disk ??= new DiskBlock(slot.diskPath)).add(batches.splice(0));
        else yield* batches.splice(0);
      }
      if (fits) this.inMemory.set(blockKey(slot), { slot, batches, bytes });
      const keptBytes = disk?.finish() ?? bytes;
      metrics.bytesCached += keptBytes;
      this.updates.push({
        storedId,
        partition,
        contents,
        place: fits ? "memory" : disk ? "disk" : "nowhere",
        bytes: keptBytes,
      });
      bytes = 0;
    } finally {
      this.usedBytes -= bytes;
      if (this.unpersisted.has(storedId)) this.unpersist(storedId);
    }
    yield* disk ? (this.read(slot, columns, { cachedBytesReadFromDisk: 0 }) ?? []) : batches;
  }

  unpersist(storedId: number): void {
    this.unpersisted.add(storedId);
    for (const [key, { slot, bytes }] of this.inMemory)
      if (slot.storedId === storedId && this.inMemory.delete(key)) this.usedBytes -= bytes;
  }

  /** As in Spark, a cache never evicts its own partitions: one larger than memory would otherwise chase its own tail. */
  private makeRoom(needed: number, storedId: number): boolean {
    const others = [...this.inMemory].filter(([, { slot }]) => slot.storedId !== storedId);
    if (this.usedBytes - others.reduce((sum, [, { bytes }]) => sum + bytes, 0) + needed > this.totalBytes) return false;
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
