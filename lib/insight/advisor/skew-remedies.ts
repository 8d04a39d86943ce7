// The cure for a hot key depends on what its rows were brought together for. A salt suits a join or an aggregate, and
// would give a window wrong answers. Only one side of an outer join can be broadcast or split.
import type { JoinSide, ShuffleRecord } from "../../records/facts.js";
import { lastOperator, type JobRecord } from "../../records/job.js";
import { inPython, inSql, keysOr } from "./code.js";
import { consumerOf, inputsOf, originOf, shuffleReadBy, type Place } from "./places.js";
import { READINGS } from "./readings.js";
import type { Remedy } from "./rule.js";

type Keys = readonly string[];

const SALTS = 16;
/** The most that is safe to suggest sending to every executor. */
const BROADCAST_BYTES = 100 * 2 ** 20;

function forNulls(keys: Keys, isJoin: boolean): Remedy {
  const [python, sql] = [inPython, inSql].map((spell) => spell(keys.slice(0, 1)));
  return {
    fix: isJoin
      ? "All nulls go to one partition, and match nothing. Filter those rows out before the join, and if you need them, add them back with a union."
      : "All nulls go to one partition. If those rows need not be taken as one group, filter them out before the shuffle, and add them back with a union.",
    pyspark: `nulls = df.filter(F.isnull(${python}))\nstep(df.filter(~F.isnull(${python}))).unionByName(nulls, allowMissingColumns=True)`,
    sql: `SELECT ... FROM t ... WHERE t.${sql} IS NOT NULL\nUNION ALL SELECT ..., NULL FROM t WHERE ${sql} IS NULL`,
    ...READINGS.nullKeys,
  };
}

function forJoin(job: JobRecord, join: Place, reader: Place, keys: Keys): Remedy {
  const inputs = inputsOf(join);
  const isLeftHot = originOf(inputs[0]).operator === reader.operator;
  const hot: JoinSide = isLeftHot ? "left" : "right";
  const other: JoinSide = isLeftHot ? "right" : "left";
  const on = inPython(keys);
  if (join.facts?.kind !== "join" || !join.facts.mayBroadcast.includes(other)) {
    return {
      fix: `More partitions will not split one key, and this type of join cannot copy its ${other} side, so adaptive execution cannot split it either. Aggregate the ${hot} side by the key before the join, or drop its duplicates. If every row is needed, take the matches from an inner join with a salt, and add the unmatched rows with an anti join.`,
      pyspark: `${hot} = ${hot}.groupBy(${on}).agg(...)`,
      sql: `... JOIN (SELECT ${inSql(keys)}, ... FROM ${hot}_side GROUP BY ${inSql(keys)}) USING (${inSql(keys)})`,
      ...READINGS.salting,
    };
  }
  const otherStage = shuffleReadBy(job, originOf(inputs[isLeftHot ? 1 : 0]));
  const salting = `add a salt: a random number as a second key on the ${hot} side, with a copy of each ${other} row for every such number`;
  if (otherStage && lastOperator(otherStage).outputBytes <= BROADCAST_BYTES) {
    return {
      fix: `More partitions will not split one key. Broadcast the ${other} side, so that the ${hot} side is not shuffled. If it will outgrow that, ${salting}.`,
      pyspark: `${other} = F.broadcast(${other})`,
      sql: `SELECT /*+ BROADCAST(${other}_side) */ ...`,
      ...READINGS.salting,
    };
  }
  return {
    fix: `More partitions will not split one key. Let adaptive execution split it, with spark.sql.adaptive.skewJoin.enabled and a skewedPartitionThresholdInBytes below that task's input, or ${salting}.`,
    pyspark: `${hot} = ${hot}.withColumn("salt", (F.rand() * ${SALTS}).cast("int"))\n${other} = ${other}.withColumn("salt", F.explode(F.sequence(F.lit(0), F.lit(${SALTS - 1}))))\nleft.join(right, [${on}, "salt"], how)`,
    sql: `WITH ${hot}_salted AS (SELECT *, int(rand() * ${SALTS}) AS salt FROM ${hot}_side),\n  ${other}_salted AS (SELECT *, explode(sequence(0, ${SALTS - 1})) AS salt FROM ${other}_side)\nSELECT ... FROM left_salted JOIN right_salted USING (${inSql(keys)}, salt)`,
    ...READINGS.salting,
  };
}

const forWindow = (keys: Keys): Remedy => ({
  fix: "More partitions will not split one key, and a window needs all of a key's rows in one task. Partition it by a finer key if the question allows. For a total of each key, aggregate, and broadcast the totals back in a join.",
  pyspark: `totals = df.groupBy(${inPython(keys)}).agg(...)\ndf.join(F.broadcast(totals), [${inPython(keys)}])`,
  sql: `SELECT /*+ BROADCAST(totals) */ ... FROM t JOIN (SELECT ${inSql(keys)}, ... FROM t GROUP BY ${inSql(keys)}) totals USING (${inSql(keys)})`,
  ...READINGS.finerKey,
});

const forAggregate = (keys: Keys): Remedy => ({
  fix: "More partitions will not split one key. Aggregate in two steps: first by the key and a salt, which is a random number, and then by the key alone.",
  pyspark: `df.groupBy(${inPython(keys)}, (F.rand() * ${SALTS}).cast("int")).agg(...).groupBy(${inPython(keys)}).agg(...)`,
  sql: `SELECT ... FROM (SELECT ... FROM (SELECT *, int(rand() * ${SALTS}) AS salt FROM t) GROUP BY ${inSql(keys)}, salt) GROUP BY ${inSql(keys)}`,
  ...READINGS.salting,
});

const forSort = (keys: Keys): Remedy => ({
  fix: "A range never splits one value. Add a column with many values to the end of the order.",
  pyspark: `df.orderBy(${inPython(keys)}, "id")`,
  sql: `... ORDER BY ${inSql(keys)}, id`,
  ...READINGS.finerKey,
});

const forRepartition = (keys: Keys): Remedy => ({
  fix: "More partitions will not split one key. Drop the repartition, or add a column with many values to it. Before a write, use the rebalance hint, with which adaptive execution splits a large partition.",
  pyspark: `df.repartition(${inPython(keys)}, "id")  # or df.hint("rebalance", ${inPython(keys)})`,
  sql: `SELECT /*+ REBALANCE(${inSql(keys)}) */ * FROM t`,
  ...READINGS.finerKey,
});

const FOR_ANY_STEP: Remedy = {
  fix: "More partitions will not split one key. Combine its values before the shuffle, as reduceByKey() does, or shuffle by a finer key, or add a salt: a random number as a second key.",
  pyspark: `pairs.map(lambda p: ((p[0], random.randrange(${SALTS})), p[1])).reduceByKey(f).map(lambda p: (p[0][0], p[1])).reduceByKey(f)`,
  ...READINGS.salting,
};

/** What to do about a hot key in the shuffle that `reader` reads. */
export function remedyForHotKey(
  job: JobRecord,
  reader: Place,
  shuffle: ShuffleRecord | undefined,
  isNull: boolean,
): Remedy {
  const keys = keysOr(shuffle?.keys);
  const consumer = consumerOf(reader);
  const role = consumer?.operator.role;
  if (!shuffle?.origin) return FOR_ANY_STEP;
  if (shuffle.scheme === "range") return forSort(keys);
  if (isNull) return forNulls(keys, role === "join");
  if (consumer && role === "join") return forJoin(job, consumer, reader, keys);
  if (role === "window" || role === "limit") return forWindow(keys);
  return shuffle.origin === "repartition" ? forRepartition(keys) : forAggregate(keys);
}
