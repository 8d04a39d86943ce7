import { lastOperator } from "../../../records/job.js";
import { LEFT, otherSide } from "../../../plan/join.js";
import { formatSize, plural } from "../../units.js";
import { inputsOf, originOf, placesWith, shuffleReadBy, workingStages } from "../places.js";
import { FEW_ROWS, type Finding, type Rule } from "../rule.js";

/** Spark's default threshold. */
const SMALL_BYTES = 10 * 2 ** 20;
const LEAST_RATIO = 10;

/** A large side was shuffled to meet a small one. That is so too when adaptive execution broadcast the small one afterwards. */
export const missedBroadcast: Rule = (job) =>
  placesWith(workingStages(job), "join").flatMap((join) => {
    const sides = inputsOf(join);
    return join.facts.mayBroadcast.flatMap((side): Finding[] => {
      const written = shuffleReadBy(job, originOf(sides[otherSide(side)]));
      if (written?.shuffle?.origin !== "ENSURE_REQUIREMENTS" || written.shuffle.scheme !== "hash") return [];
      const moved = written.metrics.shuffleRecordsWritten;
      // A sort-merge join may stop reading a side early, so its size is taken where it was written.
      const small = shuffleReadBy(job, originOf(sides[side]));
      const { outputRows, outputBytes } = small ? lastOperator(small) : sides[side].operator;
      if (moved < FEW_ROWS || moved < LEAST_RATIO * outputRows || outputBytes > SMALL_BYTES) return [];
      const name = side === LEFT ? "left" : "right";
      const wasSwitched =
        join.operator.name === "BroadcastHashJoin"
          ? " Adaptive execution changed the join only after that shuffle."
          : "";
      return [
        {
          rule: "missed-broadcast",
          evidence: `Stage ${written.id} shuffled ${plural(moved, "row")} for a join whose ${name} side has ${plural(outputRows, "row")} in ${formatSize(outputBytes)}.${wasSwitched}`,
          fix: `If the ${name} side will stay that small, wrap it in F.broadcast(), and the other side need not move.`,
          lesson: "04-broadcast-joins",
          section: "One change: a hint",
        },
      ];
    });
  });
