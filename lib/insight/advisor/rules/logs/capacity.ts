// Whether the cluster was the right size. These findings are about the bill, or about the next failure, and would make
// this run no quicker. Spark only samples a heap, and counts garbage in it, so the margins are wide.
import type { ApplicationRecord } from "../../../../records/application.js";
import { largest } from "../../../statistics.js";
import { coreUseOf } from "../../../time/idle-cores.js";
import { formatDuration, formatShare, formatSize, plural } from "../../../units.js";
import { READINGS } from "../../readings.js";
import { groupsOf } from "../../reconcile.js";
import type { ApplicationRule, Suspicion } from "../../rule.js";
import type { Change } from "../../task-count.js";
import {
  atLaunch,
  executorHeapSetting,
  executorOverheadOf,
  GIBIBYTE,
  isLocalMode,
  MEBIBYTE,
  memorySetting,
} from "./common.js";

const MINUTE = 60_000;
/** Executors take a while to start and to stop, so a short run is mostly idle however well it is sized. */
const IDLE = { share: 0.5, coreTime: 10 * MINUTE, duration: MINUTE };
const UNUSED = { share: 0.5, leastHeap: 4 * GIBIBYTE, headroom: 1.5, mostKept: 0.75 };
const FULL = { share: 0.95, garbageShare: 0.05 };
/** Spark's default keeps an idle executor for a minute, which can be most of a pause. */
const SHORT_IDLING = { "spark.dynamicAllocation.executorIdleTimeout": "20s" };

function remedyForIdling(application: ApplicationRecord, cores: number): Change {
  const coresEach = largest(application.executors.map((executor) => executor.cores));
  const executors = Math.max(1, Math.ceil(cores / coresEach));
  if (application.flavour === "databricks") {
    return {
      fix: `Give the cluster fewer workers, about ${executors}, or let it scale and end when it is idle.`,
      pyspark: "# Set the number of workers in the cluster's configuration.",
      sql: "-- Set the number of workers in the cluster's configuration.",
    };
  }
  if (application.settings["spark.dynamicAllocation.enabled"] === "true") {
    return {
      fix: "Let dynamic allocation ask for fewer executors, and keep fewer: lower its ratio, its minimum and its idle timeout. It keeps an executor that holds a cache, so unpersist() what is done with.",
      ...atLaunch({
        "spark.dynamicAllocation.executorAllocationRatio": 0.5,
        "spark.dynamicAllocation.minExecutors": 0,
        ...SHORT_IDLING,
      }),
    };
  }
  return {
    fix: `Turn on dynamic allocation, which gives idle executors back, with an idle timeout well below the pauses. Or ask for about ${plural(executors, "executor")}, which costs less but makes the busiest stages longer.`,
    ...atLaunch({
      "spark.dynamicAllocation.enabled": "true",
      "spark.dynamicAllocation.shuffleTracking.enabled": "true",
      ...SHORT_IDLING,
    }),
  };
}

/** The application held cores that ran no task, and no finding about its work says why. */
export const idleCores: ApplicationRule = {
  name: "idle-cores",
  needs: ["log"],
  savesNoTime: true,
  explainedBy: ["failed-job", "skew", "too-few-tasks", "starving-coalesce", "unpartitioned-window", "driver-time"],
  inApplication(application) {
    const { peak, available, busy, idleShare } = coreUseOf(application);
    const idleTime = available - busy;
    const isWasteful = idleShare >= IDLE.share && idleTime >= IDLE.coreTime && application.duration >= IDLE.duration;
    if (!isWasteful || isLocalMode(application)) return [];
    return [
      {
        evidence: `The application held up to ${plural(peak, "core")} for ${formatDuration(application.duration)}, and ${formatShare(idleShare)} of that core time ran no task: ${formatDuration(idleTime)} in all.`,
        ...remedyForIdling(application, peak * Math.min(0.75, 1.5 * (1 - idleShare))),
        ...READINGS.dynamicAllocation,
        stake: 0,
      },
    ];
  },
};

