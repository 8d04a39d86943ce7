// Tasks that took far longer than their size explains. A task that is slow because it is large is skew, and has another
// rule. Here each task is given the time that it should have taken: the usual time of its stage, scaled up if it had
// more input than usual. If most of one machine's tasks overran that, the machine is slow. If a few tasks did, on
// machines that were otherwise well, their rows were costly or they waited for something.
import type { ApplicationExecutor, ApplicationRecord } from "../../../../records/application.js";
import {
  rowsInto,
  succeededTasks,
  type JobRecord,
  type StageRecord,
  type TaskRecord,
} from "../../../../records/job.js";
import { sumOf } from "../../../../values/sum.js";
import { largest } from "../../../statistics.js";
import { formatCount, formatDuration, formatShare, plural } from "../../../units.js";
import { READINGS } from "../../readings.js";
import { groupsOf } from "../../reconcile.js";
import { FEW_ROWS, type JobRule, type Suspicion } from "../../rule.js";
import { elapsedFor } from "../../stakes.js";
import type { Change } from "../../task-count.js";
import { atLaunch, durationOf } from "./common.js";

const LEAST_TASKS = 4;
const SLOW_HOST = { factor: 2, leastTasks: 2, leastExcess: 1000 };
const SLOW_TASK = { factor: 3, leastExcess: 3000, mostShare: 0.25 };
/** An executor's first tasks of a stage load classes, compile code and start Python, for up to about this long. */
const WARM_UP_TIME = 10_000;
/** A task with this many times the usual input is large, whether or not it took even longer than that explains. */
const LARGE_FACTOR = 2.5;

interface Timed {
  readonly task: TaskRecord;
  /** How many times the usual input it had, and at least 1. */
  readonly size: number;
  /** The milliseconds that it should have taken, with any warming up. */
  readonly expected: number;
}

/** Of two middle values this takes the lower, so that it is a well machine's even if half of the tasks are slow. */
const lowMedian = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) / 2)] ?? NaN;

const bytesInto = ({ metrics }: TaskRecord): number => metrics.bytesRead + metrics.shuffleTotalBytesRead;
const rowsOut = ({ metrics }: TaskRecord): number => metrics.recordsWritten + metrics.shuffleRecordsWritten;

/** The tasks that began before their executor had finished any of the stage. */
function firstWave(tasks: readonly TaskRecord[]): Set<TaskRecord> {
  return new Set(
    groupsOf(tasks, ({ executor }) => executor).flatMap((own) => {
      const firstEnd = own.reduce((first, { end }) => Math.min(first, end), Infinity);
      const firstStart = own.reduce((first, { start }) => Math.min(first, start), Infinity);
      // The driver notes a task's end a little after it has launched the next.
      return own.filter(({ start }) => start <= (firstStart + firstEnd) / 2);
    }),
  );
}

/** The executors that joined just before their tasks, and well after the others. Their JVMs are still cold. */
function newcomersTo(job: JobRecord, tasks: readonly TaskRecord[], application?: ApplicationRecord): Set<string> {
  const offset = job.log?.offset ?? 0;
  const startOn = new Map(tasks.map(({ log, start }) => [log?.executorId, offset + start]));
  const used = application?.executors.filter(({ id }) => startOn.has(id)) ?? [];
  const usualArrival = lowMedian(used.map(({ addedAt = 0 }) => addedAt));
  const isNew = ({ id, addedAt = 0 }: ApplicationExecutor): boolean =>
    addedAt > usualArrival + WARM_UP_TIME / 2 && (startOn.get(id) ?? NaN) < addedAt + WARM_UP_TIME;
  return new Set(used.filter(isNew).map(({ id }) => id));
}

