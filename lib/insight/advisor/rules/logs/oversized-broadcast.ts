import type { JobRecord } from "../../../../records/job.js";
import { largest } from "../../../statistics.js";
import { formatDuration, formatSize, plural } from "../../../units.js";
import { inputsOf, originOf, placesWith, rowsOutOf, workingStages, type Place } from "../../places.js";
import { READINGS } from "../../readings.js";
import type { JobRule, Suspicion } from "../../rule.js";
import { timeOfStage } from "../../stakes.js";
import { GIBIBYTE, MEBIBYTE } from "./common.js";

/** A broadcast of this size strains the driver and every executor, whatever it is joined to. */
const HUGE_BYTES = GIBIBYTE;
/** Spark rounds a hash table up to pages of as much as 64 MiB, so a size counts only along with many rows. */
const LARGE = { bytes: 64 * MEBIBYTE, rows: 500_000 };
/** A large broadcast pays for itself if it spares the shuffle of this many times its rows. */
const WORTHWHILE_RATIO = 5;
/** The other side is worth broadcasting in its place if it has no more rows than this, and far fewer than this side. */
const FEW_ROWS_TO_BROADCAST = 200_000;

const SHUFFLE_INSTEAD = {
  fix: "Take the broadcast hint away, or lower spark.sql.autoBroadcastJoinThreshold if it was raised. If there is neither, Spark underestimated the side, so ask for a sort-merge join. Or filter the side and drop columns until it is small.",
  pyspark: `left.join(right.hint("merge"), keys)  # with no F.broadcast()`,
  sql: "SELECT /*+ MERGE(right_side) */ ...",
};

/** The time for which the stage that joins waited while the driver gathered the rows and built the table. */
function timeToBuild(job: JobRecord, { stage, operator }: Place): { collecting: number; building: number } {
  const writer = job.stages.find(({ id }) => id === operator.fromStage);
  if (!writer) return { collecting: 0, building: 0 };
  const lastBefore = largest(job.stages.map(({ end }) => (end <= stage.start ? end : 0)));
  return { collecting: timeOfStage(writer), building: Math.max(0, stage.start - Math.max(writer.end, lastBefore)) };
}

/** A join broadcast a side that is too large for it, or that is no smaller than the side which it spared a shuffle. */
export const oversizedBroadcast: JobRule = {
  name: "oversized-broadcast",
  needs: ["log", "plan"],
  explainedBy: ["nested-loop-join"],
  inJob: (job) =>
    placesWith(workingStages(job), "join").flatMap((join): Suspicion[] => {
      const sides = inputsOf(join);
      const position = sides.findIndex((side) => originOf(side).operator.role === "broadcastRead");
      if (position < 0 || sides.length !== 2) return [];
      const broadcast = originOf(sides[position]);
      const { outputRows: rows, outputBytes: bytes } = broadcast.operator;
      const otherRows = rowsOutOf(job, sides[1 - position]);
      const isNeedless = bytes >= LARGE.bytes && rows >= LARGE.rows && otherRows < WORTHWHILE_RATIO * rows;
      if (!(bytes >= HUGE_BYTES || isNeedless)) return [];
      const other = position === 0 ? "right" : "left";
      const maySwap =
        join.facts.mayBroadcast.includes(other) &&
        otherRows <= Math.min(FEW_ROWS_TO_BROADCAST, rows / WORTHWHILE_RATIO);
      const swap = {
        fix: `Broadcast the ${other} side in its place, since that is the small one.`,
        pyspark: `${other} = F.broadcast(${other})  # and no hint on the other side`,
        sql: `SELECT /*+ BROADCAST(${other}_side) */ ...`,
      };
      const { collecting, building } = timeToBuild(job, broadcast);
      const against = otherRows >= 0 ? `, to meet ${plural(otherRows, "row")}` : "";
      return [
        {
          evidence: `The join in stage ${join.stage.id} broadcast ${plural(rows, "row")} in ${formatSize(bytes)}${against}. The stage waited ${formatDuration(building)} for the driver to build the table.`,
          ...(maySwap ? swap : SHUFFLE_INSTEAD),
          ...READINGS.largeBroadcast,
          stage: join.stage,
          operator: join.operator,
          // The side must be read whatever the join, and every executor must also unpack its copy.
          stake: building + collecting / 2 + timeOfStage(join.stage) / 4,
        },
      ];
    }),
};
