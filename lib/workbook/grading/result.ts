import type { Finding } from "../../insight/advisor/rule.js";
import type { Exercise, Source } from "./exercise.js";

/** The titles of the two tests that every grader registers. */
export const ANSWER_TEST = "gives the right answer";
export const BUDGET_TEST = "stays within the budget";

export interface Check {
  title: string;
  state: "passed" | "failed" | "skipped";
  /** What the check measured if it passed, or else why it failed. */
  message: string;
  /** What the advisor still finds in code that has met its budget. */
  findings?: Finding[];
}

/** What one run of a grader found. */
export interface Report {
  checks: Check[];
  /** Why the code could not be graded, or went wrong outside a check. */
  problem?: string;
  /** What the learner's code printed. */
  printed: string;
}

export interface Result extends Report {
  exercise: Exercise;
  source: Source;
  /** Whether the file is still the starter. */
  untouched: boolean;
  /** Type errors do not fail an exercise, but they often explain why it fails. */
  typeErrors?: string;
}

export type Status = "passed" | "not started" | "over budget" | "wrong answer" | "does not run";

export function statusOf({ checks, problem, untouched }: Result): Status {
  const passed = (title: string): boolean => checks.some((check) => check.title === title && check.state === "passed");
  if (problem !== undefined) return "does not run";
  if (!passed(ANSWER_TEST)) return untouched ? "not started" : "wrong answer";
  if (passed(BUDGET_TEST) && checks.every((check) => check.state === "passed")) return "passed";
  return untouched ? "not started" : "over budget";
}

export function hasPassed(result: Result): boolean {
  return statusOf(result) === "passed";
}

/** One line: what the checks measured if the exercise passed, or else its status. */
export function summaryOf(result: Result): string {
  if (!hasPassed(result)) return statusOf(result);
  const firstLines = result.checks.map((check) => check.message.split("\n")[0]);
  return firstLines.filter(Boolean).join("; ");
}
