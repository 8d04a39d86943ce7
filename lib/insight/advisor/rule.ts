import type { JobRecord } from "../../records/job.js";

export type RuleName =
  | "skew"
  | "missed-broadcast"
  | "ignored-hint"
  | "avoidable-shuffle"
  | "bucketing-not-used"
  | "repeated-work"
  | "cache-never-reused"
  | "spill"
  | "small-files"
  | "tiny-tasks"
  | "too-few-tasks"
  | "starving-coalesce"
  | "udf-blocks-pushdown"
  | "unpartitioned-window"
  | "group-by-key"
  | "large-collect";

/** One thing that the advisor finds wrong with a job. */
export interface Finding {
  /** The kind of problem, such as "skew". */
  readonly rule: RuleName;
  /** What was measured. It does not give the fix away, so a grader can show it. */
  readonly evidence: string;
  /** What to change. */
  readonly fix: string;
  /** The notebook that teaches it, such as `04-broadcast-joins`. */
  readonly lesson: string;
  /** The heading in that notebook to start reading at, such as `One change: a hint`. */
  readonly section: string;
}

/**
 * Rules go by counts and never by the clock, so that a job always gets the same advice. `history` includes the job.
 *
 * A count that was not measured is NaN, and every comparison with NaN is false. So a rule states the condition under
 * which it has a finding, and then stays silent when a count is missing.
 */
export type Rule = (job: JobRecord, history: readonly JobRecord[]) => Finding[];

/** With fewer rows than this, no mistake costs enough to mention. */
export const FEW_ROWS = 1000;
