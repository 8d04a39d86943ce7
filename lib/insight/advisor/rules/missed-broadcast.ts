import { lastOperator, type StageRecord } from "../../../records/job.js";
import { formatSize, plural } from "../../units.js";
import { inputsOf, operatorsAfter, originOf, placesWith, shuffleReadBy, workingStages } from "../places.js";
import { READINGS } from "../readings.js";
import { FEW_ROWS, type JobRule, type Suspicion } from "../rule.js";
import { shareOf } from "../stakes.js";

/** Spark's default threshold. */
const SMALL_BYTES = 10 * 2 ** 20;
/** Beside a shuffle a hundred times its size, a larger side than that is still worth sending to every executor. */
const MEDIUM = { bytes: 500 * 2 ** 20, ratio: 100 };
/** The shuffled side must have this many times the rows of the small side. */
const LEAST_RATIO = 10;
/** About how much larger rows are in memory than in a shuffle's compressed files. */
const COMPRESSION = 4;

function sizeWritten(stage: StageRecord): { outputRows: number; outputBytes: number } {
  const { shuffleRecordsWritten, shuffleBytesWritten } = stage.metrics;
  const outputBytes = lastOperator(stage).outputBytes || COMPRESSION * shuffleBytesWritten;
  return { outputRows: shuffleRecordsWritten, outputBytes };
}

/**
 * A large side was shuffled to meet a small one. That is so too when adaptive execution broadcast the small one
 * afterwards. The finding is tied to the stage that wrote the needless shuffle.
 */
export const missedBroadcast: JobRule = {
  name: "missed-broadcast",
  needs: ["plan", "counters"],
  inJob: (job) =>
    placesWith(workingStages(job), "join").flatMap((join) => {
      const [left, right] = inputsOf(join);
      // A window that shares the join's shuffle would only shuffle the same rows itself.
      if (!right || operatorsAfter(join).some(({ role }) => role === "window")) return [];
      return join.facts.mayBroadcast.flatMap((side): Suspicion[] => {
        const candidate = side === "left" ? left : right;
        const other = side === "left" ? right : left;
        const written = shuffleReadBy(job, originOf(other));
        if (written?.shuffle?.origin !== "requirement" || written.shuffle.scheme !== "hash") return [];
        const moved = written.metrics.shuffleRecordsWritten;
        // A sort-merge join may stop reading a side early, so its size is taken where it was written.
        const small = shuffleReadBy(job, originOf(candidate));
        const { outputRows, outputBytes } = small ? sizeWritten(small) : candidate.operator;
        const mostBytes = Math.min(MEDIUM.bytes, written.metrics.shuffleBytesWritten / MEDIUM.ratio);
        const isSmall = outputBytes <= SMALL_BYTES || outputBytes <= mostBytes;
        if (!(isSmall && moved >= FEW_ROWS && moved >= LEAST_RATIO * outputRows)) return [];
        const wasSwitched = join.operator.role === "broadcastJoin";
        const note = wasSwitched ? " Adaptive execution changed the join only after that shuffle." : "";
        return [
          {
            evidence: `Stage ${written.id} shuffled ${plural(moved, "row")} for a join whose ${side} side has ${plural(outputRows, "row")} in ${formatSize(outputBytes)}.${note}`,
            fix: `If the ${side} side will stay that small, wrap it in F.broadcast(), and the other side need not move.`,
            pyspark: `${side} = F.broadcast(${side})`,
            sql: `SELECT /*+ BROADCAST(${side}_side) */ ...`,
            ...READINGS.broadcastHint,
            stage: written,
            operator: join.operator,
            stake: [...shareOf(written, 0.4), ...shareOf(join.stage, wasSwitched ? 0.2 : 0.5)],
          },
        ];
      });
    }),
};
