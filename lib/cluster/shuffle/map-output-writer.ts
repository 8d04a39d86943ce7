import { closeSync, openSync, rmSync, writeFileSync } from "node:fs";
import type { MapOutput } from "../../plan/physical.js";
import type { TaskMetrics } from "../metrics.js";
import { dataPath, indexPath, readExactly } from "./files.js";

interface Spill {
  readonly path: string;
  readonly file: number;
  offsets: number[];
}

/** Takes blocks in any order and files them by partition. Past `bufferBytes` it spills, and merges at the end. */
export class MapOutputWriter {
  private readonly blocks: Uint8Array[][];
  private readonly spills: Spill[] = [];
  private buffered = 0;

  constructor(
    private readonly path: string,
    partitionCount: number,
    private readonly bufferBytes: number,
    private readonly metrics: TaskMetrics,
  ) {
    this.blocks = Array.from({ length: partitionCount }, () => []);
  }

  add(partition: number, block: Uint8Array): void {
    this.blocks[partition].push(block);
    this.buffered += block.length;
    if (this.buffered < this.bufferBytes) return;
    const path = `${this.path}.spill-${this.spills.length}`;
    const spill: Spill = { path, file: openSync(path, "w+"), offsets: [] };
    this.spills.push(spill);
    this.metrics.diskBytesSpilled += this.buffered;
    spill.offsets = this.drainTo(spill.file, []);
  }

  finish(): MapOutput {
    const data = openSync(dataPath(this.path), "w");
    try {
      const offsets = this.drainTo(data, this.spills);
      writeFileSync(indexPath(this.path), Float64Array.from(offsets));
      this.metrics.shuffleBytesWritten += offsets[this.blocks.length];
      return {
        path: this.path,
        records: this.metrics.shuffleRecordsWritten,
        bytesPerPartition: offsets.slice(1).map((end, partition) => end - offsets[partition]),
      };
    } finally {
      closeSync(data);
    }
  }

  removeSpills(): void {
    for (const { file, path } of this.spills.splice(0)) {
      closeSync(file);
      rmSync(path);
    }
  }

  /** Gives the offset at which each partition starts, and then the end of the last. */
  private drainTo(file: number, earlier: readonly Spill[]): number[] {
    const offsets = [0];
    this.blocks.forEach((blocks, partition) => {
      let size = offsets[partition];
      const write = (bytes: Uint8Array): void => {
        writeFileSync(file, bytes);
        size += bytes.length;
      };
      for (const spill of earlier) {
        const [start, end] = spill.offsets.slice(partition, partition + 2);
        write(readExactly(spill.file, start, end - start));
      }
      blocks.splice(0).forEach(write);
      offsets.push(size);
    });
    this.buffered = 0;
    return offsets;
  }
}
