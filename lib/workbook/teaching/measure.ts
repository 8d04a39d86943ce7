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

/** A DataFrame, whose rows are all computed and thrown away, or a function that awaits any actions or gives a DataFrame. */
export type Variant = DataFrame | (() => unknown);

/** A session, or a DataFrame for the session that it belongs to. */
export interface JobSource {
  readonly backend: Backend;
}

export interface Contender {
  readonly label: string;
  readonly variant: Variant;
  /** Where its jobs run. */
  readonly spark: JobSource;
  /** Called before each of its runs. */
  readonly prepare?: () => void;
}

export interface Measured {
  readonly measurement: Measurement;
  /** Those of its last run. */
  readonly jobs: readonly JobRecord[];
}

interface Run {
  readonly result: unknown;
  readonly milliseconds: number;
  readonly jobs: readonly JobRecord[];
}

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

/** A server reports no counters for the write that ends a timed run, so they come from one more run that takes its place. */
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

/** Whether the latest outcome equals the first. If not, a notebook shows a cross and goes on, as for a false `check`. */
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

/**
 * A first run of each warms up the compiler and the file cache, and gives the results to compare. The timed runs then take turns,
 * so that a busy moment on the machine does not fall on one variant.
 */
export async function measure(
  contenders: readonly Contender[],
  { runs, sameResult }: { runs: number; sameResult: boolean },
): Promise<{ measured: Measured[]; resultNote: string }> {
  // A run that only checks a lesson's claims has no use for times, since the claims are about counters.
  const isQuick = !!process.env.SHUFFLEBOOK_QUICK;
  const outcomes: Outcome[] = [];
  const profiles: (readonly JobRecord[] | undefined)[] = [];
  const timed = contenders.map((): Omit<Run, "result">[] => []);
  let areEqual = true;
  // An interrupt that falls between two jobs has none to cancel.
  let isInterrupted = false;
  const stopListening = onInterrupt(() => (isInterrupted = true));
  try {
    for (let round = 0; round <= (isQuick ? 0 : runs); round++) {
      for (const [index, contender] of contenders.entries()) {
        const { spark } = contender;
        if (isInterrupted) throw new SparkError("SPARK_JOB_CANCELLED", "The comparison was interrupted.");
        const { result, ...run } = await runOnce(contender);
        if (round > 0 || isQuick) timed[index].push(run);
        if (round === 0) profiles[index] = await profiled(result, run.jobs, spark);
        if (round > 0 || !sameResult || contenders.length === 1) continue;
        outcomes.push((await asTrial(spark, () => outcomeOf(result, outcomes[0])))[0]);
        if (index > 0 && !checkSame(outcomes, contenders)) areEqual = false;
      }
    }
    // As after timed runs, `lastJob()` is to be the last variant's, and not the job that summed up its result.
    if (isQuick && outcomes.some((outcome) => "digest" in outcome)) await runOnce(contenders[contenders.length - 1]);
  } finally {
    stopListening();
  }
  const measured = timed.map((own, index): Measured => {
    const { min: fastest, median, max: slowest } = spreadOf(own.map(({ milliseconds }) => milliseconds));
    const jobs = profiles[index] ?? own[own.length - 1].jobs;
    return {
      measurement: { median, fastest, slowest, metrics: metricsOfJobs(jobs) },
      jobs,
    };
  });
  const resultNote = areEqual ? resultNoteOf(outcomes, contenders) : DIFFERENT_RESULTS;
  return { measured, resultNote };
}
