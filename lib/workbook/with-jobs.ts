import type { SparkSession } from "../api/session.js";
import type { JobRecord } from "../cluster/records/job.js";

/** What `work` gives, and the jobs that ran meanwhile. */
export async function withJobs<T>(spark: SparkSession, work: () => Promise<T>): Promise<[T, JobRecord[]]> {
  const lastBefore = spark.backend.jobs().at(-1)?.id ?? -1;
  const result = await work();
  return [result, spark.backend.jobs().filter(({ id }) => id > lastBefore)];
}
