import { basename } from "#platform";
import type { DataFile } from "../plan/logical.js";
import { MAX_PARTITIONS, type Settings } from "../plan/settings.js";
import { SparkError } from "../values/errors.js";
import { sumOf } from "../values/sum.js";

/** A half-open byte range of a file. */
export interface FileSplit {
  readonly path: string;
  readonly start: number;
  readonly end: number;
  readonly partitionValues?: DataFile["partitionValues"];
}

/** Small inputs are cut finer than `maxPartitionBytes`, so that every core gets a share. */
function splitSize(files: readonly DataFile[], settings: Settings): number {
  const openCost = settings["spark.sql.files.openCostInBytes"];
  const total = sumOf(files, ({ bytes }) => bytes + openCost);
  const perCore = Math.floor(total / settings["spark.sql.files.minPartitionNum"]);
  return Math.max(1, Math.min(settings["spark.sql.files.maxPartitionBytes"], Math.max(openCost, perCore)));
}

/** Spark's rule for turning files into partitions: cut the large files, then pack the pieces, largest first. */
export function packFiles(
  allFiles: readonly DataFile[],
  isSplittable: (path: string) => boolean,
  settings: Settings,
  isWanted: (file: DataFile) => boolean,
): FileSplit[][] {
  const files = allFiles.filter(({ bytes }) => bytes > 0);
  const size = splitSize(files, settings);
  const count = sumOf(files, (file) => (isWanted(file) && isSplittable(file.path) ? file.bytes / size : 0));
  if (count > MAX_PARTITIONS)
    throw new SparkError(
      "TOO_MANY_PARTITIONS",
      `Splits of ${size} bytes would make ${Math.ceil(count)} partitions, and ${MAX_PARTITIONS} is the most. Raise spark.sql.files.maxPartitionBytes.`,
    );
  const splits = files.filter(isWanted).flatMap(({ path, bytes, partitionValues }) => {
    const step = isSplittable(path) ? size : bytes;
    return Array.from({ length: Math.ceil(bytes / step) }, (_, index) => ({
      path,
      partitionValues,
      start: index * step,
      end: Math.min(bytes, (index + 1) * step),
    }));
  });
  const lengthOf = ({ start, end }: FileSplit): number => end - start;
  const partitions: FileSplit[][] = [];
  let filled = Infinity;
  for (const split of splits.sort((a, b) => lengthOf(b) - lengthOf(a))) {
    if (filled + lengthOf(split) > size) {
      partitions.push([]);
      filled = 0;
    }
    partitions[partitions.length - 1].push(split);
    filled += lengthOf(split) + settings["spark.sql.files.openCostInBytes"];
  }
  return partitions;
}

export function bucketOf(path: string): number {
  const digits = /_(\d+)(?:\..*)?$/.exec(basename(path))?.[1];
  if (digits !== undefined) return Number(digits);
  throw new SparkError(
    "INVALID_BUCKET_FILE",
    `${path} is in a bucketed table, but its name has no bucket number. Move it out.`,
  );
}

/** A bucketed scan has one partition for each bucket, with all of that bucket's files, whatever their size. */
export function filesByBucket(files: readonly DataFile[], count: number): FileSplit[][] {
  const buckets = Array.from({ length: count }, (): FileSplit[] => []);
  for (const { path, bytes, partitionValues } of files)
    buckets[bucketOf(path) % count].push({ path, start: 0, end: bytes, partitionValues });
  return buckets;
}
