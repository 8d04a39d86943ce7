import { appendFileSync } from "node:fs";
import { join } from "node:path";
import type { Batches } from "../operators/operator.js";
import type { Options } from "../plan/query.js";
import { zeroPad } from "../values/format.js";
import { csvOptions } from "./csv/options.js";
import { csvFormatter } from "./csv/write.js";

export interface WriteTarget {
  readonly directory: string;
  readonly writeId: string;
  /** The columns as the user spelled them, which the optimizer is free to forget. */
  readonly names: readonly string[];
  readonly options: Options;
}

export interface WriteCounters {
  bytesWritten: number;
  recordsWritten: number;
  filesWritten: number;
}

/** Writes one partition as one file. An empty partition writes none, unless it is the first. */
export async function writePartition(
  batches: Batches,
  partitionId: number,
  target: WriteTarget,
  counters: WriteCounters,
): Promise<void> {
  const formatter = csvFormatter(csvOptions(target.options, "write"));
  const path = join(target.directory, `part-${zeroPad(partitionId, 5)}-${target.writeId}-c000.csv`);
  let started = false;
  const append = (lines: string): void => {
    const bytes = Buffer.from(started ? lines : formatter.header(target.names) + lines);
    appendFileSync(path, bytes);
    counters.bytesWritten += bytes.length;
    if (!started) counters.filesWritten++;
    started = true;
  };
  if (partitionId === 0) append("");
  for await (const batch of batches) {
    append(formatter.lines(batch));
    counters.recordsWritten += batch.length;
  }
}
