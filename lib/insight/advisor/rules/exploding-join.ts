import type { JobRecord } from "../../../records/job.js";
import { sum, sumOf } from "../../../values/sum.js";
import { formatCount, formatDuration, plural } from "../../units.js";
import { inPython, inSql, keysOr } from "../code.js";
import {
  inputsOf,
  originOf,
  placesWith,
  rowsOutOf,
  shuffleReadBy,
  workingStages,
  type FactsOf,
  type Place,
} from "../places.js";
import { READINGS } from "../readings.js";
import type { JobRule, Suspicion } from "../rule.js";
import { microsecondsPerRow, shareOf } from "../stakes.js";

type Join = Place<FactsOf<"join">>;

/** A join whose key is unique on either side gives no more rows than its two sides have together. */
const LEAST_GROWTH = 5;
const MANY_ROWS = 50_000;
/** A pair that is only tested costs less than one that is kept, and their number is only estimated. */
const LEAST_PAIRS_A_ROW = 20;
const MANY_PAIRS = 1_000_000;
/** Spark sorts and joins a row in a microsecond or two. */
const SLOW_MICROSECONDS_A_ROW = 8;
/** Passing a row on costs about this much, beside sorting and joining one. */
const WEIGHT_OF_OUTPUT = 0.1;

/** The keys that are common in the samples of both sides, with the pairs of rows that each makes, most first. */
function pairsByKey(job: JobRecord, join: Join): { key: string; pairs: number }[] {
  const [left = [], right = []] = inputsOf(join).map((side) => shuffleReadBy(job, originOf(side))?.shuffle?.commonKeys);
  return left
    .filter(({ key }) => key !== "NULL")
    .map(({ key, rows }) => ({ key, pairs: rows * (right.find((other) => other.key === key)?.rows ?? 0) }))
    .sort((a, b) => b.pairs - a.pairs);
}

function multipliedRows(job: JobRecord, join: Join, [left, right]: readonly number[]): Suspicion | undefined {
  const { stage, operator, facts } = join;
  const rows = operator.outputRows;
  if (!(rows >= MANY_ROWS && rows >= LEAST_GROWTH * (left + right))) return undefined;
  const keys = keysOr(facts.keys);
  const [worst] = pairsByKey(job, join);
  const culprit = worst?.pairs >= rows / 3 ? ` Most of them have the key ${worst.key}.` : "";
  return {
    evidence: `In stage ${stage.id} a join on ${keys.join(", ")} made ${plural(rows, "row")} out of ${formatCount(left)} and ${formatCount(right)}, so both sides have duplicate keys.${culprit}`,
    fix: "Each row meets every row that has its key. If one value is a placeholder for a missing key, turn it into null, which matches nothing. If the condition lacks a column, add it. Otherwise aggregate one side to a row for each key, or drop its duplicates, before the join.",
    pyspark: `right = right.groupBy(${inPython(keys)}).agg(...)  # or right.dropDuplicates([${inPython(keys)}])`,
    sql: `... JOIN (SELECT ${inSql(keys)}, ... FROM right_side GROUP BY ${inSql(keys)}) USING (${inSql(keys)})`,
    ...READINGS.aggregateFirst,
    stage,
    operator,
    stake: shareOf(stage, 1 - (left + right) / rows),
  };
}

/** Spark does not count the pairs that fail the rest of the condition. A sample of keys, or the clock, shows them. */
function discardedPairs(job: JobRecord, join: Join, sides: readonly number[]): Suspicion | undefined {
  const { stage, operator, facts } = join;
  if (!facts.condition) return undefined;
  const rows = sum(sides) + operator.outputRows;
  const pairs = sumOf(pairsByKey(job, join), (key) => key.pairs);
  const areMany = pairs >= MANY_PAIRS && pairs >= LEAST_PAIRS_A_ROW * rows;
  const isOnlySuspect = !stage.operators.some(({ role }) => role === "udf" || role === "window");
  const timeEach = microsecondsPerRow(stage, sum(sides) + WEIGHT_OF_OUTPUT * operator.outputRows);
  const isSlow = timeEach >= SLOW_MICROSECONDS_A_ROW && isOnlySuspect;
  if (!areMany && !(isSlow && facts.condition.shape === "range")) return undefined;
  const keys = keysOr(facts.keys);
  const sign = areMany
    ? `Its commonest keys alone make roughly ${formatCount(Number(pairs.toPrecision(1)))} pairs`
    : `Its tasks took ${formatDuration(stage.metrics.executorRunTime)} over ${plural(sum(sides), "row")}, so it probably tested many pairs`;
  return {
    evidence: `In stage ${stage.id} a join tested ${facts.condition.text} on all the pairs of rows with the same ${keys.join(", ")}. ${sign}, and it kept ${formatCount(operator.outputRows)}.`,
    fix: "Make more of the condition an equality. For a range, cut its values into bins about as wide as the range, give each range a row for every bin that it touches, and add the bin to the join's keys.",
    pyspark: `points = points.withColumn("bin", F.floor(F.col("x") / width))\nranges = ranges.withColumn("bin", F.explode(F.sequence(F.floor(F.col("low") / width), F.floor(F.col("high") / width))))\npoints.join(ranges, [${inPython(keys)}, "bin"]).filter("x BETWEEN low AND high")`,
    sql: `... JOIN (SELECT *, explode(sequence(floor(low / width), floor(high / width))) AS bin FROM ranges) r\n  ON ... AND floor(x / width) = r.bin AND x BETWEEN low AND high`,
    ...READINGS.bins,
    stage,
    operator,
    stake: shareOf(stage, 0.8),
  };
}

/** A key repeats on both sides of a join, so the join's work is the product of the repeats. */
export const explodingJoin: JobRule = {
  name: "exploding-join",
  needs: ["plan", "counters"],
  explains: ["skew", "spill", "too-few-tasks", "tiny-tasks"],
  inJob: (job) =>
    placesWith(workingStages(job), "join").flatMap((join) => {
      const sides = inputsOf(join).map((side) => rowsOutOf(job, side));
      if (join.facts.keys?.length === 0 || sides.length < 2) return [];
      return multipliedRows(job, join, sides) ?? discardedPairs(job, join, sides) ?? [];
    }),
};
