// An input is an event log or the text of a plan. Which it is, is told by its content, never by its extension.
import { fileSystem } from "#platform";
import { readFoundLog, type FoundLog } from "../../event-log/files.js";
import { isPlanText, readPlanText } from "../../event-log/plans/explain/index.js";
import type { ApplicationRecord } from "../../records/application.js";
import type { JobRecord } from "../../records/job.js";
import { SparkError } from "../../values/errors.js";
import { withReadingProgress } from "./reading-progress.js";

/** Anything longer is not read as explain text, which has to be held whole. */
export const LONGEST_PLAN_BYTES = 16 << 20;

export type Input = { readonly application: ApplicationRecord } | { readonly plan: JobRecord };

/** Reads a log, or else a plan from the text that `textOf` gives. */
export async function logOrPlan(reading: Promise<ApplicationRecord>, textOf: () => string): Promise<Input> {
  try {
    return { application: await reading };
  } catch (error) {
    if (!(error instanceof SparkError && error.condition === "NOT_AN_EVENT_LOG")) throw error;
    const text = textOf();
    // Text with only a logical plan was meant as a plan, so the plan's reader says what it lacks.
    if (isPlanText(text) || /== \w+ (Logical )?Plan ==/.test(text)) return { plan: readPlanText(text) };
    throw error;
  }
}

export function readLogOrPlan(log: FoundLog): Promise<Input> {
  const reading = withReadingProgress((onProgress) => readFoundLog(log, { onProgress }));
  const mayBePlan = log.files.length === 1 && log.bytes <= LONGEST_PLAN_BYTES;
  return logOrPlan(reading, () => (mayBePlan ? fileSystem.readText(log.files[0]) : ""));
}
