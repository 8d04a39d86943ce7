import { DataFrame } from "../../api/data-frame.js";
import type { SparkSession } from "../../api/session.js";
import { totalMetrics } from "../../cluster/metrics.js";
import type { JobRecord } from "../../cluster/records/job.js";
import { markAsTrial } from "../../insight/advisor/rules/repeated-work.js";
import type { Measurement } from "../../insight/comparison/view.js";
import { onInterrupt } from "../../insight/display/index.js";
import { spreadOf } from "../../insight/statistics.js";
import { SparkError } from "../../values/errors.js";
import { withJobs } from "../with-jobs.js";
import { differenceOf, outcomeOf, type Outcome } from "./same-result.js";

/** A DataFrame, whose rows are all computed and thrown away, or a function that awaits any actions or gives a DataFrame. */
export type Variant = DataFrame | (() => unknown);

export interface Contender {
  readonly label: string;
  readonly variant: Variant;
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

async function asTrial<T>(spark: SparkSession, work: () => Promise<T>): Promise<[T, JobRecord[]]> {
  const [result, jobs] = await withJobs(spark, work);
  markAsTrial(jobs);
  return [result, jobs];
}

async function runOnce({ variant, prepare }: Contender, spark: SparkSession): Promise<Run> {
  prepare?.();
  const [timed, jobs] = await asTrial(spark, async () => {
    const start = performance.now();
    const result = variant instanceof DataFrame ? variant : await variant();
    if (result instanceof DataFrame) await result.write.format("noop").save();
    return { result, milliseconds: performance.now() - start };
  });
  return { ...timed, jobs };
}

function requireSame(outcomes: readonly Outcome[], contenders: readonly Contender[]): void {
  const last = outcomes.length - 1;
  const difference = differenceOf(outcomes[0], outcomes[last]);
  if (!difference) return;
  throw new SparkError(
    "RESULTS_DIFFER",
    `"${contenders[0].label}" and "${contenders[last].label}" give different results: ${difference}. If that is meant, pass { sameResult: false }.`,
  );
}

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
  { spark, runs, sameResult }: { spark: SparkSession; runs: number; sameResult: boolean },
): Promise<{ measured: Measured[]; resultNote: string }> {
  const outcomes: Outcome[] = [];
  const timed = contenders.map((): Omit<Run, "result">[] => []);
  // An interrupt that falls between two jobs has none to cancel.
  let isInterrupted = false;
  const stopListening = onInterrupt(() => (isInterrupted = true));
  try {
    for (let round = 0; round <= runs; round++) {
      for (const [index, contender] of contenders.entries()) {
        if (isInterrupted) throw new SparkError("SPARK_JOB_CANCELLED", "The comparison was interrupted.");
        const { result, ...run } = await runOnce(contender, spark);
        if (round > 0) timed[index].push(run);
        if (round > 0 || !sameResult || contenders.length === 1) continue;
        outcomes.push((await asTrial(spark, () => outcomeOf(result, outcomes[0])))[0]);
        if (index > 0) requireSame(outcomes, contenders);
      }
    }
  } finally {
    stopListening();
  }
  const measured = timed.map((own): Measured => {
    const { min: fastest, median, max: slowest } = spreadOf(own.map(({ milliseconds }) => milliseconds));
    const { jobs } = own[runs - 1];
    return {
      measurement: { median, fastest, slowest, metrics: totalMetrics(jobs.flatMap(({ tasks }) => tasks)) },
      jobs,
    };
  });
  return { measured, resultNote: resultNoteOf(outcomes, contenders) };
}
