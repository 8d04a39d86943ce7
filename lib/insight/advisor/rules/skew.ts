import { settingOf, type ApplicationRecord } from "../../../records/application.js";
import {
  coresOf,
  rowsInto,
  succeededTasks,
  type JobRecord,
  type StageRecord,
  type TaskRecord,
} from "../../../records/job.js";
import { spreadOf } from "../../statistics.js";
import { formatCount, formatDuration, formatShare, formatSize, plural } from "../../units.js";
import { inPython, inSql } from "../code.js";
import { consumerOf, placesIn, placesWith, shuffleReadBy, workingStages, type Place } from "../places.js";
import { READINGS } from "../readings.js";
import { FEW_ROWS, type JobRule, type Remedy, type Suspicion } from "../rule.js";
import { remedyForHotKey } from "../skew-remedies.js";
import { shareOf } from "../stakes.js";
import { deciderOf } from "../task-count.js";

/** How many times the usual task's input makes a task stand out. */
const SKEW_FACTOR = 2.5;
/** In a log, the large task must also have taken this many times as long as the usual one. */
const LEAST_SLOWNESS = 1.5;
/** A stage of one task has no others to compare with, so that task needs this many rows before a key is blamed. */
const ROWS_FOR_A_LONE_TASK = 50_000;

/** The task with the most input, against the median of the others that had any. */
interface Outlier {
  readonly task: TaskRecord;
  readonly most: number;
  readonly usual: number;
  readonly usualTime: number;
  readonly isByRows: boolean;
}

type Cause = Remedy & { readonly reason: string; readonly place?: Place };

const bytesInto = ({ metrics }: TaskRecord): number => metrics.bytesRead + metrics.shuffleTotalBytesRead;

function outlierBy(stage: StageRecord, isByRows: boolean): Outlier | undefined {
  const sizeOf = isByRows ? rowsInto : bytesInto;
  const [task, ...others] = succeededTasks(stage).sort((a, b) => sizeOf(b) - sizeOf(a));
  if (!task) return undefined;
  const busy = others.filter((other) => sizeOf(other) > 0);
  const most = sizeOf(task);
  const usual = spreadOf(busy.map(sizeOf)).median || 0;
  const usualTime = spreadOf(busy.map(({ metrics }) => metrics.executorRunTime)).median || 0;
  const isLarge = most >= (others.length > 0 ? FEW_ROWS : ROWS_FOR_A_LONE_TASK) && most >= SKEW_FACTOR * usual;
  const isSlow = !stage.log || task.metrics.executorRunTime >= LEAST_SLOWNESS * usualTime;
  return isLarge && isSlow ? { task, most, usual, usualTime, isByRows } : undefined;
}

/** A single key that makes up at least a third of the rows of the largest task. */
function sampledKey(job: JobRecord, readers: readonly Place[], { most }: Outlier): Cause | undefined {
  const keys = readers.flatMap((reader) => {
    const writer = shuffleReadBy(job, reader);
    return writer?.shuffle?.commonKeys?.map((key) => ({ ...key, reader, writer })) ?? [];
  });
  const [hottest] = keys.sort((a, b) => b.rows - a.rows);
  if (!hottest || hottest.rows < most / 3) return undefined;
  const { key, rows, reader, writer } = hottest;
  const share = formatShare(rows / writer.metrics.shuffleRecordsWritten);
  return {
    reason: `About ${share} of the shuffled rows have ${key} as their ${writer.shuffle?.keys.join(", ") || "key"}.`,
    place: consumerOf(reader) ?? reader,
    ...remedyForHotKey(job, reader, writer.shuffle, /^(null|undefined)$/i.test(key)),
  };
}

/** Adaptive execution fills one task up to its target size and gives the next the rest, however little that is. */
function isRemainderOfMerging({ cutting, tasks }: StageRecord, largestTask: TaskRecord): boolean {
  if (cutting?.by !== "adaptive" || tasks.length !== 2 || largestTask.partition !== 0) return false;
  const bytes = bytesInto(largestTask);
  return [cutting.leastBytes, cutting.mostBytes].some((target) => Math.abs(bytes - target) <= target / 4);
}

