import { coresOf, type StageRecord } from "../../../records/job.js";
import { formatCount, formatSize, plural } from "../../units.js";
import { placesWith, workingStages } from "../places.js";
import { READINGS } from "../readings.js";
import type { JobRule, Remedy, Suspicion } from "../rule.js";
import { overheadOf } from "../stakes.js";
import { isFlood } from "./too-many-folders.js";

const MANY_FILES = 20;
const SMALL_BYTES = 2 ** 20;
/** In such numbers, somewhat larger files are a burden too. */
const VERY_MANY = { files: 100, smallBytes: 3 * 2 ** 20 };
/** A log is no miniature of a larger job, so there a few dozen files matter only if they are tiny. */
const TINY_BYTES = 64 * 2 ** 10;
const GOOD_BYTES = 128 * 2 ** 20;
/** The milliseconds that it may take to open a file in an object store, and to create and commit one. */
const TIME_A_FILE = { read: 100, written: 300 };

/** A table needs a file for each folder and bucket, however few its rows. Only files well beyond those are a waste. */
function isWasteful({ log }: StageRecord, files: number, bytes: number, places: number): boolean {
  const smallInFew = log ? TINY_BYTES : SMALL_BYTES;
  const smallBytes = files >= VERY_MANY.files ? VERY_MANY.smallBytes : smallInFew;
  return files >= MANY_FILES && bytes / files < smallBytes && files > 2 * places;
}

const sizesOf = (files: number, bytes: number): string =>
  `${plural(files, "file")} of ${formatSize(bytes / files)} on average`;

const coarserFolders = (places: number, bytes: number): string =>
  isFlood(places, bytes)
    ? " Even one file in each folder would be small, so partition by a column with fewer values."
    : "";

const BY_FOLDER: Omit<Remedy, "fix"> = {
  pyspark: `df.hint("rebalance", "folder_column").write.partitionBy("folder_column").parquet(path)`,
  sql: "INSERT OVERWRITE t SELECT /*+ REBALANCE(folder_column) */ * FROM source",
  ...READINGS.fileForEachFolder,
};

/** A `coalesce` would also cut the tasks of the work before the write. */
const fewerPartitions = (count: number): Omit<Remedy, "fix"> => ({
  pyspark: `df.repartition(${count}).write.parquet(path)`,
  sql: `INSERT OVERWRITE t SELECT /*+ REPARTITION(${count}) */ * FROM source`,
  ...READINGS.fileForEachTask,
});

const filesNeeded = (bytes: number, cores: number): number =>
  Math.max(Math.ceil(bytes / GOOD_BYTES), Math.min(cores || 1, MANY_FILES / 2));

/** The job read many more files than its data needs. */
export const smallFilesRead: JobRule = {
  name: "small-files",
  needs: ["plan", "counters"],
  explains: ["tiny-tasks"],
  inJob: (job) =>
    placesWith(workingStages(job), "source").flatMap(({ stage, operator, facts }): Suspicion[] => {
      const { files, bytes, places } = facts;
      // A limit may stop the scan after a few of its files.
      if (!isWasteful(stage, files, bytes, places) || stage.metrics.filesRead < MANY_FILES) return [];
      return [
        {
          evidence: `Stage ${stage.id} scanned ${sizesOf(files, bytes)}, from ${operator.detail}.`,
          fix: `Write the data again as fewer, larger files. Every reader pays for each file.${coarserFolders(places, bytes)}`,
          ...(places > 1 ? BY_FOLDER : fewerPartitions(filesNeeded(bytes, coresOf(job)))),
          ...READINGS.compaction,
          stage,
          operator,
          stake: overheadOf(job, stage, files - places, TIME_A_FILE.read),
        },
      ];
    }),
};

/** The job wrote many more files than its data needs. Their readers pay for that, whatever else slowed the stage. */
export const smallFilesWritten: JobRule = {
  name: "small-files",
  needs: ["counters"],
  standsAlone: true,
  inJob: (job) =>
    job.stages.flatMap((stage): Suspicion[] => {
      const { id, metrics, placesWritten: places = NaN } = stage;
      const { filesWritten: files, bytesWritten: bytes } = metrics;
      if (!isWasteful(stage, files, bytes, places)) return [];
      const count = filesNeeded(bytes, coresOf(job));
      const byFolder = `Every task writes to many of the ${formatCount(places)} folders or buckets. Repartition by their columns first, or use the rebalance hint if one folder has most of the rows.${coarserFolders(places, bytes)}`;
      const byCount = `Each partition becomes a file. Use repartition(${count}) just before the write, and check maxRecordsPerFile.`;
      return [
        {
          evidence: `Stage ${id} wrote ${sizesOf(files, bytes)}.`,
          ...(places > 1 ? { fix: byFolder, ...BY_FOLDER } : { fix: byCount, ...fewerPartitions(count) }),
          stage,
          stake: overheadOf(job, stage, files - places, TIME_A_FILE.written),
        },
      ];
    }),
};
