// Writes one map task's two files (files.ts). Blocks arrive in any order and wait in memory, by partition. A spill
// writes them to a file of the same layout. The data file then gets, for each partition in turn, its bytes from each
// spill and from memory.

import { dirname, fileSystem } from "#platform";
import { readRange } from "../../columns/block-file.js";
import { blockRows } from "../../columns/block.js";
import { MOST_JOINED_BYTES } from "../../columns/capacity.js";
import type { Batch } from "../../columns/vector.js";
import { OutgoingBlocks, writeJoined, type AddressedBlock } from "../../operators/memory/block-buffers.js";
import type { Reservation, TaskMemory } from "../../operators/memory/task-memory.js";
import type { TaskMetrics } from "../../records/metrics.js";
import { dataPath, indexPath } from "./files.js";
import { type MapOutput } from "./map-output.js";
import { type FileWriter } from "../../platform/contract.js";

interface Spill {
  readonly path: string;
  /** Where each partition starts in the file, and then where the last one ends. */
  readonly offsets: readonly number[];
}

export class MapOutputWriter {
  private readonly buffer: OutgoingBlocks;
  private readonly reservation: Reservation;
  private readonly spills: Spill[] = [];
  private readonly rowsPerPartition: number[];

  constructor(partitionCount: number, memory: TaskMemory) {
    this.buffer = new OutgoingBlocks(partitionCount);
    this.rowsPerPartition = new Array<number>(partitionCount).fill(0);
    this.reservation = memory.reserve(() => {
      const path = memory.newSpillPath();
      memory.counters.diskBytesSpilled += this.buffer.bytes;
      this.spills.push({ path, offsets: this.writeFile(path, []) });
    });
  }

  /** Row `i` goes to the partition `partitions[i]`. */
  addRows(batch: Batch, partitions: Int32Array): void {
    this.add(this.buffer.encode(batch, partitions));
  }

  add(blocks: readonly AddressedBlock[]): void {
    for (const [partition, block] of blocks) {
      this.buffer.add(partition, block);
      this.rowsPerPartition[partition] += blockRows(block);
    }
    this.reservation.resize(this.buffer.bytes);
  }

  /** Writes the data file and the index file. Tasks take turns among the `pathPrefixes`. */
  finish(
    pathPrefixes: readonly string[],
    task: number,
    metrics: TaskMetrics,
  ): Pick<MapOutput, "path" | "bytesPerPartition" | "rowsPerPartition" | "records"> {
    const path = `${pathPrefixes[task % pathPrefixes.length]}-${task}`;
    fileSystem.makeFolders(dirname(path));
    const offsets = this.writeFile(dataPath(path), this.spills);
    fileSystem.write(indexPath(path), Float64Array.from(offsets));
    this.reservation.release();
    metrics.shuffleBytesWritten = offsets[offsets.length - 1];
    const bytesPerPartition = offsets.slice(1).map((end, partition) => end - offsets[partition]);
    return { path, bytesPerPartition, rowsPerPartition: this.rowsPerPartition, records: metrics.shuffleRecordsWritten };
  }

  /** Writes the `spills` and the buffer in partition order, and empties the buffer. Returns the file's offsets. */
  private writeFile(path: string, spills: readonly Spill[]): number[] {
    const offsets = [0];
    const file = new BufferedFile(path);
    try {
      for (let partition = 0; partition < this.buffer.partitionCount; partition++) {
        for (const spill of spills) copyPartition(spill, partition, file);
        for (const block of this.buffer.blocksOf(partition)) file.write(block);
        offsets.push(file.size);
      }
      file.flush();
    } finally {
      file.close();
    }
    this.buffer.release();
    return offsets;
  }
}

function copyPartition({ path, offsets }: Spill, partition: number, file: BufferedFile): void {
  const end = offsets[partition + 1];
  for (let position = offsets[partition]; position < end; position += MOST_JOINED_BYTES)
    file.write(readRange(path, position, Math.min(MOST_JOINED_BYTES, end - position)));
}

const WRITE_BYTES = 1 << 18;

/** Gathers small blocks into larger writes, because a system call for each block would cost more than the copy. */
class BufferedFile {
  size = 0;
  private readonly file: FileWriter;
  private pending: Uint8Array[] = [];
  private pendingBytes = 0;

  constructor(path: string) {
    this.file = fileSystem.create(path);
  }

  /** The bytes must stay valid until the next `flush`. */
  write(bytes: Uint8Array): void {
    this.size += bytes.length;
    this.pending.push(bytes);
    this.pendingBytes += bytes.length;
    if (this.pendingBytes >= WRITE_BYTES) this.flush();
  }

  flush(): void {
    writeJoined(this.pending, (bytes) => this.file.write(bytes));
    this.pending = [];
    this.pendingBytes = 0;
  }

  close(): void {
    this.file.close();
  }
}
