import { succeededTasks, type TaskRecord } from "../../../../records/job.js";
import { sum } from "../../../../values/sum.js";
import { largest } from "../../../statistics.js";
import { formatSize, plural } from "../../../units.js";
import { READINGS } from "../../readings.js";
import type { JobRule, Suspicion } from "../../rule.js";
import { shareOf } from "../../stakes.js";
import { changeFor } from "../../task-count.js";
import { GIBIBYTE, MEBIBYTE } from "./common.js";

const HUGE_BYTES = 5 * GIBIBYTE;
const GOOD_BYTES = 256 * MEBIBYTE;
/** A task that streams loses little to its size, but for the long last wave and for any retry. */
const SHARE_AT_STAKE = 0.15;

const bytesHandled = ({ metrics }: TaskRecord): number =>
  Math.max(metrics.bytesRead + metrics.shuffleTotalBytesRead, metrics.bytesWritten, metrics.shuffleBytesWritten);

/** Tasks read or wrote gigabytes each, even if they did not spill. */
export const largePartitions: JobRule = {
  name: "large-partitions",
  needs: ["log"],
  explainedBy: [
    "skew",
    "spill",
    "too-few-tasks",
    "starving-coalesce",
    "unpartitioned-window",
    "large-limit",
    "exploding-join",
    "nested-loop-join",
  ],
  inJob: (job) =>
    job.stages.flatMap((stage): Suspicion[] => {
      if (!stage.tasks.some((task) => bytesHandled(task) >= HUGE_BYTES)) return [];
      const sizes = succeededTasks(stage).map(bytesHandled);
      const huge = sizes.filter((bytes) => bytes >= HUGE_BYTES).length;
      const count = Math.max(2 * sizes.length, Math.ceil(sum(sizes) / GOOD_BYTES));
      const change = changeFor(job, stage, count, true);
      return [
        {
          evidence: `In stage ${stage.id}, ${huge} of ${plural(sizes.length, "task")} read or wrote over ${formatSize(HUGE_BYTES)}, and the largest ${formatSize(largest(sizes))}.`,
          ...change,
          fix: `Make the tasks smaller, so that cores finish together and a retry repeats less: ${change.fix}.`,
          ...READINGS.morePartitions,
          stage,
          operator: stage.operators[0],
          stake: shareOf(stage, SHARE_AT_STAKE),
        },
      ];
    }),
};
