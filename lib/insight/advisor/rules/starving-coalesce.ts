import { coresOf } from "../../../records/job.js";
import { formatCount, plural } from "../../units.js";
import { placesWith, rowsOfStage, rowsOfTasks, rowsTakenBy, workingStages } from "../places.js";
import { READINGS } from "../readings.js";
import { FEW_ROWS, type JobRule, type Suspicion } from "../rule.js";
import { isBrief, shareOf } from "../stakes.js";
import type { Change } from "../task-count.js";

const payForShuffle = (count: number): Change => ({
  fix: `Use repartition(${count}). Its shuffle ends the stage, so the work before it keeps all its tasks.`,
  pyspark: `df.repartition(${count})`,
  sql: `SELECT /*+ REPARTITION(${count}) */ ...`,
});

/** When most rows come out, a repartition would move them all, and leave the same few tasks to write them. */
const keepCoresBusy = (count: number, cores: number): Change => ({
  fix: `Drop the coalesce, or ask it for at least ${cores} partitions. If there must be only ${count}, repartition(${count}) frees the work before it, at the price of shuffling every row.`,
  pyspark: `df.coalesce(${cores})`,
  sql: `SELECT /*+ COALESCE(${cores}) */ ...`,
});

/** A `coalesce` has no shuffle, so it cut the tasks of the whole stage before it, and left cores idle. */
export const starvingCoalesce: JobRule = {
  name: "starving-coalesce",
  needs: ["plan"],
  explains: ["spill", "skew", "too-few-tasks"],
  inJob(job, { isPlanOnly }) {
    const cores = coresOf(job);
    return placesWith(workingStages(job), "coalesce").flatMap((coalesce): Suspicion[] => {
      const { stage, operator, facts } = coalesce;
      const { partitionsBefore, partitionsAskedFor: count } = facts;
      if (isPlanOnly) {
        if (count > 1 || !stage.operators.some(({ role }) => role === "scan" || role === "join")) return [];
        const evidence = `Under Coalesce 1, all the work of stage ${stage.id} is done by one task.`;
        return [{ evidence, ...payForShuffle(count), ...READINGS.smallShuffle, stage, operator, stake: [] }];
      }
      const tasks = rowsOfTasks(stage).length;
      const rows = rowsOfStage(stage);
      // A log may not say how many partitions there were.
      const hasMerged = Number.isNaN(partitionsBefore) || partitionsBefore > tasks;
      if (!(tasks < cores && hasMerged && rows >= FEW_ROWS) || isBrief(stage)) return [];
      const kept = rowsTakenBy(job, coalesce);
      const from = partitionsBefore > 0 ? ` from ${partitionsBefore} partitions` : "";
      const outcome = kept >= 0 ? ` ${formatCount(kept)} of them came out.` : "";
      return [
        {
          evidence: `Under Coalesce ${count}, stage ${stage.id} read ${plural(rows, "row")}${from} in ${plural(tasks, "task")}, on ${cores} cores.${outcome}`,
          ...(kept > rows / 2 ? keepCoresBusy(count, cores) : payForShuffle(count)),
          ...READINGS.smallShuffle,
          stage,
          operator,
          stake: shareOf(stage, 1 - tasks / Math.min(cores, partitionsBefore || cores)),
        },
      ];
    });
  },
};
