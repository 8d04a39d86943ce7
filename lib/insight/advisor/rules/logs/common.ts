// What the rules for event logs share.
import type { ApplicationRecord } from "../../../../records/application.js";
import type { TaskRecord } from "../../../../records/job.js";
import { largest } from "../../../statistics.js";
import type { Remedy } from "../../rule.js";

export const MEBIBYTE = 2 ** 20;
export const GIBIBYTE = 2 ** 30;

export const durationOf = ({ start, end }: TaskRecord): number => end - start;

/** In local mode the driver is the only executor, so the settings for executors do nothing. */
export const isLocalMode = ({ executors }: ApplicationRecord): boolean =>
  executors.length > 0 && executors.every(({ id }) => id === "driver");

export const executorHeapOf = ({ executors }: ApplicationRecord): number =>
  largest(executors.map(({ memory }) => memory || 0)) || NaN;

export const executorHeapSetting = (application: ApplicationRecord): string =>
  isLocalMode(application) ? "spark.driver.memory" : "spark.executor.memory";

/** A size as a memory setting takes it, rounded up. An unknown size gives a blank to fill in. */
export function memorySetting(bytes: number): string {
  if (!(bytes > 0)) return "...";
  return bytes > GIBIBYTE / 2 ? `${Math.ceil(bytes / GIBIBYTE)}g` : `${Math.ceil(bytes / MEBIBYTE)}m`;
}

const LEAST_OVERHEAD = 384 * MEBIBYTE;

/** The bytes that an executor may use beside its heap. Spark's default is a tenth of the heap. */
export function executorOverheadOf({ settings }: ApplicationRecord, heap: number): number {
  const [, amount, unit] = /^(\d+)(g?)/i.exec(settings["spark.executor.memoryOverhead"]) ?? [];
  if (amount) return Number(amount) * (unit ? GIBIBYTE : MEBIBYTE);
  const share = Number(settings["spark.executor.memoryOverheadFactor"]) || 0.1;
  return Math.max(LEAST_OVERHEAD, share * heap || 0);
}

/** The sketches for settings that Spark reads only at launch, and that `spark.conf.set` and `SET` cannot change. */
export function atLaunch(settings: Readonly<Record<string, string | number>>): Pick<Remedy, "pyspark" | "sql"> {
  const flags = Object.entries(settings)
    .map(([name, value]) => `--conf ${name}=${value}`)
    .join(" ");
  return { pyspark: `# spark-submit ${flags} job.py`, sql: `-- spark-sql ${flags} -f job.sql` };
}

const MOST_NAMED = 3;

/** Such as "3, 7, 12 and 40 more". */
export function someOf(names: readonly (string | number)[]): string {
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
  return names.slice(0, MOST_NAMED).join(", ") + more;
}
