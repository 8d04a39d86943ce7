import { coresOf, rowsInto, succeededTasks, type StageRecord } from "../../../records/job.js";
import { largest, spreadOf } from "../../statistics.js";
import { formatDuration, plural } from "../../units.js";
import { rowsOfStage, workingStages } from "../places.js";
import { READINGS } from "../readings.js";
import type { JobRule, Suspicion } from "../rule.js";
import { shareOf } from "../stakes.js";
import { changeFor } from "../task-count.js";

const MANY_TASKS = 100;
const TINY = { rows: 10_000, bytes: 2 ** 20, time: 200 };
/** In a log, tasks in such numbers are tiny if they are this quick, whatever they read. */
const VERY_MANY = { tasks: 5000, time: 500 };
/** What a task should get, once there are enough of them for the cores. */
const GOOD_BYTES = 64 * 2 ** 20;

/** A task that gets a few rows and makes many of them, as with `explode`, has enough to do. */
const rowsMade = ({ operators }: StageRecord): number =>
  largest(operators.filter(({ role }) => role !== "broadcastRead").map(({ outputRows }) => outputRows || 0));

/** A stage ran many tasks with so little data each that starting them cost more than their work. */
export const tinyTasks: JobRule = {
  name: "tiny-tasks",
  needs: ["tasks"],
  inJob(job) {
    // Spark lists files with a task for each folder, and no number of partitions changes that.
    if (job.log?.description.startsWith("Listing leaf files")) return [];
    const cores = coresOf(job);
    return workingStages(job).flatMap((stage): Suspicion[] => {
      const tasks = succeededTasks(stage);
      if (!(tasks.length > Math.max(MANY_TASKS, 4 * cores))) return [];
      const rows = spreadOf(tasks.map(rowsInto)).median;
      const bytes = spreadOf(tasks.map(({ metrics }) => metrics.bytesRead + metrics.shuffleTotalBytesRead)).median;
      const time = spreadOf(tasks.map(({ metrics }) => metrics.executorRunTime)).median;
      // The driver's own values are not counted as read, so such a task's size is unknown. A log tells whether a task
      // was quick: one that spends minutes on a few rows is not tiny.
      const isQuick = stage.log ? time < TINY.time : stage.parents.length > 0 || rowsOfStage(stage) > 0;
      const areTiny = isQuick && rows < TINY.rows && bytes < TINY.bytes && rowsMade(stage) < TINY.rows * tasks.length;
      const areSwarm = stage.log !== undefined && tasks.length > VERY_MANY.tasks && time < VERY_MANY.time;
      const allBytes = stage.metrics.bytesRead + stage.metrics.shuffleTotalBytesRead;
      const count = Math.max(2 * cores, Math.ceil(allBytes / GOOD_BYTES));
      if (!(areTiny || areSwarm) || count > tasks.length / 2) return [];
      const change = changeFor(job, stage, count, false);
      const took = stage.log ? ` and ran for ${formatDuration(time)}` : "";
      return [
        {
          evidence: `Stage ${stage.id} ran ${plural(tasks.length, "task")} on ${plural(cores, "core")}, and the median one got ${plural(Math.round(rows), "row")}${took}.`,
          ...change,
          fix: `Use fewer, larger tasks: ${change.fix}.`,
          ...READINGS.fewerPartitions,
          stage,
          operator: stage.operators[0],
          stake: shareOf(stage, 0.7 * (1 - count / tasks.length)),
        },
      ];
    });
  },
};
