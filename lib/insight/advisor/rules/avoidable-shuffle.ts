import type { ShuffleRecord } from "../../../records/facts.js";
import { coresOf, lastOperator, succeededTasks, type JobRecord, type StageRecord } from "../../../records/job.js";
import { evenRuns } from "../../../values/runs.js";
import { largest } from "../../statistics.js";
import { sum } from "../../../values/sum.js";
import { formatCount, plural } from "../../units.js";
import { inPython, inSql, keysOr } from "../code.js";
import { consumerOf, isPlain, operatorsAfter, readerOf, rowsOfTasks, type Place } from "../places.js";
import { READINGS } from "../readings.js";
import { FEW_ROWS, type JobRule, type Remedy, type Suspicion } from "../rule.js";
import { shareOf } from "../stakes.js";

type Shuffled = StageRecord & { readonly shuffle: ShuffleRecord };
type Advice = Remedy & { readonly evidence: string };

const isShuffled = (stage?: StageRecord): stage is Shuffled => stage?.shuffle !== undefined;
const isAskedFor = ({ shuffle }: Shuffled): boolean => shuffle.origin === "repartition";
const moved = ({ metrics }: StageRecord): number => metrics.shuffleRecordsWritten;

/** An aggregate has to shrink its rows this many times for its own shuffle to be clearly the cheaper. */
const LEAST_SHRINKING = 10;
/** Partitions this close to their mean are as even as a shuffle would make them. */
const EVEN = 1.1;
/** With fewer partitions merged into each, it is luck if they come out even. */
const LEAST_MERGED = 4;
/** Tasks are uneven if the largest has this many times their mean. */
const UNEVEN = 2;

const isUneven = (sizes: readonly number[]): boolean => largest(sizes) > (UNEVEN * sum(sizes)) / sizes.length;

/** A `repartition` that buys nothing, judged by what is done with its rows. */
function needlessRepartition(job: JobRecord, stage: Shuffled, reader: Place): Advice | undefined {
  // A repartition that spreads the rows of too few tasks, or of uneven ones, is there for the work after it.
  const sizes = succeededTasks(stage).map(({ metrics }) => metrics.shuffleRecordsWritten);
  const mayBeSpreading = sizes.length < coresOf(job) || (stage.shuffle.scheme === "roundRobin" && isUneven(sizes));
  if (!isAskedFor(stage) || mayBeSpreading) return undefined;
  const rows = sizes.length > 0 ? plural(moved(stage), "row") : "all the rows";
  const what = `The repartition at the end of stage ${stage.id} moved ${rows}`;
  const after = operatorsAfter(reader);
  if (after.some(({ role }) => role === "udf" || role === "cacheRead")) return undefined;
  const work = after.filter((operator) => !isPlain(operator));
  if (work.length === 0 && isShuffled(reader.stage)) {
    return {
      evidence: `${what}, and stage ${reader.stage.id} only shuffled them again.`,
      fix: "Drop the repartition, or make it by the very key that the next step needs.",
      pyspark: `df.repartition(${inPython(keysOr(reader.stage.shuffle.keys))})  # or no repartition at all`,
      sql: "SELECT ...  -- with no REPARTITION hint and no DISTRIBUTE BY",
      ...READINGS.partitionOnce,
    };
  }
  const aggregates = work.filter(({ role }) => role === "aggregate");
  const isOneAggregate = work.length === aggregates.length && aggregates.length > 0 && aggregates.length <= 2;
  const shrinksEnough = isOneAggregate && LEAST_SHRINKING * aggregates[0].outputRows <= moved(stage);
  if (!shrinksEnough) return undefined;
  return {
    evidence: `${what} for one aggregate, which made ${formatCount(aggregates[0].outputRows)} of them.`,
    fix: "Drop the repartition. Left to itself, the aggregate shuffles only each partition's subtotals.",
    pyspark: "df.groupBy(...).agg(...)  # with no repartition before it",
    sql: "SELECT ... GROUP BY ...  -- with no REPARTITION hint and no DISTRIBUTE BY",
    ...READINGS.needlessRepartition,
  };
}