/**
 * Adaptive execution aims to give each core a task, and adds to a full one only a scrap at each end. So if it made one
 * task that is larger than that explains, nearly all of the rows were in one partition of the shuffle.
 */
function isOneHotPartition(
  job: JobRecord,
  { cutting }: StageRecord,
  task: TaskRecord,
  application?: ApplicationRecord,
): boolean {
  if (cutting?.by !== "adaptive" || !application) return false;
  const merging = (name: string): string | undefined =>
    settingOf(application, job, `spark.sql.adaptive.coalescePartitions.${name}`)?.toLowerCase();
  const aimsAtTwoTasks =
    coresOf(job) > 1 && merging("parallelismFirst") !== "false" && merging("minPartitionNum") !== "1";
  const bytes = bytesInto(task);
  const target = Math.min(cutting.mostBytes, aimsAtTwoTasks ? bytes / 2 : Infinity);
  return bytes > Math.max(target, cutting.leastBytes) + 2 * cutting.leastBytes;
}

/** With no sample, as in a log, the key's value is unknown. Of a join's two sides, the larger is taken to have it. */
function unsampledKey(
  job: JobRecord,
  readers: readonly Place[],
  { task, usual }: Outlier,
  application?: ApplicationRecord,
): Cause | undefined {
  const rowsFor = (reader: Place): number => shuffleReadBy(job, reader)?.metrics.shuffleRecordsWritten ?? 0;
  const [reader] = readers.toSorted((a, b) => rowsFor(b) - rowsFor(a));
  const shuffle = shuffleReadBy(job, reader)?.shuffle;
  const isByKey = shuffle?.scheme !== "single" && shuffle?.scheme !== "roundRobin";
  const isAlone = usual === 0 && succeededTasks(reader.stage).length === 1;
  if (!isByKey || (isAlone && !isOneHotPartition(job, reader.stage, task, application))) return undefined;
  if (isRemainderOfMerging(reader.stage, task)) return undefined;
  const remedy = remedyForHotKey(job, reader, shuffle, false);
  const keys = shuffle?.keys ?? [];
  const side = readers.length > 1 ? ", probably on the side with more rows" : "";
  const cause = {
    ...remedy,
    reason: `A few values of ${keys.join(", ") || "the shuffle's key"} must have most of them${side}. The log does not say which.`,
    place: consumerOf(reader) ?? reader,
    fix: `Count the rows of each key to find it. If it is null or a placeholder, set those rows aside. ${remedy.fix}`,
  };
  if (keys.length === 0) return cause;
  return {
    ...cause,
    pyspark: `df.groupBy(${inPython(keys)}).count().orderBy(F.desc("count")).show(5)\n${remedy.pyspark}`,
    sql: `SELECT ${inSql(keys)}, count(*) AS n FROM t GROUP BY ${inSql(keys)} ORDER BY n DESC LIMIT 5;\n${remedy.sql ?? ""}`,
  };
}