function timedTasks(job: JobRecord, stage: StageRecord, application?: ApplicationRecord): Timed[] {
  const succeeded = succeededTasks(stage);
  // An empty partition is quick on any machine.
  const fed = succeeded.filter((task) => rowsInto(task) > 0);
  const finished = fed.length > 0 ? fed : succeeded;
  if (finished.length < LEAST_TASKS) return [];
  const usualTime = lowMedian(finished.map(durationOf));
  const usualRows = lowMedian(finished.map(rowsInto));
  const usualBytes = lowMedian(finished.map(bytesInto));
  const cold = firstWave(succeeded);
  const coldTime = lowMedian(finished.filter((task) => cold.has(task)).map(durationOf));
  const newcomers = newcomersTo(job, [...cold], application);
  const firstStart = succeeded.reduce((first, { start }) => Math.min(first, start), Infinity);
  // A task that lost to its speculative copy would have taken longer still.
  const outrun = stage.tasks.filter(({ log }) => log?.failure?.kind === "killed" && !log.isSpeculative);
  return [...finished, ...outrun].map((task) => {
    const size = Math.max(1, rowsInto(task) / usualRows || 1, bytesInto(task) / usualBytes || 1);
    // Other first tasks show what warming up costs, unless this one had no company. Then it may cost more.
    const isNewcomer = newcomers.has(task.log?.executorId ?? "");
    const hadCompany = cold.size > 1 && task.start - firstStart < coldTime && !isNewcomer;
    const usualWarmUp = cold.size > 1 ? Math.max(0, coldTime - usualTime) : 0;
    const warmUp = hadCompany ? usualWarmUp : Math.max(WARM_UP_TIME, usualWarmUp);
    return { task, size, expected: size * usualTime + (cold.has(task) ? warmUp : 0) };
  });
}

const excessOf = ({ task, expected }: Timed): number => durationOf(task) - expected;
const slownessOf = ({ task, expected }: Timed): number => durationOf(task) / Math.max(1, expected);

/** How much later a stage ended than it would have, had some tasks been on time. */
function delayFrom(slow: readonly Timed[], all: readonly Timed[], job: JobRecord, stage: StageRecord): number {
  const isSlow = new Set(slow);
  const end = largest(all.map(({ task }) => task.end));
  const endOnTime = largest(all.map((one) => (isSlow.has(one) ? one.task.start + one.expected : one.task.end)));
  return Math.max(end - endOnTime, elapsedFor(sumOf(slow, excessOf), job, stage));
}

/** Spark runs a speculative copy only on another host than the task's own, and never takes the slow one out of use. */
function remedyForSlowHost(hasOtherHosts: boolean, application?: ApplicationRecord): Change {
  const cure =
    "The machine is slow and the data is even, so neither salting nor more partitions will help. Check its disk, its network and what else runs on it, or replace it.";
  const isSpeculating = application?.settings["spark.speculation"] === "true";
  if (hasOtherHosts && !isSpeculating) {
    return {
      fix: `${cure} Meanwhile speculation shortens the wait for its last tasks, if they are safe to run twice.`,
      ...atLaunch({ "spark.speculation": "true" }),
    };
  }
  const limit = hasOtherHosts
    ? "Speculation is on, but it copies only the last tasks of a stage, and the machine still gets new ones."
    : "Speculation cannot help, since a copy must run on another host.";
  return {
    fix: `${cure} ${limit}`,
    pyspark: "# Have the cluster manager replace the machine or the executor.",
    sql: "-- Have the cluster manager replace the machine or the executor.",
  };
}

/** Most of the tasks of one machine were slow, with no more input than those of the others. */
export const slowHost: JobRule = {
  name: "slow-host",
  needs: ["log"],
  isAboutCluster: true,
  explains: ["slow-task", "garbage-collection", "fetch-wait"],
  inJob: (job, { application }) =>
    job.stages.flatMap((stage): Suspicion[] => {
      const hasOneExecutor = stage.tasks.every(({ executor }) => executor === stage.tasks[0].executor);
      if (hasOneExecutor || stage.end - stage.start < SLOW_HOST.leastExcess) return [];
      const all = timedTasks(job, stage, application);
      const byHost = groupsOf(all, ({ task }) => task.log?.host);
      const machines = byHost.length > 1 ? byHost : groupsOf(all, ({ task }) => task.executor);
      const slow = machines.filter(
        (own) =>
          own.length >= SLOW_HOST.leastTasks &&
          lowMedian(own.map(slownessOf)) >= SLOW_HOST.factor &&
          lowMedian(own.map(excessOf)) >= SLOW_HOST.leastExcess,
      );
      if (slow.length === 0 || 2 * slow.length > machines.length) return [];
      const [worst] = slow.toSorted((a, b) => sumOf(b, excessOf) - sumOf(a, excessOf));
      const { log } = worst[0].task;
      const machine = byHost.length > 1 ? `host ${log?.host}` : `executor ${log?.executorId}`;
      const took = formatDuration(lowMedian(worst.map(({ task }) => durationOf(task))));
      const expected = formatDuration(lowMedian(worst.map((one) => one.expected)));
      const others = slow.length > 1 ? ` So it was on ${plural(slow.length - 1, "other machine")}.` : "";
      return [
        {
          evidence: `In stage ${stage.id} the median of the ${worst.length} tasks on ${machine} took ${took}, where as much input took ${expected} elsewhere.${others}`,
          ...remedyForSlowHost(byHost.length > 1, application),
          ...READINGS.speculation,
          stage,
          stake: delayFrom(slow.flat(), all, job, stage),
        },
      ];
    }),
};

