import { placesWith, workingStages } from "../places.js";
import { READINGS } from "../readings.js";
import type { JobRule, Suspicion } from "../rule.js";
import { shareOf } from "../stakes.js";

const HINTED = {
  pyspark: `big.join(F.broadcast(small), "key")`,
  sql: "SELECT /*+ BROADCAST(small) */ ... FROM big JOIN small USING (key)",
};

/** A join could not follow its hint, or a hint was on no side of any join. Spark's plans keep no trace of either. */
export const ignoredHint: JobRule = {
  name: "ignored-hint",
  needs: ["session"],
  standsAlone: true,
  inJob(job) {
    const refused = placesWith(workingStages(job), "join").flatMap(({ stage, operator, facts }) =>
      facts.ignoredHints.map((evidence): Suspicion => ({
        evidence,
        fix: "Hint a side that this join can use, making it small first if need be, or drop the hint.",
        ...HINTED,
        ...READINGS.hintOnOuterJoin,
        stage,
        operator,
        stake: shareOf(stage, 0.2),
      })),
    );
    const unused = (job.facts?.unusedHints ?? []).map((evidence): Suspicion => ({
      evidence,
      fix: "Put the hint on a side, before the join: big.join(F.broadcast(small), key).",
      ...HINTED,
      ...READINGS.broadcastHint,
      stake: [],
    }));
    return [...refused, ...unused];
  },
};
