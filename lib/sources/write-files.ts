import { basename, dirname, fileSystem, join } from "#platform";
import { hashPartitions } from "../columns/hashes.js";
import { briefly, lent } from "../columns/loan.js";
import { runsOfEqual } from "../columns/order.js";
import { sliceBatch } from "../columns/take.js";
import { valueReader, type Batch, type Vector } from "../columns/vector.js";
import type { Batches } from "../operators/operator.js";
import { currentTask } from "../operators/task-scope.js";
import type { FormatName, Options } from "../plan/query.js";
import { SparkError } from "../values/errors.js";
import { zeroPad } from "../values/format.js";
import type { Field } from "../values/types.js";
import type { FileEncoder } from "./format.js";
import { FORMATS } from "./formats.js";
import { folderTextOf } from "./path-times.js";
import { codeOf } from "./retries.js";
import { folderName } from "./partition-names.js";

/** A layout with its columns given as positions in the rows. */
export interface PlacedLayout {
  readonly partitionedBy: readonly number[];
  readonly bucketing?: {
    readonly count: number;
    readonly columns: readonly number[];
    readonly sortedBy: readonly number[];
  };
}

export interface WriteTarget extends PlacedLayout {
  readonly directory: string;
  readonly writeId: string;
  readonly format: FormatName;
  /** The columns as the user spelled them, which the optimizer is free to forget. */
  readonly fields: readonly Field[];
  readonly options: Options;
  readonly mostRowsPerFile: number;
}

export interface WriteCounters {
  bytesWritten: number;
  recordsWritten: number;
  filesWritten: number;
  recordsInLargestFile: number;
}

/**
 * The rows come sorted by folder and bucket. This cuts a batch where either changes, and names the start of each
 * piece's file.
 */
function* pieces(
  batch: Batch,
  stem: string,
  { fields, partitionedBy, bucketing, options }: WriteTarget,
): Iterable<{ stem: string; start: number; end: number }> {
  const { length, columns } = batch;
  const folders = partitionedBy.map((position) => columns[position]);
  const buckets =
    bucketing &&
    hashPartitions(
      bucketing.columns.map((position) => columns[position]),
      length,
      bucketing.count,
    );
  const keys: Vector[] = buckets ? [...folders, { type: "int", length, validity: null, values: buckets }] : folders;
  if (keys.length === 0) return yield { stem: `${stem}-`, start: 0, end: length };
  const { ends } = runsOfEqual(keys, length);
  const readers = folders.map(valueReader);
  const spellers = partitionedBy.map((position) => folderTextOf(fields[position].type, options.timezone));
  for (let start = 0; start < length; start = ends[start]) {
    const names = partitionedBy.map((position, index) =>
      folderName(fields[position].name, spellers[index](readers[index](start))),
    );
    yield {
      stem: join(...names, `${stem}${buckets ? `_${zeroPad(buckets[start], 5)}` : ""}.`),
      start,
      end: ends[start],
    };
  }
}

/**
 * The staging folder is never made again: if a commit above has moved it away, that would fill the place that it must
 * return to.
 */
function createPartitionFolder(folder: string, staging: string): void {
  if (folder === staging || fileSystem.exists(folder)) return;
  createPartitionFolder(dirname(folder), staging);
  try {
    fileSystem.makeFolder(folder);
  } catch (error) {
    if (codeOf(error) === "ENAMETOOLONG")
      throw new SparkError(
        "INVALID_PARTITION_VALUE",
        `The folder name ${basename(folder).slice(0, 60)}... is too long for this disk. Partition by a column of shorter values.`,
      );
    // Another task may have made it first.
    if (codeOf(error) !== "EEXIST") throw error;
  }
}

/**
 * Writes one task's rows: a file for each folder and bucket that it has rows for, and another whenever one is full. A
 * task with no rows writes nothing, except that the first leaves an empty file to carry the schema of a table with no
 * folders or buckets. It gives a name for each folder and bucket that it wrote to.
 */
export async function writePartition(
  batches: Batches,
  partitionId: number,
  target: WriteTarget,
  counters: WriteCounters,
): Promise<string[]> {
  const format = FORMATS[target.format];
  const inFiles = <T>(items: readonly T[]): T[] =>
    items.filter((_, position) => !target.partitionedBy.includes(position));
  const newEncoder = await format.encoderFor(inFiles(target.fields), target.options);
  const taskStem = `part-${zeroPad(partitionId, 5)}-${target.writeId}`;
  if (currentTask().attemptNumber > 0) {
    const leftovers = fileSystem.listTree(target.directory).filter((path) => basename(path).startsWith(taskStem));
    for (const path of leftovers) fileSystem.removeFile(join(target.directory, path));
  }
  const fileCounts = new Map<string, number>();
  let file: { readonly stem: string; readonly encoder: FileEncoder; rows: number } | undefined;

  function open(stem: string): NonNullable<typeof file> {
    file?.encoder.finish();
    const number = fileCounts.get(stem) ?? 0;
    const path = join(target.directory, `${stem}c${zeroPad(number, 3)}${format.extension(target.options)}`);
    fileCounts.set(stem, number + 1);
    createPartitionFolder(dirname(path), target.directory);
    counters.filesWritten++;
    const encoder = newEncoder((bytes) => {
      fileSystem.append(path, bytes);
      counters.bytesWritten += bytes.length;
    });
    return { stem, encoder, rows: 0 };
  }

  if (partitionId === 0 && target.partitionedBy.length === 0 && !target.bucketing) file = open(`${taskStem}-`);
  for await (const batch of batches) {
    const data = { length: batch.length, columns: inFiles(batch.columns) };
    for (const { stem, start, end } of briefly(() => [...pieces(batch, taskStem, target)])) {
      for (let row = start; row < end;) {
        if (file?.stem !== stem || file.rows === target.mostRowsPerFile) file = open(stem);
        const count = Math.min(end - row, target.mostRowsPerFile - file.rows);
        for (const piece of lent(() => sliceBatch(data, row, row + count))) file.encoder.write(piece);
        row += count;
        file.rows += count;
        counters.recordsInLargestFile = Math.max(counters.recordsInLargestFile, file.rows);
      }
    }
    counters.recordsWritten += batch.length;
  }
  file?.encoder.finish();
  return [...fileCounts.keys()].map((stem) => stem.replace(taskStem, ""));
}