/** What a slow task's own counters say of where its time went. */
function explanationOf(task: TaskRecord, all: readonly Timed[]): Change & { seen: string } {
  const usualOut = lowMedian(all.map((one) => rowsOut(one.task)));
  if (rowsOut(task) >= LARGE_FACTOR * Math.max(usualOut, rowsInto(task), FEW_ROWS)) {
    return {
      seen: `It gave ${plural(rowsOut(task), "row")}, against ${formatCount(usualOut)}.`,
      fix: "A few of its rows multiply, as in an explode() of long arrays. Filter those out, or cut them into pieces and repartition before that step.",
      pyspark: `df.orderBy(F.size("items").desc()).show(5)`,
      sql: "SELECT * FROM t ORDER BY size(items) DESC LIMIT 5",
    };
  }
  if (task.metrics.gcTime >= durationOf(task) / 2) {
    return {
      seen: `Garbage collection stopped it for ${formatDuration(task.metrics.gcTime)}.`,
      fix: "If its executor's heap was full, cache less or give it more. If not, the collector is tuned for throughput, and one that keeps its pauses short would do better.",
      ...atLaunch({ "spark.executor.extraJavaOptions": "-XX:+UseG1GC" }),
    };
  }
  const busyShare = (task.log?.executorCpuTime ?? NaN) / durationOf(task);
  return {
    seen: `The JVM computed for ${formatShare(busyShare)} of that time.`,
    fix:
      busyShare >= 0.5
        ? "Some of its rows cost far more than the rest, as a long text does in a regex. Find them, and cap or filter them, or spread them with a repartition before the costly step. A speculative copy would be as slow."
        : "It waited, for storage, a service or a Python function. If the same partition is slow in every run, look at its rows, and spread them with a repartition. If it is another each time, give outside calls a timeout, or turn on spark.speculation.",
    pyspark: `df.where(F.spark_partition_id() == ${task.partition}).show()`,
    sql: `SELECT * FROM t WHERE spark_partition_id() = ${task.partition}`,
  };
}

/** A few tasks of ordinary size held their stage up. */
export const slowTask: JobRule = {
  name: "slow-task",
  needs: ["log"],
  explainedBy: ["skew", "exploding-join", "nested-loop-join", "quadratic-window", "spill", "garbage-collection"],
  inJob: (job, { application }) =>
    job.stages.flatMap((stage): Suspicion[] => {
      // A task that lists a folder has no rows to look at, and no counter tells how large the folder was.
      const isListing = job.log?.description.startsWith("Listing leaf files");
      if (isListing || stage.end - stage.start < SLOW_TASK.leastExcess) return [];
      const all = timedTasks(job, stage, application);
      const slow = all.filter(
        (one) =>
          one.size < LARGE_FACTOR && slownessOf(one) >= SLOW_TASK.factor && excessOf(one) >= SLOW_TASK.leastExcess,
      );
      if (slow.length === 0 || slow.length > SLOW_TASK.mostShare * all.length) return [];
      const [{ task, expected }] = slow.toSorted((a, b) => excessOf(b) - excessOf(a));
      const { seen, ...remedy } = explanationOf(task, all);
      const others = slow.length > 1 ? ` ${slow.length} of the ${all.length} tasks were slow like that.` : "";
      return [
        {
          evidence: `In stage ${stage.id} the task of partition ${task.partition} took ${formatDuration(durationOf(task))}, where others with as much input took ${formatDuration(expected)}. ${seen}${others}`,
          ...remedy,
          ...READINGS.slowTasks,
          stage,
          stake: delayFrom(slow, all, job, stage),
        },
      ];
    }),
};
