// Judges a trial that has run, and words what the learner is told.
import { rowsInto } from "../../records/job.js";
import { advise } from "../../insight/advisor/advise.js";
import type { Finding } from "../../insight/advisor/rule.js";
import { sum } from "../../values/sum.js";
import { formatCount } from "../../insight/units.js";
import type { TrialData } from "./data-sets.js";
import type { Exercise } from "./exercise.js";
import { driverLimits } from "./fair-play.js";
import { overrunOf, scorecardOf, summaryOf, type Limit, type Outcome } from "./limits.js";
import { differenceOf } from "./rows.js";

/** How the code did on one data set. */
export interface Trial {
  readonly wrongAnswer?: string;
  readonly overBudget?: string;
  readonly summary: string;
  /** Each line of the budget. What a server does not report is NaN. */
  readonly spent: readonly { readonly name: string; readonly measured: number; readonly allowed: number }[];
  /** What the advisor finds in the jobs that counted. */
  readonly findings: readonly Finding[];
}

/** What the code gave and what it cost. */
export interface Attempt extends Outcome {
  readonly answer: unknown;
  /** The folders to cut from the paths in messages, where they would mean nothing to the learner. */
  readonly temporaryFolders: readonly string[];
}

/** The advisor's findings, one for each rule. */
function findingsIn({ jobs, laterJobs, temporaryFolders }: Attempt): Finding[] {
  const counted = [...jobs, ...laterJobs];
  const shortened = (evidence: string): string =>
    temporaryFolders.reduce((text, folder) => text.replaceAll(folder, ""), evidence);
  return counted
    .flatMap((job) => advise(job, counted))
    .filter(({ rule }, index, all) => all.findIndex((other) => other.rule === rule) === index)
    .map((finding) => ({ ...finding, evidence: shortened(finding.evidence) }));
}

/** The final plan, without the ids and the details of scans, which would only distract. */
function shortPlan(plan: string): string {
  const [finalPlan] = plan.split("\n+- == Initial Plan ==");
  return finalPlan.replace(/ Batched: .*|#\d+L?|, \[plan_id=\d+\]/g, "");
}

/** What went over, with what else may help: the advisor's evidence and the plan, or a scorecard. */
function budgetProblems<Code>(
  exercise: Exercise<Code>,
  { own, shared }: { own: readonly Limit[]; shared: readonly Limit[] },
  outcome: Outcome,
  tickets: number,
  findings: readonly Finding[],
): string | undefined {
  const broken = [...own, ...shared].filter(({ measure, allowed }) => measure(outcome) > allowed);
  const jobs = broken.some(({ isLater }) => isLater) ? outcome.laterJobs : outcome.jobs;
  const last = jobs.at(-1);
  const rowsRead = sum(outcome.jobs.map(rowsInto));
  if (!last || rowsRead < (exercise.readsPart ? 1 : tickets))
    return `The answer has to be computed from the DataFrame that your function is given, and its jobs read ${formatCount(rowsRead)} rows.`;
  if (broken.length === 0) return undefined;
  const overruns = broken.map((limit) => overrunOf(limit, outcome));
  if (broken.some((limit) => shared.includes(limit)))
    overruns.push("In every exercise, the driver may fetch the answer and only a little more.");
  if (exercise.hasScorecard) return [scorecardOf(own, outcome), ...overruns].join("\n");
  if (exercise.isPrediction) return overruns.join("\n");
  // Only the evidence is shown, since a finding's name or its fix would give the answer away.
  const noticed = findings.map(({ evidence }) => `The advisor noticed: ${evidence}`);
  const heading = jobs.length > 1 ? "The last plan that ran:" : "The plan that ran:";
  return [...overruns, ...noticed, heading, shortPlan(last.plan)].join("\n");
}

export function verdictOn<Code>(exercise: Exercise<Code>, code: Code, data: TrialData, attempt: Attempt): Trial {
  const { expected, bytes, oneOf } = data;
  const tickets = data.rows.length;
  const own = exercise.budget({ tickets, answerRows: expected.length, bytes, oneOf }, code);
  // An answer that is written has no need to come to the driver.
  const isWritten = attempt.jobs.some(({ action }) => action.startsWith("save"));
  const shared = exercise.isPrediction ? [] : driverLimits(isWritten ? [] : expected, own, exercise.driverSpare);
  const findings = exercise.isPrediction ? [] : findingsIn(attempt);
  const onThisData = (problem?: string): string | undefined =>
    problem && `On ${formatCount(tickets)} tickets:\n${problem}`;
  return {
    wrongAnswer: onThisData(differenceOf(attempt.answer, expected)),
    overBudget: onThisData(budgetProblems(exercise, { own, shared }, attempt, tickets, findings)),
    findings,
    spent: own.map(({ name, measure, allowed }) => ({ name, measured: measure(attempt), allowed })),
    summary: exercise.hasScorecard
      ? scorecardOf(own, attempt)
      : own.map((limit) => summaryOf(limit, attempt)).join("; "),
  };
}
