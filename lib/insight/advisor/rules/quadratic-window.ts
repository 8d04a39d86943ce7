import type { FrameFacts } from "../../../records/facts.js";
import type { JobRecord } from "../../../records/job.js";
import { largest } from "../../statistics.js";
import { formatCount, formatDuration, plural } from "../../units.js";
import { placesIn, placesWith, rowsOutOf, shuffleReadBy, workingStages, type FactsOf, type Place } from "../places.js";
import { READINGS } from "../readings.js";
import type { JobRule, Suspicion } from "../rule.js";
import { microsecondsPerRow, shareOf } from "../stakes.js";
import type { Change } from "../task-count.js";

/** A frame of fewer rows than this is added up in about the time that it takes to sort a row. */
const WIDE_FRAME = 500;
/** Spark sorts a row and takes it through a window in a microsecond or two. */
const SLOW_MICROSECONDS_A_ROW = 10;

const shrinks = ({ from, to }: FrameFacts): boolean => Number.isFinite(from) && to === Infinity;
const slidesWidely = ({ unit, from, to }: FrameFacts): boolean =>
  unit === "rows" && Number.isFinite(to - from) && to - from >= WIDE_FRAME;

const REVERSE: Change = {
  fix: "Reverse the window's order, and use a frame from unboundedPreceding, which only ever adds a row to its last result. Then first() becomes last(), and last() becomes first().",
  pyspark: `Window.partitionBy(...).orderBy(F.desc("time")).rowsBetween(Window.unboundedPreceding, 0)`,
  sql: "... OVER (PARTITION BY ... ORDER BY time DESC ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW)",
};

const subtract = ({ from, to }: FrameFacts): Change => ({
  fix: "For a sum, a count or a mean, take a running total, and subtract its lag() by the frame's width. For anything else, aggregate to coarser rows first, so that the frame has fewer.",
  pyspark: `df.withColumn("total", F.sum("x").over(w.rowsBetween(Window.unboundedPreceding, ${to})))\\\n  .withColumn("moving", F.col("total") - F.lag("total", ${to - from + 1}, 0).over(w))`,
  sql: `SELECT total - lag(total, ${to - from + 1}, 0) OVER w FROM (SELECT *, sum(x) OVER (... ROWS UNBOUNDED PRECEDING) AS total FROM t) WINDOW w AS (...)`,
});

/** The rows of the window's largest group, from the sample of its shuffle's keys. It is 0 where there is no sample. */
function largestGroup(job: JobRecord, window: Place<FactsOf<"window">>): number {
  if (!window.facts.isPartitioned) return rowsOutOf(job, window);
  const keys = placesIn([window.stage]).flatMap((place) => shuffleReadBy(job, place)?.shuffle?.commonKeys ?? []);
  return Math.min(largest(keys.map(({ rows }) => rows)), rowsOutOf(job, window));
}

/** What shows that the frames are wide, or undefined if nothing does. */
function signOfCost(job: JobRecord, window: Place<FactsOf<"window">>): string | undefined {
  const { stage } = window;
  const group = largestGroup(job, window);
  if (group >= 2 * WIDE_FRAME) return `Its largest group has about ${formatCount(Number(group.toPrecision(2)))} rows.`;
  const rows = rowsOutOf(job, window);
  if (!(microsecondsPerRow(stage, rows) >= SLOW_MICROSECONDS_A_ROW)) return undefined;
  return `Its tasks took ${formatDuration(stage.metrics.executorRunTime)} over ${plural(rows, "row")}.`;
}

/** Spark cannot take a row out of an aggregate, so a frame whose start moves is added up afresh for every row. */
export const quadraticWindow: JobRule = {
  name: "quadratic-window",
  needs: ["plan"],
  explains: ["skew", "too-few-tasks", "unpartitioned-window"],
  inJob: (job, { isPlanOnly }) =>
    placesWith(workingStages(job), "window").flatMap((window): Suspicion[] => {
      const { stage, operator, facts } = window;
      const frame = facts.frames?.find(shrinks) ?? facts.frames?.find(slidesWidely);
      const sign = frame && (isPlanOnly ? "That is slow if a group has thousands of rows." : signOfCost(job, window));
      if (!frame || !sign) return [];
      const extent = shrinks(frame) ? "ends at unboundedFollowing" : `has ${plural(frame.to - frame.from + 1, "row")}`;
      return [
        {
          evidence: `In stage ${stage.id} the frame of ${frame.function}() ${extent}, and is read afresh for every row. ${sign}`,
          ...(shrinks(frame) ? REVERSE : subtract(frame)),
          ...(shrinks(frame) ? READINGS.reversedFrame : READINGS.slidingFrame),
          stage,
          operator,
          stake: shareOf(stage, 0.9),
        },
      ];
    }),
};
