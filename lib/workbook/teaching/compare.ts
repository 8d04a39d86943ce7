import type { OptionValue } from "../../api/arguments.js";
import { DataFrame } from "../../api/data-frame.js";
import { jobOf, type Job } from "../../api/job.js";
import type { SparkSession } from "../../api/session.js";
import { planDifferenceOutput } from "../../insight/comparison/plan-difference.js";
import { comparisonOutputs, type Measurement } from "../../insight/comparison/view.js";
import { COUNTERS, type Counter } from "../../insight/counters.js";
import { display } from "../../insight/display/index.js";
import { findSetting, SETTING_KEYS } from "../../plan/settings.js";
import { nearest, SparkError } from "../../values/errors.js";
import { activeSession } from "./active-session.js";
import { measure, type Contender, type JobSource, type Measured, type Variant } from "./measure.js";

/** The times and counters of one variant, and its job. */
export interface VariantResult extends Measurement {
  /** The last job of the variant's last run, to show or to ask for advice. */
  readonly job: Job;
}

export interface CompareOptions {
  /** The heading of the chart. */
  readonly title?: string;
  /** Timed runs of each variant, after one that is not timed. 5 by default. */
  readonly runs?: number;
  /** The metrics to list under the chart, in place of the usual ones. */
  readonly counters?: readonly Counter[];
  /** With `false`, the variants may give different results. */
  readonly sameResult?: boolean;
  /** The session that runs the functions, or whose setting is swept, if it is not the one from `getOrCreate`. */
  readonly spark?: SparkSession;
}

/** A DataFrame knows its session, so variants can be on different ones. */
const sourceOf = (variant: Variant, { spark }: CompareOptions, caller: string): JobSource =>
  variant instanceof DataFrame ? variant : (spark ?? activeSession(caller));

function resultOf({ measurement, jobs }: Measured, { label, spark }: Contender): VariantResult {
  function job(): Job {
    const last = jobs.at(-1);
    if (!last) throw new SparkError("NO_JOB_YET", `The variant "${label}" ran no job.`);
    return jobOf(last, spark.backend.jobs());
  }
  // The job is not enumerable, so that a result which is printed or saved as JSON holds only its figures.
  return Object.defineProperty({ ...measurement }, "job", { get: job }) as VariantResult;
}

async function measureAndShow(
  contenders: readonly Contender[],
  options: CompareOptions,
  setting?: string,
): Promise<VariantResult[]> {
  const { title = "Time taken", runs = 5, counters, sameResult = true } = options;
  const invalid = contenders.find(({ variant }) => !(variant instanceof DataFrame) && typeof variant !== "function");
  if (invalid)
    throw new TypeError(`The variant "${invalid.label}" must be a DataFrame, or a function such as () => df.count().`);
  if (!Number.isInteger(runs) || runs < 2)
    throw new RangeError(`It takes 2 runs or more to see the noise, not ${runs}.`);
  const unknown = counters?.find((name) => !Object.hasOwn(COUNTERS, name));
  if (unknown !== undefined)
    throw new RangeError(`"${unknown}" is not a counter. These are: ${Object.keys(COUNTERS).join(", ")}.`);

  const { measured, resultNote } = await measure(contenders, { runs, sameResult });
  const labelled = measured.map(({ measurement }, index) => [contenders[index].label, measurement] as const);
  comparisonOutputs({ title, runs, measured: labelled, counters, resultNote, setting }).forEach(display);
  if (!setting && contenders.length > 1)
    display(planDifferenceOutput(measured.map(({ jobs }, index) => [contenders[index].label, jobs])));
  return measured.map((each, index) => resultOf(each, contenders[index]));
}

/**
 * Checks that several ways of doing a job agree, times them, and shows a chart, their counters and how their plans
 * differ.
 */
export async function compare<Label extends string>(
  variants: Readonly<Record<Label, Variant>>,
  options: CompareOptions = {},
): Promise<Record<Label, VariantResult>> {
  const contenders = Object.entries<Variant>(variants).map(([label, variant]) => ({
    label,
    variant,
    spark: sourceOf(variant, options, "compare()"),
  }));
  if (contenders.length === 0) throw new TypeError("compare() needs at least one variant.");
  const measurements = await measureAndShow(contenders, options);
  const labelled = contenders.map(({ label }, index) => [label, measurements[index]]);
  return Object.fromEntries(labelled) as Record<Label, VariantResult>;
}

/** Times one job under each value of a setting, and charts the times. The session keeps its own value. */
export async function sweep<Value extends OptionValue>(
  setting: string,
  values: readonly Value[],
  variant: Variant,
  options: CompareOptions = {},
): Promise<
  (VariantResult & {
    /** The setting's value in these runs. */
    readonly value: Value;
  })[]
> {
  if (!findSetting(setting))
    throw new RangeError(
      `sweep() knows no setting "${setting}". The nearest is "${nearest(String(setting), SETTING_KEYS)}".`,
    );
  if (!Array.isArray(values) || values.length === 0)
    throw new TypeError(`sweep() needs an array of values for "${setting}".`);
  const spark = options.spark ?? activeSession("sweep()");
  if (variant instanceof DataFrame && variant.backend !== spark.backend)
    throw new TypeError("This DataFrame belongs to another session. Pass that one as { spark }.");
  const contenders = values.map((value) => ({
    label: String(value),
    variant,
    spark,
    prepare: () => spark.conf.set(setting, value),
  }));
  return spark.conf.during({ [setting]: values[0] }, async () => {
    // A bad value is refused before anything has run.
    for (const { prepare } of contenders) prepare();
    const results = await measureAndShow(contenders, options, setting);
    return results.map((result, index) => Object.assign(result, { value: values[index] }));
  });
}
