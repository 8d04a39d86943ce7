import type { JobRecord } from "../cluster/metrics.js";
import { display } from "../insight/display/index.js";
import { jobOutputs } from "../insight/job-view.js";
import { planOutput } from "../insight/plan-view.js";

export interface Job extends JobRecord {
  /** The job view: its stages, and when each task ran on which executor. */
  show(): void;
  /** Prints the plan that ran. */
  explain(): void;
}

export function jobOf(record: JobRecord): Job {
  const methods = {
    show: { value: () => jobOutputs(record).forEach(display) },
    explain: { value: () => display(planOutput(record.plan)) },
  };
  return Object.defineProperties({ ...record }, methods) as Job;
}
