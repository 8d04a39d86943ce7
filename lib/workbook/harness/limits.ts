import { dirname, relative, sep } from "#platform";
import { metricsOfJobs, type Metrics } from "../../records/metrics.js";
import { lastOperator, ranOnServer, rowsInto, type JobRecord, type StageRecord } from "../../records/job.js";
import { spreadOf } from "../../insight/statistics.js";
import { formatCount, plural } from "../../insight/units.js";
import type { DataFile } from "../../plan/logical.js";
import { sum } from "../../values/sum.js";
import { groupsOf } from "./rows.js";

/** What came of running a learner's code. */
export interface Outcome {
  /** The jobs that the learner's code ran. */
  readonly jobs: readonly JobRecord[];
  /** The jobs that the grader ran afterwards, on what the code had written. */
  readonly laterJobs: readonly JobRecord[];
  /** The data files that are left in the output folder. */
  readonly files: readonly DataFile[];
  /** The folder that the code was given to write to. */
  readonly outputPath: string;
}

/** One line of an exercise's budget. A limit is always a count, since seconds would depend on the machine. */
export interface Limit {
  /** What is counted, as a failure words it, such as "records shuffled". */
  readonly name: string;
  /** The largest count that passes. */
  readonly allowed: number;
  /** Takes the count from what the code did. */
  readonly measure: (outcome: Outcome) => number;
  /** Whether the limit is on the jobs that the grader runs afterwards. */
  readonly isLater?: boolean;
  /** Where in the plans or the files the count comes from, a line for each place. */
  readonly places?: (outcome: Outcome) => string[];
}

function placeOf({ operators, exchange, kind, tasks }: StageRecord): string {
  const start = operators[0].role === "shuffleRead" ? "a shuffle" : `the ${operators[0].name}`;
  const ends = {
    shuffle: `Exchange ${exchange}`,
    broadcast: "the BroadcastExchange",
    cache: "the cache",
    sample: "a sample of the keys",
    result: "the result",
  };
  return `the stage from ${start} to ${ends[kind]} (${plural(tasks.length, "task")})`;
}

/** The total of the counts, or with `isPeak` the largest. */
function combined(counts: readonly number[], isPeak: boolean): number {
  return isPeak ? counts.reduce((peak, count) => Math.max(peak, count), 0) : sum(counts);
}

/** A limit on the total of what each stage counts, or with `isPeak` on the worst stage. */
function limit(name: string, ofStage: (stage: StageRecord) => number, isPeak = false): (allowed: number) => Limit {
  function countsOf(job: JobRecord): number[] {
    // A server reports no stages for a write, and then the count is unavailable.
    const isUnreported = ranOnServer(job) && job.stages.length === 0;
    return isUnreported ? [NaN] : job.stages.map(ofStage);
  }

  /** A line for each stage whose count is above `threshold`. */
  function placesAbove(threshold: number, jobs: readonly JobRecord[]): string[] {
    return jobs.flatMap((job, index) => {
      const jobName = jobs.length > 1 ? `job ${index + 1} (${job.action}), ` : "";
      const stages = job.stages.filter((stage) => ofStage(stage) > threshold);
      return stages.map((stage) => `${formatCount(ofStage(stage))} in ${jobName}${placeOf(stage)}`);
    });
  }

  return (allowed) => ({
    name,
    allowed: Math.floor(allowed),
    measure: ({ jobs }) => combined(jobs.flatMap(countsOf), isPeak),
    places: ({ jobs }) => placesAbove(isPeak ? allowed : 0, jobs),
  });
}

/** A limit on one of the metrics that every job has. */
function counter(name: string, metric: keyof Metrics): (allowed: number) => Limit {
  const byStage = limit(name, ({ metrics }) => metrics[metric]);
  return (allowed) => ({ ...byStage(allowed), measure: ({ jobs }) => metricsOfJobs(jobs)[metric] });
}

/** A file or a folder, by its path inside the output folder, and what a limit counts there. */
interface CountAtPath {
  readonly path: string;
  readonly count: number;
}

function bytesInEachFile({ files, outputPath }: Outcome): CountAtPath[] {
  return files.map(({ path, bytes }) => ({ path: relative(outputPath, path), count: bytes }));
}

/** A folder's count includes the files of any folders inside it. */
function filesInEachFolder({ files, outputPath }: Outcome): CountAtPath[] {
  const topFolderOf = ({ path }: DataFile): string => relative(outputPath, dirname(path)).split(sep)[0];
  return [...groupsOf(files, topFolderOf)].map(([path, { length }]) => ({ path, count: length }));
}

/** Adds up what is counted at each path, or with `isPeak` takes the worst path. */
function limitOnFiles(
  name: string,
  countsIn: (outcome: Outcome) => CountAtPath[],
  isPeak = false,
): (allowed: number) => Limit {
  return (allowed) => ({
    name,
    allowed: Math.floor(allowed),
    measure(outcome) {
      const counts = countsIn(outcome).map(({ count }) => count);
      return combined(counts, isPeak);
    },
    places: (outcome) =>
      countsIn(outcome)
        .filter(({ count }) => !isPeak || count > allowed)
        .map(({ path, count }) => `${formatCount(count)} in ${path || "the output folder"}`),
  });
}

