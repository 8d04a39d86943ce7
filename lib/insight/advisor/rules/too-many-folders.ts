import { formatCount, formatSize, plural } from "../../units.js";
import { placesWith, workingStages } from "../places.js";
import { READINGS } from "../readings.js";
import type { JobRule, Remedy, Suspicion } from "../rule.js";
import { overheadOf } from "../stakes.js";

const MANY_FOLDERS = 200;
const SMALL_BYTES = 2 ** 20;
/** The milliseconds that it may take to make or to list a folder in an object store, and to open its file. */
const TIME_A_FOLDER = 200;

/** Whether a table has so many folders that even one file in each would be small. */
export const isFlood = (places: number, bytes: number): boolean =>
  places >= MANY_FOLDERS && bytes / places < SMALL_BYTES;

const REMEDY: Remedy = {
  fix: "Partition the table by a column with fewer values, such as a month in place of a day, or by none, and sort within the files by the finer column. With buckets, use fewer.",
  pyspark: `df.repartition("month").sortWithinPartitions("month", "day").write.partitionBy("month").parquet(path)`,
  sql: "CREATE TABLE t USING parquet PARTITIONED BY (month) AS SELECT * FROM source DISTRIBUTE BY month SORT BY month, day",
  ...READINGS.coarserFolders,
};

/** With several files in each folder, the finding is `small-files`, whose fix then covers the folders too. */
const isOnlyFlood = (files: number, places: number, bytes: number): boolean =>
  isFlood(places, bytes) && files <= 2 * places;

const sizesOf = (places: number, bytes: number): string =>
  `${formatCount(places)} folders or buckets, with ${formatSize(bytes / places)} in each on average`;

/** A table is partitioned so finely that each folder holds next to nothing. */
export const tooManyFolders: JobRule = {
  name: "too-many-folders",
  needs: ["counters"],
  explains: ["tiny-tasks", "too-few-tasks"],
  inJob(job) {
    const written = job.stages.flatMap((stage): Suspicion[] => {
      const { id, metrics, placesWritten = NaN } = stage;
      if (!isOnlyFlood(metrics.filesWritten, placesWritten, metrics.bytesWritten)) return [];
      const evidence = `Stage ${id} wrote ${plural(metrics.recordsWritten, "row")} to ${sizesOf(placesWritten, metrics.bytesWritten)}.`;
      return [{ evidence, ...REMEDY, stage, stake: overheadOf(job, stage, placesWritten, TIME_A_FOLDER) }];
    });
    const read = placesWith(workingStages(job), "source").flatMap(({ stage, operator, facts }): Suspicion[] => {
      const { files, places, bytes } = facts;
      // A table's buckets are there for the sake of its joins, and a reader cannot change them.
      if (facts.buckets || !isOnlyFlood(files, places, bytes) || stage.metrics.filesRead < MANY_FOLDERS) return [];
      const evidence = `Stage ${stage.id} scanned ${sizesOf(places, bytes)}, from ${operator.detail}.`;
      return [{ evidence, ...REMEDY, stage, operator, stake: overheadOf(job, stage, places, TIME_A_FOLDER) }];
    });
    return [...read, ...written];
  },
};
