import type { StorageLevel } from "../../plan/stored-rows.js";

// A block is one partition of a cache or a checkpoint.

export interface BlockId {
  readonly storedId: number;
  readonly partition: number;
}

/** Where a block may be kept. */
export interface BlockSlot extends BlockId {
  readonly level: StorageLevel;
  readonly diskPath: string;
}

/** An executor's report of a block that it has computed or evicted. */
export interface BlockUpdate extends BlockId {
  readonly place: "memory" | "disk" | "nowhere";
  readonly bytes: number;
  /** Present when the block has just been computed. `plainBytes` is the size that Spark's planner would give it. */
  readonly contents?: { readonly rows: number; readonly plainBytes: number };
}

export const blockKey = ({ storedId, partition }: BlockId): string => `${storedId}-${partition}`;
