import { closeSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { joinedArrays } from "../../columns/arrays.js";
import { readRange } from "../../columns/block-file.js";
import { MOST_JOINED_BYTES } from "../../columns/capacity.js";
import { briefly, Loan } from "../../columns/loan.js";
import type { Holding, TaskMemory } from "../../operators/memory/task-memory.js";
import type { MapOutput } from "../../plan/physical.js";
import type { TaskMetrics } from "../../records/metrics.js";
import { dataPath, indexPath } from "./files.js";

/** A call to the system for each small block would cost more than gathering them. */
const WRITE_BYTES = 1 << 18;

interface Spill {
  readonly path: string;
  readonly offsets: readonly number[];
}

/** Takes blocks in any order and files them by partition. It spills when memory runs short, and merges at the end. */
export class MapOutputWriter {
  /** It ends whenever the blocks so far have been written. */
  readonly loan = new Loan();
  private readonly blocks: Uint8Array[][];
  private readonly spills: Spill[] = [];
  private readonly holding: Holding;
  private buffered = 0;

  constructor(partitionCount: number, memory: TaskMemory) {
    this.blocks = Array.from({ length: partitionCount }, () => []);
    this.holding = memory.holding(() => {
      const path = memory.newSpillPath();
      memory.counters.diskBytesSpilled += this.buffered;
      this.spills.push({ path, offsets: this.drainTo(path, []) });
    });
  }

  /** Each block comes with its partition. */
  add(blocks: readonly (readonly [number, Uint8Array])[]): void {
    for (const [partition, block] of blocks) {
      this.blocks[partition].push(block);
      this.buffered += block.length;
    }
    this.holding.set(this.buffered);
  }

  /** Writes the data file and the index file. Tasks take turns among the `pathPrefixes`. */
  finish(
    pathPrefixes: readonly string[],
    task: number,
    metrics: TaskMetrics,
  ): Pick<MapOutput, "path" | "bytesPerPartition" | "records"> {
    const mapOutput = `${pathPrefixes[task % pathPrefixes.length]}-${task}`;
    mkdirSync(dirname(mapOutput), { recursive: true });
    const offsets = this.drainTo(dataPath(mapOutput), this.spills);
    writeFileSync(indexPath(mapOutput), Float64Array.from(offsets));
    this.holding.set(0);
    metrics.shuffleBytesWritten = offsets[offsets.length - 1];
    const bytesPerPartition = offsets.slice(1).map((end, partition) => end - offsets[partition]);
    return { path: mapOutput, bytesPerPartition, records: metrics.shuffleRecordsWritten };
  }

  /** Gives the offset at which each partition starts, and then the end of the last. */
  private drainTo(path: string, earlier: readonly Spill[]): number[] {
    const offsets = [0];
    const file = openSync(path, "w");
    let [waiting, waitingBytes]: [Uint8Array[], number] = [[], 0];
    const flush = (): void => {
      briefly(() => writeFileSync(file, joinedArrays(Uint8Array, waiting)));
      [waiting, waitingBytes] = [[], 0];
    };
    try {
      this.blocks.forEach((blocks, partition) => {
        let size = offsets[partition];
        const write = (bytes: Uint8Array): void => {
          size += bytes.length;
          waiting.push(bytes);
          if ((waitingBytes += bytes.length) >= WRITE_BYTES) flush();
        };
        for (const spill of earlier) {
          const [start, end] = spill.offsets.slice(partition, partition + 2);
          for (let at = start; at < end; at += MOST_JOINED_BYTES)
            write(readRange(spill.path, at, Math.min(MOST_JOINED_BYTES, end - at)));
        }
        blocks.splice(0).forEach(write);
        offsets.push(size);
      });
      flush();
    } finally {
      closeSync(file);
    }
    this.buffered = 0;
    this.loan.end();
    return offsets;
  }
}
