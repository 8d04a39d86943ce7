// Time that the driver kept the cluster waiting. A log does not say what the driver was doing, only where in the
// program it was: between queries, or in one before its first stage or after its last.
import type { ApplicationRecord, LoggedJob } from "../../../../records/application.js";
import { sumOf } from "../../../../values/sum.js";
import { jobName } from "../../../job/name.js";
import { spreadOf } from "../../../statistics.js";
import { spanOfJob } from "../../../time/driver-time.js";
import { lengthOf, shifted, totalLength, unionOf, without, type TimeSpan } from "../../../time/spans.js";
import { formatDuration, formatShare, plural } from "../../../units.js";
import { READINGS } from "../../readings.js";
import { groupsOf } from "../../reconcile.js";
import type { ApplicationRule, Remedy, Suspicion } from "../../rule.js";
import { isBatchOfStream } from "./caching.js";
import { MEBIBYTE } from "./common.js";

const LEAST_PAUSE = 5000;
/** Pauses of one kind must make up this share of the time from the first job's start to the last one's end. */
const LEAST_SHARE = 0.3;
/** A new JVM loads the planner and the code generator on its way to the first query's tasks. */
const WARM_UP_TIME = 15_000;
const LARGE_RESULT = 10 * MEBIBYTE;

/** Between the queries of a shell, a notebook or a server, it is a person who is thinking. */
function isInteractive({ name, settings, jobs }: ApplicationRecord): boolean {
  const isShell = /shell|zeppelin|livy|jupyter|notebook|thrift|kyuubi|connect server|^SparkSQL::/i.test(name);
  return isShell || "spark.repl.class.uri" in settings || jobs.some(isBatchOfStream);
}

type Place = "between" | "planning" | "committing";

interface Pause extends TimeSpan {
  readonly place: Place;
  readonly job: LoggedJob;
}

const REMEDIES: Record<Place, Remedy & { readonly where: string }> = {
  between: {
    where: "before",
    fix: "Look at what the program does just before that action: a loop over collected rows, pandas, calls to a service, listing many files, or a DataFrame that grows in a loop. Hand work on rows to the executors, and build many columns in one select().",
    pyspark: "df.select(*[f(c) for c in columns])  # in place of a loop over collect(), or of withColumn()",
    sql: "INSERT INTO result SELECT ... FROM t  -- in place of a loop in the client",
    ...READINGS.waste,
  },
  planning: {
    where: "at the start of",
    fix: "The driver was planning, or listing files. Shorten the plan with a checkpoint or by writing a step to files. Filter on the table's partition columns, and compact its small files.",
    pyspark: "df = df.localCheckpoint()",
    sql: "CREATE TABLE step USING parquet AS SELECT ...",
    ...READINGS.shorterPlan,
  },
  committing: {
    where: "at the end of",
    fix: "The driver was committing the write, which moves each file and registers each folder. Write fewer files and folders. On an object store, use its own committer or a table format, which need not move them.",
    pyspark: `df.hint("rebalance", "day").write.partitionBy("day").parquet(path)`,
    sql: "INSERT INTO t SELECT /*+ REBALANCE(day) */ ...",
    ...READINGS.fileForEachFolder,
  },
};

const stageSpansOf = ({ stages, log }: LoggedJob): TimeSpan[] =>
  stages.map(({ start, end }) => shifted({ start, end }, log.offset));

/** Pauses between the stages of a query are left out, as are those that a large result explains. */
function pausesOf({ jobs }: ApplicationRecord): Pause[] {
  const working = jobs.filter(({ stages }) => stages.length > 0);
  const running = unionOf(working.flatMap(stageSpansOf));
  const open = unionOf(working.map(spanOfJob));
  const firstQuery = working.find(({ log }) => log.executionId !== undefined);
  const endBefore = new Map(open.slice(1).map(({ start }, index) => [start, open[index].end]));
  return working.flatMap((job): Pause[] => {
    const { start, end } = spanOfJob(job);
    const own = unionOf(stageSpansOf(job));
    const hasWritten = job.metrics.recordsWritten > 0 && job.metrics.resultSize < LARGE_RESULT * job.stages.length;
    const spans: Record<Place, TimeSpan> = {
      between: { start: endBefore.get(start) ?? start, end: start },
      planning: { start, end: own.at(0)?.start ?? start },
      committing: { start: hasWritten ? (own.at(-1)?.end ?? end) : end, end },
    };
    endBefore.delete(start);
    const least = job === firstQuery ? WARM_UP_TIME : LEAST_PAUSE;
    return (["between", "planning", "committing"] as const)
      .filter((place) => lengthOf(spans[place]) >= least)
      .flatMap((place) => without([spans[place]], running).map((span) => ({ ...span, place, job })))
      .filter((pause) => lengthOf(pause) >= least);
  });
}

