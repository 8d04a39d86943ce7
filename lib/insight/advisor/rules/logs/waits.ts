// Time inside tasks in which they did no work. Both kinds are often symptoms, and then give way to their cause.
import type { ApplicationRecord } from "../../../../records/application.js";
import type { StageRecord } from "../../../../records/job.js";
import { largest } from "../../../statistics.js";
import { formatDuration, formatShare, formatSize } from "../../../units.js";
import { READINGS } from "../../readings.js";
import type { JobRule, Suspicion } from "../../rule.js";
import { isBrief, shareOf, timeOfStage } from "../../stakes.js";
import type { Change } from "../../task-count.js";
import { atLaunch, executorHeapOf, executorHeapSetting, isLocalMode, memorySetting } from "./common.js";

/** The shares of task time that make a finding, and those that a well stage has too. */
const GARBAGE = { least: 0.2, usual: 0.05 };
const FETCHING = { least: 0.25, usual: 0.05 };

/** One pause is counted by every task that it stopped, so a short stage may seem to have done little else. */
const LEAST_PAUSES = { inFullHeap: 2000, inRoomyHeap: 10_000 };

function remedyForGarbage(application: ApplicationRecord, { log }: StageRecord, isRoomy: boolean): Change {
  if (isRoomy) {
    return {
      fix: "The heap has room, so a larger one will not help. The tasks make too many short-lived objects: use DataFrames and built-in functions in place of RDDs and UDFs, or else try the collector that is built for throughput.",
      ...atLaunch({
        [`spark.${isLocalMode(application) ? "driver" : "executor"}.extraJavaOptions`]: "-XX:+UseParallelGC",
      }),
    };
  }
  const heapSetting = executorHeapSetting(application);
  const holdLess = log?.cachedRdds.some(({ usesMemory }) => usesMemory)
    ? "Cache less, or on disk, and unpersist() what is done with."
    : "Hold less at once: use more partitions, and no large collect_list() or broadcast.";
  return {
    fix: `${holdLess} Or give each task more heap, with a larger ${heapSetting} or fewer tasks at once.`,
    ...atLaunch({ [heapSetting]: memorySetting(2 * executorHeapOf(application)) }),
  };
}

/** The JVM spent much of a stage collecting garbage. */
export const garbageCollection: JobRule = {
  name: "garbage-collection",
  needs: ["log"],
  isAboutCluster: true,
  explainedBy: ["skew", "spill", "exploding-join", "group-by-key", "oversized-broadcast", "large-partitions"],
  inJob: (job, { application }) =>
    job.stages.flatMap((stage): Suspicion[] => {
      const { gcTime, executorRunTime, executorDeserializeTime } = stage.metrics;
      const share = Math.min(1, gcTime / (executorRunTime + executorDeserializeTime));
      if (!application || !(share >= GARBAGE.least)) return [];
      const peak = largest(application.executors.map(({ peakMemory }) => peakMemory.heap || 0)) || NaN;
      const heap = executorHeapOf(application);
      const isRoomy = peak < heap / 2;
      if (share * timeOfStage(stage) < (isRoomy ? LEAST_PAUSES.inRoomyHeap : LEAST_PAUSES.inFullHeap)) return [];
      const seen = peak / heap > 0 ? ` The fullest heap reached ${formatSize(peak)} of ${formatSize(heap)}.` : "";
      return [
        {
          evidence: `In stage ${stage.id} garbage collection took ${formatShare(share)} of the tasks' time, ${formatDuration(gcTime)} in all.${seen}`,
          ...remedyForGarbage(application, stage, isRoomy),
          ...READINGS.slowTasks,
          stage,
          stake: shareOf(stage, share - GARBAGE.usual),
        },
      ];
    }),
};

/** Below this, a block costs more in seeks and requests than in bytes. */
const SMALL_BLOCK = 32 * 1024;
const MANY_BLOCKS = 100_000;

function remedyForFetching({ metrics }: StageRecord): Change {
  const blocks = metrics.shuffleTotalBlocksFetched;
  if (blocks >= MANY_BLOCKS && metrics.shuffleTotalBytesRead / blocks < SMALL_BLOCK) {
    return {
      fix: "There is a block for each pair of a writing and a reading task, and these are tiny. Use fewer, larger tasks on the side that writes the shuffle, as far as they do not spill.",
      pyspark: "df.coalesce(n).groupBy(...)  # with n a few times the cores",
      sql: "SELECT ... FROM (SELECT /*+ COALESCE(n) */ * FROM t) GROUP BY ...",
    };
  }
  return {
    fix: "Shuffle fewer bytes: filter, aggregate and drop columns before the shuffle. Compressing harder, with spark.io.compression.codec=zstd, gains less. If that is done, the network or the disks that serve the shuffle are the limit, and more cores on the same machines will not help.",
    pyspark: `df.select("key", F.length("text").alias("length"))  # before the step that shuffles, and not after it`,
    sql: "SELECT ... FROM (SELECT key, length(text) AS length FROM t) ...",
  };
}

/** Tasks spent much of a stage waiting for shuffle blocks to arrive. */
export const fetchWait: JobRule = {
  name: "fetch-wait",
  needs: ["log"],
  isAboutCluster: true,
  explains: ["slow-task"],
  explainedBy: ["skew", "tiny-tasks"],
  inJob: (job) =>
    job.stages.flatMap((stage): Suspicion[] => {
      const { executorRunTime, shuffleTotalBytesRead, shuffleTotalBlocksFetched } = stage.metrics;
      const share = Math.min(1, (stage.log?.metrics.shuffleFetchWaitTime ?? NaN) / executorRunTime);
      // Tasks also wait for an executor that is dead, which is the finding of another rule.
      const hasLostSource = stage.tasks.some(({ log }) => log?.failure?.kind === "fetchFailed");
      if (!(share >= FETCHING.least) || isBrief(stage) || hasLostSource) return [];
      const block = formatSize(shuffleTotalBytesRead / shuffleTotalBlocksFetched);
      return [
        {
          evidence: `In stage ${stage.id} the tasks spent ${formatShare(share)} of their time waiting for ${formatSize(shuffleTotalBytesRead)} of shuffle data, in blocks of about ${block}.`,
          ...remedyForFetching(stage),
          ...READINGS.slowTasks,
          stage,
          operator: stage.operators.find(({ role }) => role === "shuffleRead"),
          stake: shareOf(stage, share - FETCHING.usual),
        },
      ];
    }),
};
