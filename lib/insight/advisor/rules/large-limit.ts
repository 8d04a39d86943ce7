import { coresOf } from "../../../records/job.js";
import { formatCount, plural } from "../../units.js";
import { placesWith, rowsOfStage, rowsOfTasks, workingStages } from "../places.js";
import { READINGS } from "../readings.js";
import type { JobRule, Suspicion } from "../rule.js";
import { shareOf } from "../stakes.js";
import type { Change } from "../task-count.js";

const MANY_ROWS = 100_000;

const ANY_ROWS: Change = {
  fix: "If any rows will do, and about that many, use sample() or a filter, which leave the rows in their partitions.",
  pyspark: "df.sample(wanted / total)",
  sql: "SELECT * FROM t TABLESAMPLE (10 PERCENT)",
};

const TOP_ROWS: Change = {
  fix: "If about that many will do, find the value at the cut with approxQuantile(), and filter by it.",
  pyspark: `[cut] = df.approxQuantile("x", [wanted / total], 0.001)\ndf.filter(F.col("x") <= cut)`,
  sql: "SELECT * FROM t WHERE x <= (SELECT approx_percentile(x, 0.1) FROM t)",
};

/** A limit takes its number of rows from every partition to one task, which also does all that follows in its stage. */
export const largeLimit: JobRule = {
  name: "large-limit",
  needs: ["plan"],
  explains: ["spill", "skew", "too-few-tasks", "unpartitioned-window"],
  inJob: (job, { isPlanOnly }) =>
    placesWith(workingStages(job), "limit").flatMap(({ stage, operator, facts }): Suspicion[] => {
      if (!(Number.isFinite(facts.rows) && facts.rows >= MANY_ROWS)) return [];
      // Spark records no shuffle read for a task that stops before the end of its input.
      const rows = Math.max(rowsOfStage(stage), operator.outputRows || 0);
      const isFunnel = stage.parents.length > 0 && rowsOfTasks(stage).length === 1 && rows >= MANY_ROWS;
      if (!isPlanOnly && !isFunnel) return [];
      return [
        {
          evidence: `A limit of ${formatCount(facts.rows)} ${isPlanOnly ? "puts its rows" : `put ${plural(rows, "row")}`} through one task, in stage ${stage.id}.`,
          ...(facts.isOrdered ? TOP_ROWS : ANY_ROWS),
          ...READINGS.largeLimit,
          stage,
          operator,
          stake: shareOf(stage, 1 - 1 / Math.max(2, coresOf(job))),
        },
      ];
    }),
};
