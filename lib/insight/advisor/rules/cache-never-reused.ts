import { lastOperator, type JobRecord } from "../../../records/job.js";
import { sumOf } from "../../../values/sum.js";
import { plural } from "../../units.js";
import { placesWith, workingStages, type Place } from "../places.js";
import { READINGS } from "../readings.js";
import { groupsOf } from "../reconcile.js";
import { FEW_ROWS, type JobRule, type Suspicion } from "../rule.js";
import { shareOf } from "../stakes.js";

/** A stage that fills a cache ends in a scan of it, which is no use of its rows. */
function usesOf(id: number, job: JobRecord): number {
  const isFilling = ({ stage, operator }: Place): boolean => stage.kind === "cache" && operator === lastOperator(stage);
  return placesWith(workingStages(job), "cache").filter((place) => place.facts.id === id && !isFilling(place)).length;
}

/** The job filled a cache that nothing has read again. The finding goes away once a later job has read the cache. */
export const cacheNeverReused: JobRule = {
  name: "cache-never-reused",
  needs: ["session"],
  standsAlone: true,
  inJob(job, { history }) {
    const filled = placesWith(job.stages, "cache").filter(({ operator }) => operator.inputs.length > 0);
    return groupsOf(filled, ({ facts }) => facts.id).flatMap((places): Suspicion[] => {
      const [{ stage, operator, facts }] = places;
      const rows = sumOf(places, (place) => place.operator.outputRows);
      const isWasted = rows >= FEW_ROWS && sumOf(history, (other) => usesOf(facts.id, other)) <= 1;
      if (!isWasted) return [];
      return [
        {
          evidence: `Job ${job.id} put ${plural(rows, "row")} in a cache, and nothing has read them a second time.`,
          fix: "Unless another action is still to come, drop the cache(). If later jobs were meant to use it, build them on the cached DataFrame, and unpersist() only after they have run.",
          pyspark: "df = ...  # with no .cache()",
          sql: "CREATE TEMPORARY VIEW t AS SELECT ...  -- in place of CACHE TABLE",
          ...READINGS.needlessCache,
          stage,
          operator,
          stake: shareOf(stage, 0.3),
        },
      ];
    });
  },
};
