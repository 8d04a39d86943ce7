import type { Backend } from "../cluster/backend.js";
import type { JobRecord } from "../cluster/records/job.js";

/** A session, or a DataFrame for the session that it belongs to. */
export interface JobSource {
  readonly backend: Backend;
}

/** What `work` gives, and the jobs that ran meanwhile. */
export async function withJobs<T>({ backend }: JobSource, work: () => Promise<T>): Promise<[T, JobRecord[]]> {
  const lastBefore = backend.jobs().at(-1)?.id ?? -1;
  const result = await work();
  return [result, backend.jobs().filter(({ id }) => id > lastBefore)];
}
