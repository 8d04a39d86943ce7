import type { JobRecord } from "../../../records/job.js";
import { formatCount, plural } from "../../units.js";
import { operatorsAfter, placesWith, readerOf, rowsOutOf, workingStages, type Place } from "../places.js";
import { READINGS } from "../readings.js";
import { FEW_ROWS, type JobRule, type Suspicion } from "../rule.js";
import { shareOf } from "../stakes.js";

/** With a smaller share of the calls repeated, the early filter is worth more than the repeats cost. */
const LEAST_REPEATED = 0.25;

/** Every operator that an operator's rows go on to pass, in its stage and in later ones. */
function placesDownstream(job: JobRecord, start: Place): Place[] {
  const places: Place[] = [];
  const seen = new Set<number>();
  for (let from: Place | undefined = start; from && !seen.has(from.stage.id); from = readerOf(job, from.stage)) {
    const { stage } = from;
    seen.add(stage.id);
    places.push(...operatorsAfter(from).map((operator) => ({ stage, operator, facts: operator.facts })));
  }
  return places;
}

/** The optimizer pushed a filter below the step that calls a UDF, and gave the filter a call of its own. */
export const udfRunsTwice: JobRule = {
  name: "udf-runs-twice",
  needs: ["plan"],
  inJob: (job, { isPlanOnly }) =>
    placesWith(workingStages(job), "udf").flatMap((first) => {
      const later = placesDownstream(job, first);
      return first.facts.calls.flatMap(({ id, text }): Suspicion[] => {
        const second = later.find(({ facts }) => facts?.kind === "udf" && facts.calls.some((call) => call.id === id));
        if (!second) return [];
        const calls = rowsOutOf(job, first);
        const repeats = rowsOutOf(job, second);
        if (!(isPlanOnly || (repeats >= FEW_ROWS && repeats >= LEAST_REPEATED * calls))) return [];
        const counts = isPlanOnly ? "" : `: on ${plural(calls, "row")}, and then again on ${formatCount(repeats)}`;
        return [
          {
            evidence: `The UDF ${text} runs twice on the way to the end of stage ${second.stage.id}${counts}.`,
            fix: "A filter on a UDF's result gets its own copy of the call. Mark the UDF with asNondeterministic(), so that the optimizer does not copy it, and put your other filters before it, since they will no longer be moved there.",
            pyspark: "f = F.udf(function, return_type).asNondeterministic()",
            sql: `-- in Python: spark.udf.register("f", f.asNondeterministic())\nSELECT * FROM (SELECT f(x) AS y FROM t) WHERE y ...`,
            ...READINGS.copiedCalls,
            stage: second.stage,
            operator: second.operator,
            stake: shareOf(second.stage, (0.9 * repeats) / (calls + repeats)),
          },
        ];
      });
    }),
};
