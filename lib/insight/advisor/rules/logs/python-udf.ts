// A log has no time for a single operator. But a task's CPU time leaves out its Python worker, so the time in which the
// task neither computed nor waited for anything that Spark measures is a fair estimate of Python's.
import type { OperatorRecord, StageRecord } from "../../../../records/job.js";
import { plainOperatorName } from "../../../../records/roles.js";
import { formatShare, plural } from "../../../units.js";
import { placesIn, rowsTakenBy, workingStages } from "../../places.js";
import { READINGS } from "../../readings.js";
import { FEW_ROWS, type JobRule, type Suspicion } from "../../rule.js";
import { isBrief, shareOf, timeOfStage } from "../../stakes.js";
import type { Change } from "../../task-count.js";

/** Starting a Python worker takes seconds, which no rewriting of a function over a few rows would win back. */
const MANY_ROWS = 50_000;
const LONG_TIME = 10_000;
/** A function that works on whole columns takes a microsecond or so for a row. */
const UNVECTORISED = { microsecondsPerRow: 20, share: 0.7 };

interface Kind extends Change {
  readonly names: RegExp;
  readonly how: string;
  readonly isBatched: boolean;
}

const KINDS: readonly Kind[] = [
  {
    names: /^BatchEvalPython(UDTF)?$/,
    how: "a Python UDF, one at a time",
    isBatched: false,
    fix: "Say it with built-in functions, which run in the JVM. If none will do, make it a pandas UDF that works on whole columns.",
    pyspark: `df.select(F.upper(F.trim("name")))  # in place of a UDF that does name.strip().upper()`,
    sql: "SELECT upper(trim(name)) FROM t",
  },
  {
    names: /^ArrowEvalPython$/,
    how: "a Python UDF, in batches but at the pace of a loop",
    isBatched: true,
    fix: "Say it with built-in functions if they can. Otherwise work on whole columns, with no apply() or loop over the rows, and load any model once for each task.",
    pyspark: `@F.pandas_udf("string")\ndef tidy(names: pd.Series) -> pd.Series:\n    return names.str.strip().str.upper()`,
    sql: "SELECT upper(trim(name)) FROM t",
  },
  {
    names: /^FlatMap(Co)?GroupsIn(Pandas|Arrow)$/,
    how: "a Python function that is called for each group",
    isBatched: true,
    fix: "If an aggregate or a window can say it, use that. Otherwise hand Python fewer, larger groups, and split them again inside the function.",
    pyspark: `df.withColumn("rest", F.col("value") - F.avg("value").over(Window.partitionBy("key")))`,
    sql: "SELECT value - avg(value) OVER (PARTITION BY key) FROM t",
  },
];

const kindOf = ({ name }: OperatorRecord): Kind | undefined =>
  KINDS.find(({ names }) => names.test(plainOperatorName(name)));

function shareOutsideJvm({ metrics, log }: StageRecord): number {
  if (!log) return NaN;
  const { executorCpuTime, shuffleFetchWaitTime, shuffleWriteTime } = log.metrics;
  const known = executorCpuTime + shuffleFetchWaitTime + shuffleWriteTime + metrics.gcTime;
  return Math.max(0, 1 - known / metrics.executorRunTime);
}

/** The JVM also pays to turn rows into Python's objects and back, so some is at stake however busy it was. */
const LEAST_SHARE = 0.3;

/** A stage sent many rows through Python. */
export const pythonUdf: JobRule = {
  name: "python-udf",
  needs: ["log"],
  // Where most of the time is in a few tasks, those are the place to look.
  explainedBy: ["udf-runs-twice", "udf-blocks-pushdown", "slow-task"],
  inJob: (job) =>
    workingStages(job).flatMap((stage): Suspicion[] => {
      const place = placesIn([stage]).find(({ operator }) => kindOf(operator));
      const kind = place && kindOf(place.operator);
      if (!place || !kind || isBrief(stage)) return [];
      const { how, isBatched, fix, pyspark, sql } = kind;
      const rows = rowsTakenBy(job, place);
      const share = shareOutsideJvm(stage);
      const microsecondsPerRow = (1000 * share * stage.metrics.executorRunTime) / rows;
      const isLong = timeOfStage(stage) >= LONG_TIME && rows >= FEW_ROWS && share >= UNVECTORISED.share;
      const isCostly = isBatched
        ? isLong && microsecondsPerRow >= UNVECTORISED.microsecondsPerRow
        : isLong || rows >= MANY_ROWS;
      if (!isCostly) return [];
      return [
        {
          evidence: `Stage ${stage.id} sent ${plural(rows, "row")} through ${how}. For ${formatShare(share)} of the tasks' time the JVM was waiting.`,
          fix,
          pyspark,
          sql,
          ...READINGS.builtIns,
          stage,
          operator: place.operator,
          stake: shareOf(stage, Math.max(LEAST_SHARE, 0.8 * share)),
        },
      ];
    }),
};
