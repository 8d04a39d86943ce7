/**
 * What an operator does, whatever its producer calls it. The advisor and the views go by the role. An operator's `name`
 * and `detail` are only for people to read.
 */
export type OperatorRole =
  /** Reads files or a database. */
  | "scan"
  /** Counts from one number to another, as `spark.range` does. */
  | "range"
  /** Gives rows that exist already: those of the driver, a checkpoint or an RDD. */
  | "existingRows"
  /** Reads a cache. Its input, if it has one, computed the partitions that were missing. */
  | "cacheRead"
  | "shuffleRead"
  /** Merges or splits the partitions of the `shuffleRead` that is its input. */
  | "adaptiveRead"
  | "broadcastRead"
  | "project"
  | "filter"
  | "sort"
  /** Adds the results of a user's functions as columns. */
  | "udf"
  | "aggregate"
  /** Joins a partition of one side with a partition of the other. */
  | "join"
  /** Joins a partition of one side with a copy of the whole other side. */
  | "broadcastJoin"
  | "window"
  /** Keeps only the first rows of its input, or of each group. */
  | "limit"
  | "coalesce"
  /** Gathers all the values of each key of an RDD. */
  | "groupByKey"
  | "other";

/** The first pattern that matches decides. Spark's names for a cache and an RDD start as those of other scans do. */
const SPARK_NAMES: readonly [pattern: RegExp, role: OperatorRole][] = [
  [/^(InMemoryTableScan|Scan In-memory)/, "cacheRead"],
  [/^(LocalTableScan|Scan (ExistingRDD|OneRowRelation))/, "existingRows"],
  [/^(Scan |BatchScan)/, "scan"],
  [/^Range$/, "range"],
  [/^AQEShuffleRead$/, "adaptiveRead"],
  [/^Project$/, "project"],
  [/^Filter$/, "filter"],
  [/^Sort$/, "sort"],
  [/^(Batch|Arrow)EvalPython$/, "udf"],
  [/^(Hash|ObjectHash|Sort)Aggregate$/, "aggregate"],
  [/^Broadcast(Hash|NestedLoop)Join/, "broadcastJoin"],
  [/^(SortMergeJoin|ShuffledHashJoin|CartesianProduct)/, "join"],
  [/^Window$/, "window"],
  [/^(Local|Global|Collect|WindowGroup)Limit$/, "limit"],
  [/^Coalesce$/, "coalesce"],
];

/** The role of an operator that Apache Spark reports by name. An exchange has none, since it lies between stages. */
export function roleOfSparkOperator(name: string): OperatorRole {
  const match = SPARK_NAMES.find(([pattern]) => pattern.test(name));
  return match ? match[1] : "other";
}
