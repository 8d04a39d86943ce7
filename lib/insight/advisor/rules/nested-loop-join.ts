import type { ConditionShape } from "../../../records/facts.js";
import { succeededTasks } from "../../../records/job.js";
import { formatCount, plural } from "../../units.js";
import { inputsOf, placesWith, rowsOutOf, workingStages } from "../places.js";
import { READINGS } from "../readings.js";
import type { JobRule, Remedy, Suspicion } from "../rule.js";
import { shareOf } from "../stakes.js";

const MANY_PAIRS = 1_000_000;
/** Against a handful of rows, such as a total or some bands of prices, a loop is as good as a hash table. */
const LEAST_ROWS_A_SIDE = 50;

const REMEDIES: Record<ConditionShape | "none", Remedy> = {
  notIn: {
    fix: "NOT IN must treat a null as a possible match, which no hash table can. Use NOT EXISTS or an anti join. They differ only where a key is null: NOT IN drops such rows, and may drop all.",
    pyspark: `left.join(right, ["a", "b"], "left_anti")`,
    sql: "SELECT * FROM l WHERE NOT EXISTS (SELECT 1 FROM r WHERE r.a = l.a AND r.b = l.b)",
    ...READINGS.notExists,
  },
  or: {
    fix: "An OR leaves the join no key. Join once for each of its equalities, and union the results, leaving out of each the pairs that an earlier one found. For an outer join, add the unmatched rows afterwards.",
    pyspark: "l.join(r, l.a == r.a).union(l.join(r, (l.b == r.b) & ~F.coalesce(l.a == r.a, F.lit(False))))",
    sql: "SELECT ... FROM l JOIN r ON l.a = r.a\nUNION ALL SELECT ... FROM l JOIN r ON l.b = r.b AND (l.a = r.a) IS NOT TRUE",
    ...READINGS.joinOnOr,
  },
  range: {
    fix: "A range leaves the join no key. Cut its values into bins about as wide as a range, give each range a row for every bin that it touches, and join on the bin as well as the range.",
    pyspark: `points = points.withColumn("bin", F.floor(F.col("x") / width))\nranges = ranges.withColumn("bin", F.explode(F.sequence(F.floor(F.col("low") / width), F.floor(F.col("high") / width))))\npoints.join(ranges, "bin").filter("x BETWEEN low AND high")`,
    sql: "... JOIN (SELECT *, explode(sequence(floor(low / width), floor(high / width))) AS bin FROM ranges) r\n  ON floor(x / width) = r.bin AND x BETWEEN low AND high",
    ...READINGS.bins,
  },
  other: {
    fix: "Add an equality between a value of each side that every match must have, such as a prefix or a day, and keep the rest of the condition beside it.",
    pyspark: "l.join(r, (l.key == r.key) & condition)",
    sql: "... FROM l JOIN r ON l.key = r.key AND ...",
    ...READINGS.bins,
  },
  none: {
    fix: "If the join has lost its condition, give it one. If every pair is meant, filter or aggregate both sides first.",
    pyspark: `l.join(r, "key")`,
    sql: "... FROM l JOIN r ON l.key = r.key",
    ...READINGS.joinOnOr,
  },
};

/** A join had no equality to hash or sort by, so it tried every row of one side with every row of the other. */
export const nestedLoopJoin: JobRule = {
  name: "nested-loop-join",
  needs: ["plan"],
  explains: ["skew", "spill", "too-few-tasks", "tiny-tasks", "repeated-work"],
  inJob: (job, { isPlanOnly }) =>
    placesWith(workingStages(job), "join").flatMap((join): Suspicion[] => {
      const { stage, operator, facts } = join;
      if (facts.keys?.length !== 0) return [];
      const isCartesian = operator.role === "join";
      const sides = inputsOf(join).map((side) => rowsOutOf(job, side));
      // A cartesian product has a task for each pair of partitions, and so reads each side several times over.
      const pairs = (sides[0] * sides[1]) / (isCartesian ? succeededTasks(stage).length : 1);
      const isCostly = pairs >= MANY_PAIRS && sides.every((rows) => rows >= LEAST_ROWS_A_SIDE);
      // A broadcast with no condition is most often a single row, such as a total.
      if (!(isPlanOnly ? isCartesian || facts.condition : isCostly)) return [];
      const why = facts.condition ? `has no equality to go by in ${facts.condition.text}` : "has no condition";
      const cost = isPlanOnly
        ? "it tries every pair of rows"
        : `it had about ${formatCount(Math.round(pairs))} pairs to try, and gave ${plural(operator.outputRows, "row")}`;
      return [
        {
          evidence: `The ${operator.name} in stage ${stage.id} ${why}, so ${cost}.`,
          ...REMEDIES[facts.condition?.shape ?? "none"],
          stage,
          operator,
          stake: shareOf(stage, 0.9),
        },
      ];
    }),
};