/** A source that gives each task a fixed part of the data, however large that part is. */
function unevenSource(job: JobRecord, stage: StageRecord, { usual }: Outlier): Cause | undefined {
  const sources = placesWith([stage], "source");
  const bucketed = sources.find(({ facts }) => facts.buckets?.isUsed);
  if (bucketed?.facts.buckets) {
    const { columns } = bucketed.facts.buckets;
    return {
      reason: `Each task reads one bucket of ${columns.join(", ") || "the table"}.`,
      place: bucketed,
      fix: "Write the table again, bucketed by a column that has many values and no dominant one.",
      pyspark: `df.write.bucketBy(${stage.tasks.length}, "id").saveAsTable("t")`,
      sql: `CREATE TABLE t USING parquet CLUSTERED BY (id) INTO ${stage.tasks.length} BUCKETS AS SELECT ...`,
      ...READINGS.bucketKey,
    };
  }
  const decider = deciderOf(job, stage);
  if (decider === "database" && stage.tasks.length > 1) {
    return {
      reason: "Each task reads one range of the database's table.",
      place: sources[0],
      fix: "Ask the database for the column's min and max and use those as the bounds, or partition by a hash of the key.",
      pyspark: `low, high = spark.read.jdbc(url, "(SELECT min(id), max(id) FROM t) b").first()`,
      sql: "SELECT min(id), max(id) FROM t",
      ...READINGS.jdbcBounds,
    };
  }
  // A log does not say how files were compressed. The last split of any file is short, so it takes several to tell.
  const mayBeWhole = decider === "wholeFiles" || (decider === "splits" && stage.log && stage.tasks.length > 2);
  if (!mayBeWhole || sources.length > 1 || usual === 0) return undefined;
  return {
    reason: "It read a file, or a row group, that is far larger than the rest and was not split.",
    place: sources[0],
    fix: "A file such as a gzip cannot be split. Write the data once as Parquet files of even size, and read those.",
    pyspark: `df.hint("rebalance").write.parquet(path)`,
    sql: "CREATE TABLE copy USING parquet AS SELECT /*+ REBALANCE */ * FROM t",
    ...READINGS.splittableFiles,
  };
}

function causeOf(
  job: JobRecord,
  stage: StageRecord,
  outlier: Outlier,
  application?: ApplicationRecord,
): Cause | undefined {
  const readers = placesIn([stage]).filter(({ operator }) => operator.role === "shuffleRead");
  const isSampled = job.source === "local" || readers.some((reader) => shuffleReadBy(job, reader)?.shuffle?.commonKeys);
  // In a stage with a union, the large task may be one that reads files.
  const readsShuffle = readers.length > 0 && outlier.task.metrics.shuffleRecordsRead > 0;
  if (!readsShuffle) return unevenSource(job, stage, outlier);
  const hotKey = isSampled ? sampledKey(job, readers, outlier) : unsampledKey(job, readers, outlier, application);
  return hotKey ?? unevenSource(job, stage, outlier);
}

function evidenceOf(stage: StageRecord, { task, most, usual, usualTime, isByRows }: Outlier): string {
  const size = isByRows ? plural(most, "row") : formatSize(most);
  const median = (isByRows ? formatCount : formatSize)(Math.round(usual));
  const rest = usual > 0 ? `where the median of the others that had any is ${median}` : "which is all of them";
  const against = usual > 0 ? `, against ${formatDuration(usualTime)}` : "";
  const time = stage.log ? ` It took ${formatDuration(task.metrics.executorRunTime)}${against}.` : "";
  return `In stage ${stage.id} one task got ${size}, ${rest}.${time}`;
}

/** One task gets far more than the rest, for a reason that more executors would not remove. */
export const skew: JobRule = {
  name: "skew",
  needs: ["tasks"],
  explains: ["spill", "too-few-tasks", "tiny-tasks"],
  inJob: (job, { application }) =>
    workingStages(job).flatMap((stage): Suspicion[] => {
      // PySpark shuffles an RDD's values in batches, so in a log only the bytes may show the skew.
      const outlier = outlierBy(stage, true) ?? (stage.log && outlierBy(stage, false));
      const cause = outlier && causeOf(job, stage, outlier, application);
      if (!outlier || !cause) return [];
      const { reason, place, ...remedy } = cause;
      const { task, most, usual, usualTime } = outlier;
      // The task's excess would be shared among the cores, and so not all of it would go.
      const spared = 1 - 1 / Math.max(2, coresOf(job) || 0);
      const stake = stage.log
        ? spared * (task.metrics.executorRunTime - usualTime)
        : shareOf(stage, spared * (1 - usual / most));
      return [
        { ...remedy, evidence: `${evidenceOf(stage, outlier)} ${reason}`, stage, operator: place?.operator, stake },
      ];
    }),
};