/** For much of the run no stage was running, because the driver was busy. */
export const driverTime: ApplicationRule = {
  name: "driver-time",
  needs: ["log"],
  standsAlone: true,
  inApplication(application) {
    const open = unionOf(application.jobs.map(spanOfJob));
    const isAttended = isInteractive(application);
    const pauses = pausesOf(application).filter(({ place }) => place !== "between" || !isAttended);
    const runTime = isAttended ? totalLength(open) : (open.at(-1)?.end ?? NaN) - (open.at(0)?.start ?? NaN);
    return groupsOf(pauses, ({ place }) => place).flatMap((same): Suspicion[] => {
      const time = totalLength(unionOf(same));
      if (!(time >= LEAST_SHARE * runTime)) return [];
      const [longest] = same.toSorted((a, b) => lengthOf(b) - lengthOf(a));
      const { where, ...remedy } = REMEDIES[longest.place];
      const all = same.length > 1 ? ` ${same.length} such pauses took ${formatDuration(time)}.` : "";
      return [
        {
          evidence: `No stage ran for ${formatDuration(lengthOf(longest))} ${where} ${jobName(longest.job)}.${all} That is ${formatShare(time / runTime)} of the run.`,
          ...remedy,
          job: longest.job,
          stake: 0.8 * time,
        },
      ];
    });
  },
};

const MANY_JOBS = 20;
const SMALL_JOB_TIME = 3000;

/** Most of PySpark's actions have the JVM's reflection as their call site, which changes after its fifteenth use. */
const REFLECTION = / at (\w*Accessor\w*\.java|\w*MethodHandle\w*\.java|<unknown>):\d+$/;

function shapeOf({ log, stages }: LoggedJob): string {
  const names = stages.map(({ operators }) => operators.map(({ name }) => name));
  return JSON.stringify([log.callSite.replace(REFLECTION, ""), names]);
}

/** One line of the program ran a short query again and again, as a loop over keys or days does. */
export const manySmallJobs: ApplicationRule = {
  name: "many-small-jobs",
  needs: ["log"],
  standsAlone: true,
  inApplication({ jobs }) {
    const queries = jobs.filter((job) => job.log.executionId !== undefined && job.tasks.length > 0);
    const loops = groupsOf(
      queries.filter((job) => !isBatchOfStream(job)),
      shapeOf,
    );
    return loops.flatMap((rounds): Suspicion[] => {
      const usual = spreadOf(rounds.map(({ duration }) => duration)).median;
      if (rounds.length < MANY_JOBS || usual > SMALL_JOB_TIME) return [];
      const time = totalLength(unionOf(rounds.map(spanOfJob)));
      const tasks = sumOf(rounds, ({ metrics }) => metrics.numTasks);
      return [
        {
          evidence: `${rounds.length} queries of one shape, from ${jobName(rounds[0])} on, ran ${plural(tasks, "task")} in ${formatDuration(time)}. The median one took ${formatDuration(usual)}.`,
          fix: "Each action is planned, scheduled and read afresh. If the rounds of the loop do not depend on each other, ask for them all in one query, with groupBy() or a write with partitionBy().",
          pyspark: `df.groupBy("key").count().collect()  # in place of df.where(F.col("key") == k).count() for each k`,
          sql: "SELECT key, count(*) FROM t GROUP BY key",
          ...READINGS.waste,
          job: rounds[0],
          stake: 0.8 * time,
        },
      ];
    });
  },
};
