// Runs and times the variants of a comparison.
//
// A first run of each variant warms up the compiler and the file cache, and gives the results to compare. In the timed
// runs the variants then take turns, so that a busy moment on the machine does not fall on one of them.
import { host } from "#platform";
import { DataFrame } from "../../api/data-frame.js";
import type { Backend } from "../../cluster/backend.js";
import { withJobs } from "../../cluster/job-history.js";
import { metricsOfJobs } from "../../records/metrics.js";
import type { JobRecord } from "../../records/job.js";
import { markAsTrial } from "../../insight/advisor/rules/repeated-work.js";
import type { Measurement } from "../../insight/comparison/view.js";
import { onInterrupt } from "../../insight/display/index.js";
import { spreadOf } from "../../insight/statistics.js";
import { SparkError } from "../../values/errors.js";
import { differenceOf, outcomeOf, type Outcome } from "./same-result.js";
import { isInteractive, showVerdict } from "./verdict.js";

/**
 * A DataFrame, whose rows are all computed and thrown away, or a function that awaits any actions or gives a DataFrame.
 */
export type Variant = DataFrame | (() => unknown);

/** A session, or a DataFrame for the session that it belongs to. */
export interface JobSource {
  readonly backend: Backend;
}

export interface Contender {
  readonly label: string;
  readonly variant: Variant;
  /** The session in which the variant's jobs run. */
  readonly spark: JobSource;
  /** Called before each run of the variant. */
  readonly prepare?: () => void;
}

export interface Measured {
  readonly measurement: Measurement;
  /** The jobs of the variant's last run. */
  readonly jobs: readonly JobRecord[];
}

interface Run {
  readonly result: unknown;
  readonly milliseconds: number;
  readonly jobs: readonly JobRecord[];
}

/** Gives what `work` returns and the jobs that it ran, marked so that the advisor does not call them repeated work. */
async function asTrial<T>(spark: JobSource, work: () => Promise<T>): Promise<[T, JobRecord[]]> {
  const [result, jobs] = await withJobs(spark.backend, work);
  markAsTrial(jobs);
  return [result, jobs];
}

async function runOnce({ variant, prepare, spark }: Contender): Promise<Run> {
  prepare?.();
  const [timed, jobs] = await asTrial(spark, async () => {
    const start = performance.now();
    const result = variant instanceof DataFrame ? variant : await variant();
    if (result instanceof DataFrame) await result.write.format("noop").save();
    return { result, milliseconds: performance.now() - start };
  });
  return { ...timed, jobs };
}

/**
 * A server reports no counters for the write that ends a timed run, so they come from one more run that takes its
 * place.
 */
async function profiled(
  result: unknown,
  jobs: readonly JobRecord[],
  spark: JobSource,
): Promise<JobRecord[] | undefined> {
  const { remote } = spark.backend;
  if (!remote || !(result instanceof DataFrame)) return undefined;
  const [, own] = await asTrial(spark, () => remote.profile(result.query));
  return [...jobs.slice(0, -1), ...own];
}

/**
 * Whether the latest outcome equals the first. If not, a notebook shows a cross and goes on, as for a false `check`.
 */
function checkSame(outcomes: readonly Outcome[], contenders: readonly Contender[]): boolean {
  const last = outcomes.length - 1;
  const difference = differenceOf(outcomes[0], outcomes[last]);
  if (!difference) return true;
  const problem = `"${contenders[0].label}" and "${contenders[last].label}" give different results: ${difference}. If that is meant, pass { sameResult: false }.`;
  if (!isInteractive()) throw new SparkError("RESULTS_DIFFER", problem);
  showVerdict(false, problem);
  return false;
}

const DIFFERENT_RESULTS = "The results differ, so these are not times for the same job.";

function resultNoteOf(outcomes: readonly Outcome[], contenders: readonly Contender[]): string {
  if (contenders.length === 1) return "";
  if (outcomes.length === 0) return "The results were not compared.";
  const givesNothing = "value" in outcomes[0] && outcomes[0].value === undefined;
  return givesNothing ? "They return nothing, so no results were compared." : "The results are equal.";
}

/** What is kept of a contender's runs. The results are dropped, since they may be large. */
interface Runs {
  readonly contender: Contender;
  readonly milliseconds: number[];
  lastJobs: readonly JobRecord[];
  /** On a server, the jobs whose counters stand in for those of the last run. */
  readonly profile?: readonly JobRecord[];
}

function measuredFrom({ milliseconds, lastJobs, profile }: Runs): Measured {
  const { min: fastest, median, max: slowest } = spreadOf(milliseconds);
  const jobs = profile ?? lastJobs;
  return { measurement: { median, fastest, slowest, metrics: metricsOfJobs(jobs) }, jobs };
}

/** Times each contender `runs` times. With `sameResult`, it first checks that they agree. */
export async function measure(
  contenders: readonly Contender[],
  { runs, sameResult }: { runs: number; sameResult: boolean },
): Promise<{ measured: Measured[]; resultNote: string }> {
  // The lessons' claims are about counters, so a run that only checks those claims skips the timed runs.
  const isQuick = !!host.variable("SHUFFLEBOOK_QUICK");
  const comparesResults = sameResult && contenders.length > 1;
  const allRuns: Runs[] = [];
  const outcomes: Outcome[] = [];
  let areEqual = true;

  // An interrupt that falls between two jobs has none to cancel, so it is noted and checked before each run.
  let isInterrupted = false;
  const stopListening = onInterrupt(() => {
    isInterrupted = true;
  });
  function runUnlessInterrupted(contender: Contender): Promise<Run> {
    if (isInterrupted) throw new SparkError("SPARK_JOB_CANCELLED", "The comparison was interrupted.");
    return runOnce(contender);
  }

  try {
    for (const contender of contenders) {
      const { result, milliseconds, jobs } = await runUnlessInterrupted(contender);
      const profile = await profiled(result, jobs, contender.spark);
      allRuns.push({ contender, milliseconds: isQuick ? [milliseconds] : [], lastJobs: jobs, profile });
      if (!comparesResults) continue;
      const [outcome] = await asTrial(contender.spark, () => outcomeOf(result, outcomes[0]));
      outcomes.push(outcome);
      if (outcomes.length > 1 && !checkSame(outcomes, contenders)) areEqual = false;
    }

    const timedRounds = isQuick ? 0 : runs;
    for (let round = 0; round < timedRounds; round++) {
      for (const own of allRuns) {
        const { milliseconds, jobs } = await runUnlessInterrupted(own.contender);
        own.milliseconds.push(milliseconds);
        own.lastJobs = jobs;
      }
    }

    // As after timed runs, `lastJob()` is to be the last variant's, and not the job that computed its digest.
    if (isQuick && outcomes.some((outcome) => "digest" in outcome)) await runOnce(contenders[contenders.length - 1]);
  } finally {
    stopListening();
  }
  const resultNote = areEqual ? resultNoteOf(outcomes, contenders) : DIFFERENT_RESULTS;
  return { measured: allRuns.map(measuredFrom), resultNote };
}
