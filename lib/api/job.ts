import type { JobRecord } from "../records/job.js";
import { adviceOutput } from "../insight/advisor/advice-view.js";
import { advise } from "../insight/advisor/advise.js";
import type { Finding } from "../insight/advisor/rule.js";
import { display } from "../insight/display/index.js";
import { jobOutputs } from "../insight/job/job-view.js";
import { shuffleOutputs } from "../insight/job/shuffle-view.js";
import { planOutput } from "../insight/plan-view.js";
import { whatIf, type WhatIf, type WhatIfOptions } from "./what-if.js";

interface JobMethods {
  /**
   * The job view: its plan as a graph cut into stages, why each shuffle, sort and join is there, and each task's time.
   */
  show(): void;
  /** Draws how the rows of each shuffle went from the map tasks to the partitions. */
  showShuffles(): void;
  /** Prints the plan that ran. */
  explain(): void;
  /** What is wrong with it, going by its plan, its counters and the session's other jobs. */
  advise(): Finding[];
  /** Shows those findings, and returns them. */
  showAdvice(): Finding[];
  /** Shows and returns a model of how long it would take on another cluster, or with more data. */
  whatIf(cluster: WhatIfOptions): WhatIf;
}

/** The record of one action: its plan, stages, tasks and counters, and the views that draw them. */
export interface Job extends JobRecord, JobMethods {}

/** `history` is the session's own list, which goes on growing. */
export function jobOf(record: JobRecord, history: readonly JobRecord[]): Job {
  const methods: JobMethods = {
    show: () => jobOutputs(record).forEach(display),
    showShuffles: () => shuffleOutputs(record).forEach(display),
    explain: () => display(planOutput(record.plan)),
    advise: () => advise(record, history),
    showAdvice() {
      const findings = advise(record, history);
      display(adviceOutput(record, findings));
      return findings;
    },
    whatIf: (cluster = {}) => whatIf(record, cluster),
  };
  // As a prototype, so that printing or cloning a job leaves the methods out.
  return Object.assign(Object.create(methods), record);
}
