import type { DataFile } from "../plan/logical.js";
import type { Settings } from "../plan/settings.js";

/** A half-open byte range of a file. */
export interface FileSplit {
  readonly path: string;
  readonly start: number;
  readonly end: number;
}

/** Small inputs are cut finer than `maxPartitionBytes`, so that every core gets a share. */
function splitSize(files: readonly DataFile[], settings: Settings): number {
  const openCost = settings["spark.sql.files.openCostInBytes"];
  const total = files.reduce((sum, { bytes }) => sum + bytes + openCost, 0);
  const perCore = Math.floor(total / settings["spark.sql.files.minPartitionNum"]);
  return Math.max(1, Math.min(settings["spark.sql.files.maxPartitionBytes"], Math.max(openCost, perCore)));
}

/** Spark's rule for turning files into partitions: cut the large files, then pack the pieces, largest first. */
export function packFiles(
  allFiles: readonly DataFile[],
  isSplittable: (path: string) => boolean,
  settings: Settings,
): FileSplit[][] {
  const files = allFiles.filter(({ bytes }) => bytes > 0);
  const size = splitSize(files, settings);
  const splits = files.flatMap(({ path, bytes }) => {
    const step = isSplittable(path) ? size : bytes;
    return Array.from({ length: Math.ceil(bytes / step) }, (_, index) => ({
      path,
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
