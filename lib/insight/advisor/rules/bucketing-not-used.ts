import type { ShuffleRecord, SourceFacts } from "../../../records/facts.js";
import type { OperatorRecord } from "../../../records/job.js";
import { plural } from "../../units.js";
import { inPython, inSql, keysOr, setting } from "../code.js";
import { consumerOf, isPlain, operatorsAfter, placesWith, readerOf } from "../places.js";
import { READINGS } from "../readings.js";
import type { JobRule, Suspicion } from "../rule.js";
import { shareOf } from "../stakes.js";
import type { Change } from "../task-count.js";

type Reason = readonly [why: string, fix: string];

/** Spark's plans do not say which columns a table is bucketed by, so the reason is one of two. */
function reasonFromText(count: number, { keys, partitions }: ShuffleRecord): Reason {
  const counts = count > 0 && count !== partitions ? `, or its ${count} are not the other side's ${partitions}` : "";
  return [
    `they are not by exactly the join's key, ${keys.join(", ")}${counts}`,
    "If this query is the usual one, bucket both tables by the join's keys, with the same types and the same number of buckets.",
  ];
}

/** Why a table's buckets did not spare it a shuffle, or undefined if the shuffle has nothing to do with them. */
function reasonOf({ buckets }: SourceFacts, shuffle: ShuffleRecord, isForJoin: boolean): Reason | undefined {
  if (!buckets) {
    if (!isForJoin) return undefined;
    return [
      "its files are buckets, but they were read by their path",
      "Read it with spark.table(): only the catalog knows of buckets.",
    ];
  }
  const { columns, count, isTurnedOff } = buckets;
  if (columns.length === 0 && !isTurnedOff) return isForJoin ? reasonFromText(count, shuffle) : undefined;
  const own = columns.join(", ");
  const wanted = shuffle.keys.join(", ");
  const hasKeys = columns.every((name) => shuffle.keys.includes(name));
  if (hasKeys && isTurnedOff)
    return ["spark.sql.sources.bucketing.enabled is false", "Unset spark.sql.sources.bucketing.enabled."];
  if (hasKeys && columns.length === shuffle.keys.length) {
    const other = shuffle.partitions;
    if (other === count) return undefined;
    return [
      `it has ${plural(count, "bucket")}, and the other side has ${plural(other, "partition")}`,
      "Write both tables with the same number of buckets.",
    ];
  }
  if (hasKeys)
    return [
      `it is bucketed by ${own}, and a join on ${wanted} wants buckets by all of its keys`,
      `Bucket both tables by ${wanted}.`,
    ];
  if (columns.every((name) => shuffle.keyColumns.includes(name)))
    return [
      `it is bucketed by ${own}, and the key is ${wanted}, which hashes differently`,
      "Give the key its final type and value before writing the table, the same on both sides.",
    ];
  const isRelated = isForJoin || columns.some((name) => shuffle.keyColumns.includes(name));
  if (!isRelated) return undefined;
  return [
    `it is bucketed by ${own}, and the key is ${wanted}`,
    `If this query is the usual one, bucket the table by ${wanted}.`,
  ];
}

/** The sketch that goes with each reason. All but two come down to writing the table again. */
function sketchOf({ buckets }: SourceFacts, { keys, keyColumns, partitions }: ShuffleRecord): Omit<Change, "fix"> {
  if (!buckets) return { pyspark: `spark.table("t")`, sql: "SELECT * FROM t  -- and not parquet.`path`" };
  if (buckets.isTurnedOff) return setting("spark.sql.sources.bucketing.enabled", "true");
  const columns = keysOr(keyColumns.length > 0 ? keyColumns : keys);
  return {
    pyspark: `df.write.bucketBy(${partitions}, ${inPython(columns)}).saveAsTable("t")`,
    sql: `CREATE TABLE t USING parquet CLUSTERED BY (${inSql(columns)}) INTO ${partitions} BUCKETS AS SELECT ...`,
  };
}

/** A bucketed table went straight into a shuffle. */
export const bucketingNotUsed: JobRule = {
  name: "bucketing-not-used",
  needs: ["plan"],
  explains: ["missed-broadcast"],
  inJob: (job, { isPlanOnly }) =>
    placesWith(job.stages, "source").flatMap((scan): Suspicion[] => {
      const { stage, operator, facts } = scan;
      const isBucketed = facts.buckets || facts.hasUnknownBuckets;
      if (!isBucketed || stage.shuffle?.origin !== "requirement" || stage.shuffle.scheme !== "hash") return [];
      const isOnTheWay = (step: OperatorRecord): boolean =>
        isPlain(step) || (step.facts?.kind === "aggregate" && step.facts.isPartial);
      if (!operatorsAfter(scan).every(isOnTheWay)) return [];
      const reader = readerOf(job, stage);
      const role = reader && consumerOf(reader)?.operator.role;
      const reason = reasonOf(facts, stage.shuffle, role === "join" || role === "broadcastJoin");
      if (!reason) return [];
      const [why, fix] = reason;
      const moved = isPlanOnly ? "shuffles the rows" : `shuffled ${plural(stage.metrics.shuffleRecordsWritten, "row")}`;
      return [
        {
          evidence: `Stage ${stage.id} ${moved} of ${facts.format} ${facts.name} in spite of its buckets: ${why}.`,
          fix,
          ...sketchOf(facts, stage.shuffle),
          ...(facts.buckets ? READINGS.unequalBuckets : READINGS.bucketsInCatalog),
          stage,
          operator,
          stake: shareOf(stage, 0.5),
        },
      ];
    }),
};
