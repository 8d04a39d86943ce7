import { formatCount, plural } from "../../units.js";
import { inPython, inSql } from "../code.js";
import { originOf, placesWith, rowsTakenBy, workingStages } from "../places.js";
import { READINGS } from "../readings.js";
import { FEW_ROWS, type JobRule, type Suspicion } from "../rule.js";
import { shareOf } from "../stakes.js";

/** A UDF drops most of what a scan has read, and the scan was told nothing about the UDF's columns. */
export const udfBlocksPushdown: JobRule = {
  name: "udf-blocks-pushdown",
  needs: ["plan"],
  inJob: (job, { isPlanOnly }) =>
    placesWith(workingStages(job), "udfFilter").flatMap((filter): Suspicion[] => {
      const { stage, operator, facts } = filter;
      const { facts: source, operator: scan } = originOf(filter);
      const tested = rowsTakenBy(job, filter);
      const kept = operator.outputRows;
      const dropsMost = tested >= FEW_ROWS && kept <= tested / 2;
      if (source?.kind !== "source" || !(dropsMost || isPlanOnly)) return [];
      const { columns } = facts;
      if (columns.length === 0 || columns.some((name) => source.filteredColumns.includes(name))) return [];
      const outcome = isPlanOnly ? "chooses the rows" : `kept ${formatCount(kept)} of ${plural(tested, "row")}`;
      return [
        {
          evidence: `In stage ${stage.id} a UDF of ${columns.join(", ")} ${outcome}. The scan of ${scan.detail} was given no test of that column.`,
          fix: "Write the test with built-in functions, or add a built-in test beside the UDF that rules out most rows.",
          pyspark: `df.filter(F.col(${inPython([columns[0]])}) == value)`,
          sql: `... WHERE ${inSql([columns[0]])} = value`,
          ...READINGS.builtIns,
          stage,
          operator,
          stake: shareOf(stage, 0.9 * (1 - kept / tested)),
        },
      ];
    }),
};
