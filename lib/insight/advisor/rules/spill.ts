import { succeededTasks, type StageRecord } from "../../../records/job.js";
import { largest } from "../../statistics.js";
import { formatSize, plural } from "../../units.js";
import { READINGS } from "../readings.js";
import type { JobRule, Suspicion } from "../rule.js";
import { shareOf } from "../stakes.js";
import { changeFor } from "../task-count.js";

/** About how much of a stage's time goes on spilling, if all that it handles is written and read back once. */
const SHARE_OF_FULL_SPILL = 0.4;
const MOST_GROWTH = 64;

/** How many times smaller the tasks must be. What a task spilled, beside what it held, says how far over it was. */
function growthNeeded(stage: StageRecord): number {
  const overruns = stage.tasks.map(({ metrics }) => metrics.memoryBytesSpilled / metrics.peakExecutionMemory || 0);
  return Math.min(MOST_GROWTH, 2 * Math.ceil(1 + largest(overruns.filter(Number.isFinite))));
}

/** Tasks had more to hold than their memory allowed, and wrote some of it to disk. */
export const spill: JobRule = {
  name: "spill",
  needs: ["tasks"],
  // Tasks that spill are not too small, and the cure for a spill also gives idle cores work.
  explains: ["tiny-tasks", "too-few-tasks"],
  inJob: (job) =>
    job.stages.flatMap((stage): Suspicion[] => {
      const { id, tasks, metrics } = stage;
      const spilling = tasks.filter((task) => task.metrics.diskBytesSpilled > 0).length;
      if (spilling === 0) return [];
      const change = changeFor(job, stage, growthNeeded(stage) * Math.max(1, succeededTasks(stage).length), true);
      const handled = Math.max(metrics.shuffleTotalBytesRead, metrics.shuffleBytesWritten);
      return [
        {
          evidence: `In stage ${id}, ${spilling} of ${plural(tasks.length, "task")} ran out of memory, and spilled ${formatSize(metrics.diskBytesSpilled)} to disk.`,
          ...change,
          fix: `Make the tasks smaller: ${change.fix}. Or carry fewer columns, or raise spark.executor.memory.`,
          ...READINGS.morePartitions,
          stage,
          operator: stage.operators.find(({ role }) => role === "sort" || role === "aggregate" || role === "join"),
          stake: shareOf(stage, SHARE_OF_FULL_SPILL * Math.min(1, metrics.diskBytesSpilled / handled)),
        },
      ];
    }),
};
