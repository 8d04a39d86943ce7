// What holds in every exercise, so that no budget is met by moving the work to where it is not counted.
import { JobHistory } from "../../cluster/job-history.js";
import type { JobRecord } from "../../cluster/records/job.js";
import type { SparkSession } from "../../index.js";
import { withJobs } from "../with-jobs.js";
import { atMost, type Limit } from "./limits.js";

/** What the driver may fetch beyond the answer: enough for a look, or for a few hundred keys. */
const SPARE = { rows: 200, bytes: 8192 };

/** From here on, changing any setting but those in `free` is an error. */
export function lockSettings({ conf }: SparkSession, free: readonly string[]): void {
  const guarded =
    <Rest extends unknown[]>(change: (key: string, ...rest: Rest) => void) =>
    (key: string, ...rest: Rest): void => {
      if (!free.includes(key))
        throw new Error(`The settings are part of the exercise, so ${key} has to stay as it is. Change the query.`);
      change.call(conf, key, ...rest);
    };
  Object.assign(conf, { set: guarded(conf.set), unset: guarded(conf.unset) });
}

/** Like `withJobs`, and fails if a job has run in another session meanwhile. */
export async function withEveryJob<T>(spark: SparkSession, work: () => Promise<T>): Promise<[T, JobRecord[]]> {
  const before = JobHistory.jobsEverRun;
  const [result, jobs] = await withJobs(spark, work);
  if (JobHistory.jobsEverRun - before > jobs.length)
    throw new Error("A job ran in a session of your own, where nothing is counted. Use what your function is given.");
  return [result, jobs];
}

/** The driver may fetch the answer and little more. An exercise's own limit of the same name takes the place of one. */
export function driverLimits(answer: readonly object[], budget: readonly Limit[]): Limit[] {
  return [
    atMost.rowsToDriver(answer.length + SPARE.rows),
    // Or one row could carry the whole table, in an array.
    atMost.bytesToDriver(JSON.stringify(answer).length + SPARE.bytes),
  ].filter(({ name }) => !budget.some((own) => own.name === name));
}
