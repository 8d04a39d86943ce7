import { formatCount, plural } from "../../../units.js";
import { placesIn, rowsTakenBy, workingStages } from "../../places.js";
import { READINGS } from "../../readings.js";
import { FEW_ROWS, type JobRule, type Suspicion } from "../../rule.js";
import { isBrief, shareOf } from "../../stakes.js";

const LONG = { characters: 1000, tests: 30 };
/** About what one test of one row costs, in milliseconds, once the code is too long for the JVM to compile well. */
const TIME_OF_A_TEST = 20e-6;
const MOST_SHARE = 0.8;

/** A filter's line in a simple plan, or that of its condition in a formatted one. */
const CONDITION = /^(?:[ :+*()\d-]*Filter|Condition :) (.*)$/gm;
/** The id of a column, as in `plate#12L`. */
const COLUMN_ID = /#\d+L?/g;
/** An operator's record keeps only the start of its condition. This much of that finds the whole in the plan. */
const START_LENGTH = 40;

const testsIn = (condition: string): number => condition.split(/ (?:OR|AND|WHEN) /).length;

/** A filter tests each row against a long chain of conditions, as a program writes when it builds one in a loop. */
export const longFilter: JobRule = {
  name: "long-filter",
  needs: ["log"],
  inJob(job) {
    const conditions = [...job.plan.matchAll(CONDITION)]
      .map(([, condition]) => condition.replace(COLUMN_ID, ""))
      .filter((condition) => condition.length >= LONG.characters && testsIn(condition) >= LONG.tests);
    if (conditions.length === 0) return [];
    return placesIn(workingStages(job)).flatMap((place): Suspicion[] => {
      const { stage, operator } = place;
      if (operator.role !== "filter" || operator.detail.length < START_LENGTH || isBrief(stage)) return [];
      const condition = conditions.find((text) => text.includes(operator.detail.slice(0, START_LENGTH)));
      const rows = rowsTakenBy(job, place);
      if (!condition || !(rows >= FEW_ROWS)) return [];
      const tests = testsIn(condition);
      const share = (rows * tests * TIME_OF_A_TEST) / (stage.log?.metrics.executorCpuTime ?? NaN);
      return [
        {
          evidence: `In stage ${stage.id} a filter of ${formatCount(condition.length)} characters put ${plural(rows, "row")} through as many as ${formatCount(tests)} tests each.`,
          fix: "For values of one column use isin(), which is one lookup. For combinations of columns, put them in a small table, and keep the rows that match it with a broadcast semi join.",
          pyspark: `df.join(F.broadcast(wanted), keys, "left_semi")  # or df.where(F.col("key").isin(values))`,
          sql: "SELECT /*+ BROADCAST(wanted) */ * FROM t LEFT SEMI JOIN wanted USING (key)",
          ...READINGS.longLists,
          stage,
          operator,
          stake: shareOf(stage, Math.min(MOST_SHARE, share)),
        },
      ];
    });
  },
};
