import { DataFrame } from "../../api/data-frame.js";
import type { SparkSession } from "../../api/session.js";
import { totalMetrics, type Metrics } from "../../cluster/metrics.js";
import { comparisonOutputs, type Measurement } from "../../insight/comparison-view.js";
import { COUNTERS, type Counter } from "../../insight/counters.js";
import { display } from "../../insight/display/index.js";
import { withJobs } from "../with-jobs.js";
import { activeSession } from "./active-session.js";

/** A DataFrame, whose rows are all computed and thrown away, or a function that awaits any actions. */
export type Variant = DataFrame | (() => Promise<unknown>);

export interface CompareOptions {
  readonly title?: string;
  /** Timed runs of each variant, after one that is not timed. 5 by default. */
  readonly runs?: number;
  /** The metrics to list under the chart, in place of the usual ones. */
  readonly counters?: readonly Counter[];
  /** The session that runs the variants, if it is not the one from `getOrCreate`. */
  readonly spark?: SparkSession;
}

async function runOnce(variant: Variant, spark: SparkSession): Promise<{ milliseconds: number; metrics: Metrics }> {
  const [milliseconds, jobs] = await withJobs(spark, async () => {
    const start = performance.now();
    await (variant instanceof DataFrame ? variant.write.format("noop").save() : variant());
    return performance.now() - start;
  });
  return { milliseconds, metrics: totalMetrics(jobs.flatMap(({ tasks }) => tasks)) };
}

export function median(sorted: readonly number[]): number {
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * Times several ways of doing a job, and shows a chart and their counters. A first run of each warms up the compiler and
 * the file cache. The timed runs then take turns, so that a busy moment on the machine does not fall on one variant.
 */
export async function compare<Label extends string>(
  variants: Readonly<Record<Label, Variant>>,
  { title = "Time taken", runs = 5, counters, spark }: CompareOptions = {},
): Promise<Record<Label, Measurement>> {
  const entries = Object.entries<Variant>(variants);
  const odd = entries.find(([, variant]) => !(variant instanceof DataFrame) && typeof variant !== "function");
  if (odd) throw new TypeError(`The variant "${odd[0]}" must be a DataFrame, or a function such as () => df.count().`);
  if (entries.length === 0) throw new TypeError("compare() needs at least one variant.");
  if (!Number.isInteger(runs) || runs < 2)
    throw new RangeError(`compare() needs 2 runs or more to see the noise, not ${runs}.`);
  const unknown = counters?.find((name) => !Object.hasOwn(COUNTERS, name));
  if (unknown !== undefined)
    throw new RangeError(`"${unknown}" is not a counter. These are: ${Object.keys(COUNTERS).join(", ")}.`);
  const session = spark ?? activeSession("compare()");

  const results = entries.map((): Awaited<ReturnType<typeof runOnce>>[] => []);
  for (let round = 0; round <= runs; round++) {
    for (const [index, [, variant]] of entries.entries()) results[index].push(await runOnce(variant, session));
  }
  const measured = entries.map(([label], index): [string, Measurement] => {
    const times = results[index]
      .slice(1)
      .map(({ milliseconds }) => milliseconds)
      .sort((a, b) => a - b);
    return [
      label,
      { median: median(times), fastest: times[0], slowest: times[runs - 1], metrics: results[index][runs].metrics },
    ];
  });
  comparisonOutputs(title, runs, measured, counters).forEach(display);
  return Object.fromEntries(measured) as Record<Label, Measurement>;
}
