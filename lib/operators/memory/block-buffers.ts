// Holders of serialized rows (columns/block.ts), one for each side of a shuffle.

import { joinedArrays } from "../../columns/arrays.js";
import { blockRows, decodeBlock, decodeBlocks, encodePartitions } from "../../columns/block.js";
import { MOST_JOINED_BYTES } from "../../columns/capacity.js";
import { briefly, during, Loan } from "../../columns/loan.js";
import { BATCH_ROWS, type Batch } from "../../columns/vector.js";
import { lendEach, type BorrowedBatch } from "./borrowed.js";
import type { ColumnTypes } from "./spill-file.js";
import { produce } from "./streams.js";

/** A block, and the reduce partition that its rows go to. */
export type AddressedBlock = readonly [partition: number, block: Uint8Array];

/** The blocks that a map task has made and not yet written, by reduce partition. */
export class OutgoingBlocks {
  bytes = 0;
  private readonly blocks: Uint8Array[][];
  private readonly loan = new Loan();

  constructor(readonly partitionCount: number) {
    this.blocks = Array.from({ length: partitionCount }, () => []);
  }

  /** Serializes a batch into blocks that are valid until `release`. Row `i` goes to `partitions[i]`. */
  encode(batch: Batch, partitions: Int32Array): AddressedBlock[] {
    const encoded = during(this.loan, () => encodePartitions(batch, partitions, this.partitionCount));
    return encoded.map(({ partition, block }) => [partition, block]);
  }

  add(partition: number, block: Uint8Array): void {
    this.blocks[partition].push(block);
    this.bytes += block.length;
  }

  blocksOf(partition: number): readonly Uint8Array[] {
    return this.blocks[partition];
  }

  /** Frees the blocks. The holder is then empty, and can be used again. */
  release(): void {
    for (const blocks of this.blocks) blocks.length = 0;
    this.bytes = 0;
    this.loan.end();
  }
}

/** Calls `write` with the bytes of `blocks` end to end, in an array that is freed when it returns. */
export function writeJoined(blocks: readonly Uint8Array[], write: (bytes: Uint8Array) => void): void {
  briefly(() => write(joinedArrays(Uint8Array, blocks)));
}

/** Blocks that have a little more than a batch of rows together are not worth cutting in two. */
const MOST_JOINED_ROWS = 1.5 * BATCH_ROWS;

/** The blocks that a reduce task has read and not yet decoded. */
export class IncomingBlocks {
  rows = 0;
  bytes = 0;
  private readonly blocks: Uint8Array[] = [];
  private readonly loan = new Loan();

  constructor(private readonly columns: ColumnTypes) {}

  /** Holds the blocks that `read` gives, and returns them for counting. */
  add(read: () => readonly Uint8Array[]): readonly Uint8Array[] {
    const blocks = during(this.loan, read);
    for (const block of blocks) {
      this.blocks.push(block);
      this.rows += blockRows(block);
      this.bytes += block.length;
    }
    return blocks;
  }

  /** Decodes the blocks into as few batches as will do, and then frees them. */
  *drain(): Iterable<BorrowedBatch> {
    const { blocks, columns } = this;
    // An RDD's blocks have no columns to join, so each one is a batch.
    if (columns.length === 0) yield* lendEach(blocks.splice(0).map((block) => decodeBlock(block.slice(), columns)));
    while (blocks.length > 0) {
      const group = blocks.splice(0, this.blocksInNextBatch());
      yield* produce(() => decodeBlocks(group, columns));
    }
    this.rows = 0;
    this.bytes = 0;
    this.loan.end();
  }

  /** How many blocks make about a batch of rows, or fewer rows if those are very wide. */
  private blocksInNextBatch(): number {
    let rows = 0;
    let bytes = 0;
    for (const [index, block] of this.blocks.entries()) {
      rows += blockRows(block);
      bytes += block.length;
      if (index > 0 && (rows > MOST_JOINED_ROWS || bytes > MOST_JOINED_BYTES)) return index;
    }
    return this.blocks.length;
  }
}
