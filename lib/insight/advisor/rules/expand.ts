import { formatCount, plural } from "../../units.js";
import { consumerOf, inputsOf, originOf, placesWith, rowsTakenBy, workingStages } from "../places.js";
import { READINGS } from "../readings.js";
import type { JobRule, Suspicion } from "../rule.js";
import { shareOf } from "../stakes.js";
import type { Change } from "../task-count.js";

const MANY_ROWS = 100_000;
const LEAST_COPIES = { distinct: 3, groupingSets: 4 };
const PURPOSES = { distinct: "count several sets of distinct values", groupingSets: "group it in several ways" };

const CHANGES: Record<keyof typeof PURPOSES, Change> = {
  distinct: {
    fix: "Use approx_count_distinct() where an estimate will do, and size(collect_set()) for a column with few values. Neither needs a copy, and nor does a single exact count.",
    pyspark: `df.groupBy(...).agg(F.countDistinct("a"), F.approx_count_distinct("b"), F.size(F.collect_set("c")))`,
    sql: "SELECT count(DISTINCT a), approx_count_distinct(b), size(collect_set(c)) FROM t GROUP BY ...",
  },
  groupingSets: {
    fix: "Aggregate by all the columns first, and take the cube or the rollup of those subtotals. That works for sums, counts, minimums and maximums.",
    pyspark: `df.groupBy("a", "b").agg(F.sum("x").alias("x")).cube("a", "b").agg(F.sum("x"))`,
    sql: "SELECT a, b, sum(x) FROM (SELECT a, b, sum(x) AS x FROM t GROUP BY a, b) GROUP BY CUBE (a, b)",
  },
};

/** An `Expand` made several copies of every row, for distinct counts or for a cube. */
export const expand: JobRule = {
  name: "expand",
  needs: ["plan"],
  explains: ["spill"],
  inJob: (job, { isPlanOnly }) =>
    placesWith(workingStages(job), "expand").flatMap((place): Suspicion[] => {
      const { stage, operator, facts } = place;
      const { copies, purpose } = facts;
      if (purpose === "other" || !(copies >= LEAST_COPIES[purpose])) return [];
      const rows = operator.outputRows / copies || rowsTakenBy(job, place);
      if (!(isPlanOnly || rows * copies >= MANY_ROWS)) return [];
      // Subtotals help only if there are far fewer of them than rows, and if the rows are not subtotals already.
      const isAggregated = inputsOf(place).some((input) => originOf(input).operator.role === "aggregate");
      const hasManyGroups = (consumerOf(place)?.operator.outputRows ?? NaN) > rows / 2;
      if (purpose === "groupingSets" && (isAggregated || hasManyGroups)) return [];
      const counts = isPlanOnly ? "" : ` ${plural(rows, "row")} became ${formatCount(rows * copies)}.`;
      return [
        {
          evidence: `The Expand in stage ${stage.id} makes ${copies} copies of each row, to ${PURPOSES[purpose]}.${counts}`,
          ...CHANGES[purpose],
          ...(purpose === "distinct" ? READINGS.distinctCounts : READINGS.cubes),
          stage,
          operator,
          stake: shareOf(stage, 0.8 * (1 - 1 / copies)),
        },
      ];
    }),
};
