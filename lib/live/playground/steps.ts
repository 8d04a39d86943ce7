// What the playground's page asks of the engine. Each step runs as a cell, so it has a cell's outputs and its Stop.
import type { View } from "../../workbook/playground/course-views.js";

/** The ways of looking at a job. */
export const JOB_VIEWS = ["plan", "job", "advice"] as const;
export type JobView = (typeof JOB_VIEWS)[number];

export type Step =
  /** Starts the session if there is none, and makes those of the views that it lacks. */
  | { readonly kind: "set up"; readonly views: readonly View[] }
  /** Makes a file's view anew, and shows its first rows. */
  | { readonly kind: "open"; readonly view: View }
  | { readonly kind: "sql"; readonly sql: string }
  /** Replies with the jobs since the last set-up. */
  | { readonly kind: "list jobs" }
  | { readonly kind: "show job"; readonly id: number; readonly view: JobView };

export interface JobSummary {
  readonly id: number;
  readonly action: string;
  readonly milliseconds: number;
  readonly findings: number;
}

export interface Reply {
  readonly jobs?: readonly JobSummary[];
  readonly columns?: readonly string[];
}

/** A step's reply travels as an output of this type, which the page does not draw. */
export const REPLY_TYPE = "application/vnd.shufflebook.reply+json";