/** The same limit, on the jobs that the grader runs afterwards. `what` names them, as in "the join". */
export function later(what: string, limit: Limit): Limit {
  const { name, allowed, measure, places } = limit;
  const ofLaterJobs = (outcome: Outcome): Outcome => ({ ...outcome, jobs: outcome.laterJobs });
  return {
    name: `${name} in ${what}`,
    allowed,
    isLater: true,
    measure: (outcome) => measure(ofLaterJobs(outcome)),
    places: (outcome) => places?.(ofLaterJobs(outcome)) ?? [],
  };
}

function bytesInBroadcastRow(stage: StageRecord): number {
  if (stage.kind !== "broadcast") return 0;
  const { outputRows, outputBytes } = lastOperator(stage);
  return outputRows > 0 ? Math.round(outputBytes / outputRows) : 0;
}

/** A server reports no rows for some operators, and those are left out. */
function rowsFromBusiestOperator({ operators }: StageRecord): number {
  return Math.max(...operators.map(({ outputRows }) => outputRows || 0));
}

/** The limits that a budget is made of. Each takes the largest count that passes, as in `atMost.shuffles(1)`. */
export const atMost = {
  /** Limits the stages that write a shuffle. */
  shuffles: limit("shuffles", ({ kind }) => Number(kind === "shuffle")),
  /** Limits the rows written to shuffles. */
  recordsShuffled: counter("records shuffled", "shuffleRecordsWritten"),
  /** Limits the rows read from files, databases and ranges. */
  recordsRead: counter("records read", "recordsRead"),
  /** Limits the files that the jobs write, even those that a later write replaces. */
  filesWritten: counter("files written", "filesWritten"),
  /** Limits the bytes read from files and databases. */
  bytesRead: counter("bytes read", "bytesRead"),
  /** Limits the files that are read. */
  filesRead: counter("files read", "filesRead"),
  /** Limits the bytes spilled to disk. */
  bytesSpilled: counter("bytes spilled", "diskBytesSpilled"),
  /** Limits the tasks, over all stages. */
  tasks: counter("tasks", "numTasks"),
  /** Limits the calls of UDFs. */
  udfCalls: counter("UDF calls", "udfCalls"),
  /** Limits the pairs of rows that joins try, whether or not they keep them. */
  joinPairs: counter("pairs tried by joins", "joinPairs"),
  /** Limits the bytes of plain values that are copied for tasks, which a broadcast variable avoids. */
  valueBytesCopied: counter("bytes of values copied for tasks", "valueBytesDeserialized"),
  /** Limits the rows that windows add to their aggregates, with each repeat counted. */
  frameRows: counter("rows added to window frames", "frameRows"),
  /** Limits the texts that JSON functions parse. */
  jsonParses: counter("JSON texts parsed", "jsonParses"),
  /** Limits the bytes put into caches and checkpoints. */
  bytesCached: counter("bytes cached", "bytesCached"),
  /** Limits the rows that any one task takes in. */
  rowsInLargestTask: limit("rows into the largest task", ({ tasks }) => spreadOf(tasks.map(rowsInto)).max, true),
  /** Limits the rows that any one operator gives, such as an `Expand` or an `explode`. */
  rowsFromOneOperator: limit("rows out of one operator", rowsFromBusiestOperator, true),
  /** Limits the rows written to any one file. */
  rowsInLargestFile: limit("rows in the largest file", ({ metrics }) => metrics.recordsInLargestFile, true),
  /** Limits the data files that are left in the output folder. */
  filesLeft: limitOnFiles("files", filesInEachFolder),
  /** Limits the data files in any one folder of the output. */
  filesInAFolder: limitOnFiles("files in one folder", filesInEachFolder, true),
  /** Limits the size of any one file of the output. */
  bytesInLargestFile: limitOnFiles("bytes in the largest file", bytesInEachFile, true),
  /** Limits the rows that joins broadcast. */
  rowsBroadcast: limit("rows broadcast", (stage) => (stage.kind === "broadcast" ? lastOperator(stage).outputRows : 0)),
  /** Limits the mean size of a row in any one broadcast. */
  bytesInBroadcastRow: limit("bytes in a broadcast row", bytesInBroadcastRow, true),
  /** Limits the rows that any one stage reads from its source. */
  rowsInLargestScan: limit("rows in the largest scan", ({ metrics }) => metrics.recordsRead, true),
  /** Limits the bytes of results sent to the driver. */
  bytesToDriver: limit("bytes sent to the driver", ({ kind, metrics }) => (kind === "result" ? metrics.resultSize : 0)),
  /** Limits the rows of results sent to the driver. */
  rowsToDriver: limit("rows sent to the driver", (stage) =>
    stage.kind === "result" && stage.metrics.resultSize > 0 ? lastOperator(stage).outputRows : 0,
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
  const rest = places.length > MOST_PLACES ? [`and ${plural(places.length - MOST_PLACES, "more place")}`] : [];
  const heading = `Too many ${limit.name}: ${formatCount(limit.measure(outcome))}, where the budget is ${formatCount(limit.allowed)}.`;
  return [heading, ...places.slice(0, MOST_PLACES), ...rest].join("\n  ");
}