/** The fullest heap among the executors of each size. */
function fullestHeaps({ executors }: ApplicationRecord): { heap: number; peak: number }[] {
  return groupsOf(executors, ({ memory }) => memory).map((same) => ({
    heap: same[0].memory,
    peak: largest(same.map(({ peakMemory }) => peakMemory.heap || 0)) || NaN,
  }));
}

/** Sorts, joins and caches may use only a part of the heap, and would spill if that part shrank below their peak. */
function heapForUnifiedMemory({ executors }: ApplicationRecord): number {
  return largest(
    executors.map(
      ({ peakMemory: { execution, storage }, memory, unifiedMemory }) =>
        (UNUSED.headroom * (execution + storage) * memory) / unifiedMemory || 0,
    ),
  );
}

/** No executor came near filling its heap. */
export const unusedMemory: ApplicationRule = {
  name: "unused-memory",
  needs: ["log"],
  savesNoTime: true,
  explainedBy: ["failed-job", "lost-executors", "retried-tasks", "garbage-collection", "oversized-broadcast"],
  inApplication(application) {
    const { metrics, ending, duration, settings } = application;
    // Unless it is told to poll, an executor samples its heap at each heartbeat, which is every ten seconds.
    const isWellSampled = duration >= MINUTE || "spark.executor.metrics.pollingInterval" in settings;
    const hasRoom = metrics.numTasks > 0 && metrics.diskBytesSpilled === 0;
    if (isLocalMode(application) || ending !== "ended" || !isWellSampled || !hasRoom) return [];
    return fullestHeaps(application).flatMap(({ heap, peak }): Suspicion[] => {
      if (!(heap >= UNUSED.leastHeap && peak <= UNUSED.share * heap)) return [];
      const needed = Math.max(2 * GIBIBYTE, UNUSED.headroom * peak, heapForUnifiedMemory(application));
      if (needed > UNUSED.mostKept * heap) return [];
      const enough = memorySetting(needed);
      const overhead = `${Math.ceil(executorOverheadOf(application, heap) / MEBIBYTE)}m`;
      return [
        {
          evidence: `Each executor had a heap of ${formatSize(heap)}. The fullest was seen to use ${formatSize(peak)}, and nothing spilled.`,
          fix: `If this run had the usual input, lower spark.executor.memory to about ${enough}. The default overhead shrinks with the heap, so set spark.executor.memoryOverhead to what it is now.`,
          ...atLaunch({ "spark.executor.memory": enough, "spark.executor.memoryOverhead": overhead }),
          ...READINGS.waste,
          stake: 0,
        },
      ];
    });
  },
};

function nearlyFull(whose: string, name: string, { heap, peak }: { heap: number; peak: number }): Suspicion[] {
  if (!(peak >= FULL.share * heap)) return [];
  const more = memorySetting(1.25 * heap);
  return [
    {
      evidence: `${whose} heap reached ${formatSize(peak)} of its ${formatSize(heap)}. Some of that may have been garbage.`,
      fix: `A little more data could overflow it. Collect, broadcast and cache less, or raise ${name} to about ${more}.`,
      ...atLaunch({ [name]: more }),
      ...READINGS.heaps,
      stake: 0,
    },
  ];
}

/** The heap of the driver or of an executor was all but full. */
export const lowMemory: ApplicationRule = {
  name: "low-memory",
  needs: ["log"],
  savesNoTime: true,
  explainedBy: ["failed-job", "garbage-collection", "oversized-broadcast", "large-collect"],
  inApplication(application) {
    const { driver, metrics } = application;
    // A collector may let a heap fill before it clears it, so a full one counts only if clearing it took time.
    const isStrained = metrics.gcTime >= FULL.garbageShare * metrics.executorRunTime;
    const name = executorHeapSetting(application);
    const ofExecutors = isStrained
      ? fullestHeaps(application).flatMap((fullest) => nearlyFull("An executor's", name, fullest))
      : [];
    if (isLocalMode(application)) return ofExecutors;
    const ofDriver = { heap: driver.memory, peak: driver.peakMemory.heap };
    return [...ofExecutors, ...nearlyFull("The driver's", "spark.driver.memory", ofDriver)];
  },
};
