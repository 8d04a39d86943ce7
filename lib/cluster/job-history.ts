import { host } from "#platform";
import type { Backend } from "./backend.js";
import type { JobRecord, StageRecord } from "../records/job.js";

/** Spark's default for `spark.ui.retainedJobs`. */
const RETAINED_JOBS = 1000;

/** One list of jobs for each call of `withJobs` that the running code is inside. */
const collectors = host.newAsyncScope<readonly JobRecord[][]>();

/**
 * What `work` gives, and the jobs that it ran in this session. Jobs that other code runs at the same time are left out.
 */
export async function withJobs<T>(backend: Pick<Backend, "jobs">, work: () => Promise<T>): Promise<[T, JobRecord[]]> {
  const jobs: JobRecord[] = [];
  const outer = collectors.getStore() ?? [];
  const result = await collectors.run([...outer, jobs], work);
  return [result, jobs.filter((job) => backend.jobs().includes(job))];
}

/** The last jobs of a session, oldest first. */
export class JobHistory {
  /** How many jobs all the sessions of this process have run. */
  static jobsEverRun = 0;
  readonly jobs: JobRecord[] = [];
  private readonly stages = new Map<number, StageRecord>();

  add(job: JobRecord): void {
    JobHistory.jobsEverRun++;
    this.jobs.push(job);
    for (const collector of collectors.getStore() ?? []) collector.push(job);
    for (const stage of job.stages) this.stages.set(stage.id, stage);
    if (this.jobs.length <= RETAINED_JOBS) return;
    const oldest = this.jobs.shift();
    for (const { id } of oldest?.stages ?? []) this.stages.delete(id);
  }

  /** The stages of earlier jobs that these build on, however far back. */
  stagesBehind(stages: readonly StageRecord[]): StageRecord[] {
    const found = new Set(stages);
    // Iterating over a set also visits what is added meanwhile.
    for (const { parents } of found) {
      for (const id of parents) {
        const parent = this.stages.get(id);
        if (parent) found.add(parent);
      }
    }
    return [...found].slice(stages.length).sort((a, b) => a.id - b.id);
  }
}
