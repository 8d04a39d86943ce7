// The rules of every exercise, so that no budget is met by moving the work to where it is not counted.
import { JobHistory } from "../../cluster/job-history.js";
import type { JobRecord } from "../../records/job.js";
import type { SparkSession } from "../../index.js";
import type { DriverSpare } from "./exercise.js";
import { atMost, type Limit } from "./limits.js";

/** What the driver may fetch beyond the answer: enough for a `show()`, or for a few hundred keys. */
const USUAL_SPARE: DriverSpare = { rows: 200, bytes: 8192 };

/** `setCheckpointDir` changes this setting, and no budget depends on it. */
const ALWAYS_FREE = "spark.checkpoint.dir";

/** While `work` runs, changing any setting but those in `free` is an error. */
export async function withSettingsLocked<T>(
  { conf }: SparkSession,
  free: readonly string[],
  work: () => Promise<T>,
): Promise<T> {
  const { set, unset } = conf;
  const guarded =
    <Rest extends unknown[]>(change: (key: string, ...rest: Rest) => void) =>
    (key: string, ...rest: Rest): void => {
      if (key !== ALWAYS_FREE && !free.includes(key))
        throw new Error(`The settings are part of the exercise, so ${key} has to stay as it is. Change the query.`);
      change.call(conf, key, ...rest);
    };
  Object.assign(conf, { set: guarded(set), unset: guarded(unset) });
  try {
    return await work();
  } finally {
    Object.assign(conf, { set, unset });
  }
}

/** What `work` gives, and the jobs that ended meanwhile. Throws if any job ran in another session. */
export async function withEveryJob<T>({ backend }: SparkSession, work: () => Promise<T>): Promise<[T, JobRecord[]]> {
  const countBefore = JobHistory.jobsEverRun;
  // Jobs that run side by side can end in any order, so their ids do not tell which are new.
  const earlier = new Set(backend.jobs().map(({ id }) => id));
  const result = await work();
  const jobs = backend.jobs().filter(({ id }) => !earlier.has(id));
  if (JobHistory.jobsEverRun - countBefore > jobs.length)
    throw new Error("A job ran in a session of your own, where nothing is counted. Use what your function is given.");
  return [result, jobs];
}

/** The driver may fetch the answer and little more. An exercise can replace either limit with one of its name. */
export function driverLimits(answer: readonly object[], budget: readonly Limit[], spare = USUAL_SPARE): Limit[] {
  return [
    atMost.rowsToDriver(answer.length + spare.rows),
    // Without a limit on bytes, one row could carry the whole table in an array.
    atMost.bytesToDriver(JSON.stringify(answer).length + spare.bytes),
  ].filter(({ name }) => !budget.some((own) => own.name === name));
}
