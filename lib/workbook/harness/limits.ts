import type { JobRecord, StageRecord } from "../../cluster/metrics.js";
import { formatCount, plural } from "../../insight/units.js";

/** One line of an exercise's budget. It is always a count: seconds would depend on the machine. */
export interface Limit {
  readonly name: string;
  readonly allowed: number;
  /** What each stage counts towards it. */
  readonly ofStage: (stage: StageRecord) => number;
  /** Whether the worst stage counts, rather than all of them together. */
  readonly isPeak?: boolean;
}

const limit =
  (name: string, ofStage: Limit["ofStage"], isPeak = false) =>
  (allowed: number): Limit => ({ name, allowed: Math.floor(allowed), ofStage, isPeak });

export const atMost = {
  shuffles: limit("shuffles", ({ kind }) => Number(kind === "shuffle")),
  recordsShuffled: limit("records shuffled", ({ metrics }) => metrics.shuffleRecordsWritten),
  recordsRead: limit("records read", ({ metrics }) => metrics.recordsRead),
  filesWritten: limit("files written", ({ metrics }) => metrics.filesWritten),
  rowsInLargestTask: limit(
    "rows into the largest task",
    ({ tasks }) => Math.max(...tasks.map(({ metrics }) => metrics.recordsRead + metrics.shuffleRecordsRead)),
    true,
  ),
  rowsInLargestFile: limit(
    "rows in the largest file",
    ({ tasks }) => Math.max(...tasks.map(({ metrics }) => metrics.recordsWritten)),
    true,
  ),
  rowsBroadcast: limit("rows broadcast", ({ kind, operators }) =>
    kind === "broadcast" ? operators[operators.length - 1].outputRows : 0,
  ),
  rowsToDriver: limit("rows sent to the driver", ({ kind, metrics, operators }) =>
    kind === "result" && metrics.resultSize > 0 ? operators[operators.length - 1].outputRows : 0,
  ),
};

export function measure({ ofStage, isPeak }: Limit, jobs: readonly JobRecord[]): number {
  const counts = jobs.flatMap(({ stages }) => stages.map(ofStage));
  return counts.reduce((total, count) => (isPeak ? Math.max(total, count) : total + count), 0);
}

export const summaryOf = (limit: Limit, jobs: readonly JobRecord[]): string =>
  `${limit.name}: ${formatCount(measure(limit, jobs))} of ${formatCount(limit.allowed)} allowed`;

const MOST_PLACES = 6;

function placeOf({ operators, exchange, kind, tasks }: StageRecord): string {
  const start = operators[0].name === "ShuffleQueryStage" ? "a shuffle" : `the ${operators[0].name}`;
  const end = exchange ? `Exchange ${exchange}` : kind === "broadcast" ? "the BroadcastExchange" : "the result";
  return `the stage from ${start} to ${end} (${plural(tasks.length, "task")})`;
}

/** What was measured, what was allowed, and where in the plan. */
export function overrunOf(limit: Limit, jobs: readonly JobRecord[]): string {
  const places = jobs.flatMap((job, index) =>
    job.stages
      .filter((stage) => limit.ofStage(stage) > (limit.isPeak ? limit.allowed : 0))
      .map(
        (stage) =>
          `  ${formatCount(limit.ofStage(stage))} in ${jobs.length > 1 ? `job ${index + 1} (${job.action}), ` : ""}${placeOf(stage)}`,
      ),
  );
  const rest = places.length > MOST_PLACES ? [`  and ${plural(places.length - MOST_PLACES, "more stage")}`] : [];
  const heading = `Too many ${limit.name}: ${formatCount(measure(limit, jobs))}, where the budget is ${formatCount(limit.allowed)}.`;
  return [heading, ...places.slice(0, MOST_PLACES), ...rest].join("\n");
}
