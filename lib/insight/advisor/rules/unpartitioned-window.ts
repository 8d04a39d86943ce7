import { coresOf, type JobRecord } from "../../../records/job.js";
import { plural } from "../../units.js";
import { placesWith, rowsOutOf, workingStages, type Place } from "../places.js";
import { READINGS } from "../readings.js";
import { FEW_ROWS, type JobRule, type Suspicion } from "../rule.js";
import { shareOf } from "../stakes.js";

/** Spark takes fewer rows than this through a window in the time that it takes to start the stage. */
const FEW_ROWS_IN_A_LOG = 100_000;

/** A window over the result of an aggregate or a limit most likely has few rows. */
function followsSummary(job: JobRecord, { stage }: Place): boolean {
  const stages = [stage, ...job.stages.filter(({ id }) => stage.parents.includes(id))];
  return stages.some(({ operators }) => operators.some(({ role }) => role === "aggregate" || role === "limit"));
}

/** A window with no `partitionBy` put all its rows through one task. */
export const unpartitionedWindow: JobRule = {
  name: "unpartitioned-window",
  needs: ["plan"],
  explains: ["spill", "skew", "too-few-tasks"],
  inJob: (job, { isPlanOnly }) =>
    placesWith(workingStages(job), "window").flatMap((window): Suspicion[] => {
      const { stage, operator, facts } = window;
      const rows = rowsOutOf(job, window);
      const isLarge = isPlanOnly ? !followsSummary(job, window) : rows >= (stage.log ? FEW_ROWS_IN_A_LOG : FEW_ROWS);
      if (facts.isPartitioned || !isLarge) return [];
      return [
        {
          evidence: `A window over the whole table ${isPlanOnly ? "puts every row" : `put ${plural(rows, "row")}`} through the one task of stage ${stage.id}.`,
          fix: "If the question is about each group, give the window a partitionBy(). For a total, aggregate and join it back; for the top rows, use orderBy() and limit(); for a unique id, use monotonically_increasing_id().",
          pyspark: `Window.partitionBy("key").orderBy(...)  # or df.crossJoin(F.broadcast(df.agg(...)))`,
          sql: "... OVER (PARTITION BY key ORDER BY ...)",
          ...READINGS.finerKey,
          stage,
          operator,
          stake: shareOf(stage, 1 - 1 / Math.max(2, coresOf(job))),
        },
      ];
    }),
};
