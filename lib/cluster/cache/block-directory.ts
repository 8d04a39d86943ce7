import type { Partition } from "../task.js";
import { blockKey, type BlockId, type BlockSlot, type BlockUpdate } from "./blocks.js";

export interface BlockRecord extends BlockUpdate {
  readonly executor: number;
}

/** The driver's record of which executor has which block. */
export class BlockDirectory {
  private readonly records = new Map<number, Map<number, BlockRecord>>();
  /** The blocks that running tasks are computing, and on which executor. */
  private readonly claims = new Map<string, number>();

  track(storedId: number): void {
    this.records.set(storedId, new Map());
  }

  isTracked(storedId: number): boolean {
    return this.records.has(storedId);
  }

  forget(storedId: number): void {
    this.records.delete(storedId);
  }

  /** A record for each partition of a cache that has ever been computed, even if it has since been evicted. */
  blocksOf(storedId: number): BlockRecord[] {
    return [...(this.records.get(storedId)?.values() ?? [])].sort((a, b) => a.partition - b.partition);
  }

  find({ storedId, partition }: BlockId): BlockRecord | undefined {
    const record = this.records.get(storedId)?.get(partition);
    return record?.place === "nowhere" ? undefined : record;
  }

  update(executor: number, updates: readonly BlockUpdate[]): void {
    for (const update of updates) {
      const records = this.records.get(update.storedId);
      records?.set(update.partition, { ...records.get(update.partition), ...update, executor });
    }
  }

  loseExecutor(executor: number): void {
    const lost = [...this.records.keys()]
      .flatMap((id) => this.blocksOf(id))
      .filter((block) => block.executor === executor && block.place === "memory");
    this.update(
      executor,
      lost.map((block) => ({ ...block, place: "nowhere", bytes: 0 })),
    );
  }

  /** The blocks that a task will read or compute. */
  neededBy(partition: Partition): BlockSlot[] {
    if (partition.kind === "parts") return partition.parts.flatMap((part) => this.neededBy(part.partition));
    if (partition.kind === "join") return partition.sides.flat().flatMap((side) => this.neededBy(side));
    if (partition.kind !== "stored") return [];
    const { slot, lineage } = partition;
    return lineage && !this.find(slot) ? [slot, ...this.neededBy(lineage)] : [slot];
  }

  /**
   * The executor that a task should wait for: the one that is computing a block which the task needs, or else the one
   * that holds all the task's blocks that are in memory.
   */
  homeOf(partition: Partition): number | undefined {
    const slots = this.neededBy(partition);
    const [computing] = slots.flatMap((slot) => this.claims.get(blockKey(slot)) ?? []);
    const held = slots.flatMap((slot) => this.find(slot) ?? []).filter(({ place }) => place === "memory");
    return computing ?? (held.every(({ executor }) => executor === held[0].executor) ? held[0]?.executor : undefined);
  }

  /** Keeps other tasks from computing the same blocks on another executor. Gives the function that ends the claim. */
  claim(partition: Partition, executor: number): () => void {
    const keys = this.neededBy(partition)
      .filter((slot) => !this.find(slot) && !this.claims.has(blockKey(slot)))
      .map(blockKey);
    for (const key of keys) this.claims.set(key, executor);
    return () => keys.forEach((key) => this.claims.delete(key));
  }
}
