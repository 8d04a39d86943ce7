import { dirname } from "node:path";
import { metricsOfJobs, type Metrics } from "../../cluster/metrics.js";
import { ranOnServer, rowsInto, type JobRecord, type StageRecord } from "../../cluster/records/job.js";
import { spreadOf } from "../../insight/statistics.js";
import { formatCount, plural } from "../../insight/units.js";
import type { DataFile } from "../../plan/logical.js";
import { countsBy } from "./rows.js";

/** What came of running a learner's code. */
export interface Outcome {
  readonly jobs: readonly JobRecord[];
  /** The jobs that the grader ran afterwards, on what the code had written. */
  readonly laterJobs: readonly JobRecord[];
  /** The data files that are left in the output folder. */
  readonly files: readonly DataFile[];
}

/** One line of an exercise's budget. It is always a count: seconds would depend on the machine. */
export interface Limit {
  readonly name: string;
  readonly allowed: number;
  readonly measure: (outcome: Outcome) => number;
  readonly isLater?: boolean;
  /** Where in the plans it comes from, a line for each place. */
  readonly places?: (outcome: Outcome) => string[];
}

function placeOf({ operators, exchange, kind, tasks }: StageRecord): string {
  const start = operators[0].name === "ShuffleQueryStage" ? "a shuffle" : `the ${operators[0].name}`;
  const ends = {
    shuffle: `Exchange ${exchange}`,
    broadcast: "the BroadcastExchange",
    cache: "the cache",
    sample: "a sample of the keys",
    result: "the result",
  };
  return `the stage from ${start} to ${ends[kind]} (${plural(tasks.length, "task")})`;
}

/** Adds up what each stage counts, or with `isPeak` takes the worst stage. */
const limit =
  (name: string, ofStage: (stage: StageRecord) => number, isPeak = false) =>
  (allowed: number): Limit => ({
    name,
    allowed: Math.floor(allowed),
    // A server reports no stages for a write, and then the count is unavailable.
    measure: ({ jobs }) =>
      jobs
        .flatMap((job) => (ranOnServer(job) && job.stages.length === 0 ? NaN : job.stages.map(ofStage)))
        .reduce((total, count) => (isPeak ? Math.max(total, count) : total + count), 0),
    places: ({ jobs }) =>
      jobs.flatMap((job, index) =>
        job.stages
          .filter((stage) => ofStage(stage) > (isPeak ? allowed : 0))
          .map(
            (stage) =>
              `${formatCount(ofStage(stage))} in ${jobs.length > 1 ? `job ${index + 1} (${job.action}), ` : ""}${placeOf(stage)}`,
          ),
      ),
  });

/** One of the metrics that every job has. */
const counter =
  (name: string, metric: keyof Metrics) =>
  (allowed: number): Limit => ({
    ...limit(name, ({ metrics }) => metrics[metric])(allowed),
    measure: ({ jobs }) => metricsOfJobs(jobs)[metric],
  });

const limitOnFiles =
  (name: string, ofFiles: (files: readonly DataFile[]) => number) =>
  (allowed: number): Limit => ({ name, allowed: Math.floor(allowed), measure: ({ files }) => ofFiles(files) });

/** The same limit, on the jobs that the grader runs afterwards. `what` names them, as in "the join". */
export function later(what: string, { name, allowed, measure, places }: Limit): Limit {
  const theirs = (outcome: Outcome): Outcome => ({ ...outcome, jobs: outcome.laterJobs });
  return {
    name: `${name} in ${what}`,
    allowed,
    isLater: true,
    measure: (outcome) => measure(theirs(outcome)),
    places: (outcome) => places?.(theirs(outcome)) ?? [],
  };
}

export const atMost = {
  shuffles: limit("shuffles", ({ kind }) => Number(kind === "shuffle")),
  recordsShuffled: counter("records shuffled", "shuffleRecordsWritten"),
  recordsRead: counter("records read", "recordsRead"),
  filesWritten: counter("files written", "filesWritten"),
  bytesRead: counter("bytes read", "bytesRead"),
  filesRead: counter("files read", "filesRead"),
  bytesSpilled: counter("bytes spilled", "diskBytesSpilled"),
  tasks: counter("tasks", "numTasks"),
  udfCalls: counter("UDF calls", "udfCalls"),
  valueBytesCopied: counter("bytes of values copied for tasks", "valueBytesDeserialized"),
  bytesCached: counter("bytes cached", "bytesCached"),
  rowsInLargestTask: limit("rows into the largest task", ({ tasks }) => spreadOf(tasks.map(rowsInto)).max, true),
  rowsInLargestFile: limit("rows in the largest file", ({ metrics }) => metrics.recordsInLargestFile, true),
  filesLeft: limitOnFiles("files", (files) => files.length),
  filesInAFolder: limitOnFiles("files in one folder", (files) =>
    countsBy(
      files.map(({ path }) => ({ folder: dirname(path) })),
      "folder",
    ).reduce((most, { count }) => Math.max(most, count), 0),
  ),
  bytesInLargestFile: limitOnFiles("bytes in the largest file", (files) =>
    files.reduce((most, { bytes }) => Math.max(most, bytes), 0),
  ),
  rowsBroadcast: limit("rows broadcast", ({ kind, operators }) =>
    kind === "broadcast" ? operators[operators.length - 1].outputRows : 0,
  ),
  rowsInLargestScan: limit("rows in the largest scan", ({ metrics }) => metrics.recordsRead, true),
  bytesToDriver: limit("bytes sent to the driver", ({ kind, metrics }) => (kind === "result" ? metrics.resultSize : 0)),
  rowsToDriver: limit("rows sent to the driver", ({ kind, metrics, operators }) =>
    kind === "result" && metrics.resultSize > 0 ? operators[operators.length - 1].outputRows : 0,
  ),
};

export const summaryOf = ({ name, measure, allowed }: Limit, outcome: Outcome): string =>
  `${name}: ${formatCount(measure(outcome))} of ${formatCount(allowed)} allowed`;

/** Each line of a budget, met or missed. */
export function scorecardOf(limits: readonly Limit[], outcome: Outcome): string {
  const isMet = ({ measure, allowed }: Limit): boolean => measure(outcome) <= allowed;
  const lines = limits.map((limit) => `${isMet(limit) ? "✓ met   " : "✗ missed"}  ${summaryOf(limit, outcome)}`);
  return [`Scorecard: ${limits.filter(isMet).length} of ${limits.length} budgets met`, ...lines].join("\n  ");
}

const MOST_PLACES = 6;

/** What was measured, what was allowed, and where in the plan. */
export function overrunOf(limit: Limit, outcome: Outcome): string {
  const places = limit.places?.(outcome) ?? [];
  const rest = places.length > MOST_PLACES ? [`and ${plural(places.length - MOST_PLACES, "more stage")}`] : [];
  const heading = `Too many ${limit.name}: ${formatCount(limit.measure(outcome))}, where the budget is ${formatCount(limit.allowed)}.`;
  return [heading, ...places.slice(0, MOST_PLACES), ...rest].join("\n  ");
}