/** A `repartition` to fewer partitions, where merging neighbours would have come out just as even. */
function couldCoalesce(job: JobRecord, stage: Shuffled): Advice | undefined {
  const count = stage.shuffle.partitions;
  const sizes = succeededTasks(stage).map(({ metrics }) => metrics.shuffleRecordsWritten);
  const isMerging = count >= coresOf(job) && LEAST_MERGED * count <= sizes.length;
  if (stage.shuffle.scheme !== "roundRobin" || !isMerging) return undefined;
  const merged = evenRuns(sizes.length, count).map(({ start, end }) => sum(sizes.slice(start, end)));
  if (largest(merged) > (EVEN * moved(stage)) / count) return undefined;
  return {
    evidence: `Stage ${stage.id} shuffled ${plural(moved(stage), "row")} to turn ${sizes.length} even partitions into ${count}.`,
    fix: `coalesce(${count}) joins whole partitions, and moves nothing.`,
    pyspark: `df.coalesce(${count})`,
    sql: `SELECT /*+ COALESCE(${count}) */ ...`,
    ...READINGS.coalesce,
  };
}

/** The largest share of the rows that one value may have, if they are all to be partitioned by it. */
const mostShare = (job: JobRecord): number => Math.min(0.1, 1 / coresOf(job));

/**
 * Whether the rows of the first shuffle would spread well by the keys of the second. A local job has a sample of them.
 * In a log, the second shuffle shows it, as long as no aggregate has shrunk a hot key away in between.
 */
function spreadsWell(job: JobRecord, { shuffle }: Shuffled, next: Shuffled, nextReader: Place, kept: number): boolean {
  const shares = next.shuffle.keys.map((key) => shuffle.commonestShares?.[shuffle.keys.indexOf(key)] ?? 1);
  if (shuffle.commonestShares) return shares.some((share) => share <= mostShare(job));
  const sizes = rowsOfTasks(nextReader.stage);
  return 1 - kept <= mostShare(job) && sizes.length >= coresOf(job) && !isUneven(sizes);
}

const feedsJoin = (reader: Place): boolean => consumerOf(reader)?.facts?.kind === "join";

/** Two shuffles in a row, the second by some of the keys of the first, so that one by those keys would do for both. */
function shuffledTwice(job: JobRecord, stage: Shuffled, reader: Place): Advice | undefined {
  const next = reader.stage;
  if (!isShuffled(next) || next.shuffle.origin !== "requirement" || !(moved(next) >= moved(stage) / 2))
    return undefined;
  if (stage.shuffle.scheme !== "hash" || next.shuffle.scheme !== "hash") return undefined;
  const { keys } = next.shuffle;
  const isCoarser = keys.length < stage.shuffle.keys.length && keys.every((key) => stage.shuffle.keys.includes(key));
  const nextReader = readerOf(job, next);
  // A join wants its sides partitioned by all of its keys, and would shuffle them again.
  if (!isCoarser || !nextReader || feedsJoin(reader)) return undefined;
  if (!spreadsWell(job, stage, next, nextReader, moved(next) / moved(stage))) return undefined;
  // The repartition would come before an aggregate's subtotals, and move every row that they stand for.
  const last = lastOperator(stage);
  const rowsBefore = last.role === "aggregate" ? stage.operators[last.inputs[0]]?.outputRows : moved(stage);
  if (!(rowsBefore < moved(stage) + moved(next))) return undefined;
  return {
    evidence: `Stage ${stage.id} shuffled ${plural(moved(stage), "row")} by ${stage.shuffle.keys.join(", ")}, and stage ${next.id} then shuffled ${formatCount(moved(next))} by ${keys.join(", ")}.`,
    fix: `Repartition by ${keys.join(", ")} once, before both steps and after the key has its final values. Neither step then needs an exchange.`,
    pyspark: `df.repartition(${inPython(keys)})`,
    sql: `... FROM (SELECT * FROM t DISTRIBUTE BY ${inSql(keys)})`,
    ...READINGS.partitionOnce,
  };
}

/** A shuffle that the job could have done without. */
export const avoidableShuffle: JobRule = {
  name: "avoidable-shuffle",
  needs: ["plan"],
  inJob: (job, { isPlanOnly }) =>
    job.stages.filter(isShuffled).flatMap((stage): Suspicion[] => {
      const reader = readerOf(job, stage);
      if (!reader || !(isPlanOnly || moved(stage) >= FEW_ROWS)) return [];
      const advice =
        needlessRepartition(job, stage, reader) ?? couldCoalesce(job, stage) ?? shuffledTwice(job, stage, reader);
      const stake = [...shareOf(stage, 0.4), ...shareOf(reader.stage, 0.3)];
      return advice ? [{ ...advice, stage, stake }] : [];
    }),
};
