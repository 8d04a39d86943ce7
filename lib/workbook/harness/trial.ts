import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, sep } from "node:path";
import { temporaryFolderIn } from "../../sources/owners.js";
import { rowsInto } from "../../cluster/records/job.js";
import { SparkSession, type DataFrame } from "../../index.js";
import { advise } from "../../insight/advisor/advise.js";
import type { Finding } from "../../insight/advisor/rule.js";
import { sum } from "../../insight/statistics.js";
import { formatCount } from "../../insight/units.js";
import { filesAt } from "../../sources/listing.js";
import { generateTickets } from "../data/tickets.js";
import { packagePath } from "../root.js";
import { withJobs } from "../with-jobs.js";
import { driverLimits, lockSettings, withEveryJob } from "./fair-play.js";
import { overrunOf, scorecardOf, summaryOf, type Limit, type Outcome } from "./limits.js";
import { differenceOf, readCsvFile, readCsvFolder, type TextRow } from "./rows.js";

export interface Given {
  readonly tickets: DataFrame;
  readonly plateTypes: DataFrame;
  readonly outputPath: string;
  /** Of the tickets as CSV. */
  readonly bytes: number;
  /** For the grader's own use. Its tables are kept in a folder of the trial. */
  readonly spark: SparkSession;
}

export interface Size {
  readonly tickets: number;
  readonly answerRows: number;
  /** Of the tickets as CSV. */
  readonly bytes: number;
}

export interface Exercise<Code> {
  readonly settings?: Readonly<Record<string, string | number | boolean>>;
  /** The point is to read less, so the code need not read every ticket. */
  readonly readsPart?: boolean;
  /** The settings that `run` may change. */
  readonly adjusts?: readonly string[];
  /** Reports each line of the budget as met or missed, in place of the advisor's evidence and the plan. */
  readonly hasScorecard?: boolean;
  /** The queries are set, so what they cost does not matter, and their plans are the answer. */
  readonly isPrediction?: boolean;
  /** Sets up what the code will find. Its jobs do not count. */
  prepare?(given: Given): Promise<void>;
  /** Calls the learner's code and gives its answer as rows. Every job that runs meanwhile counts. */
  run(code: Code, given: Given): Promise<unknown>;
  /** Uses what the code wrote, and gives the answer in place of `run`. Only `later` limits count its jobs. */
  afterwards?(given: Given): Promise<unknown>;
  /** Gives the answer in place of either, where reading it back is no part of the budget. */
  answer?(given: Given): Promise<unknown>;
  /** The right rows, in any order, worked out without the engine. */
  expected(tickets: readonly TextRow[], plateTypes: readonly TextRow[]): readonly object[];
  budget(size: Size, code: Code): readonly Limit[];
}

export interface DataSet {
  readonly rows: number;
  readonly seed: number;
}

/** Several, so that an answer pasted from one of them fails on the others. */
export const DATA_SETS: readonly DataSet[] = [
  { rows: 20_000, seed: 11 },
  { rows: 9_000, seed: 12 },
  { rows: 13_000, seed: 13 },
];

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

/** Each of the two files is cut in about this many partitions, as a large one would be. */
const SPLITS_PER_FILE = 8;
const PLATE_TYPES = packagePath("data/plate_types.csv");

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
  if (!last || sum(outcome.jobs.map(rowsInto)) < (exercise.readsPart ? 1 : tickets))
    return "The answer has to be computed from the DataFrame that your function is given.";
  if (broken.length === 0) return undefined;
  const overruns = broken.map((limit) => overrunOf(limit, outcome));
  if (exercise.hasScorecard) return [scorecardOf(own, outcome), ...overruns].join("\n");
  if (exercise.isPrediction) return overruns.join("\n");
  const plan = last.plan.split("\n+- == Initial Plan ==")[0].replace(/ Batched: .*|#\d+L?|, \[plan_id=\d+\]/g, "");
  // Only the evidence: a finding's name or its fix would give the answer away.
  const noticed = findings.map(({ evidence }) => `The advisor noticed: ${evidence}`);
  return [...overruns, ...noticed, `The ${jobs.length > 1 ? "last " : ""}plan that ran:`, plan].join("\n");
}

/** With `remote`, it runs on that Spark Connect server. */
export async function runTrial<Code>(
  exercise: Exercise<Code>,
  code: Code,
  { rows, seed }: DataSet,
  remote?: string,
): Promise<Trial> {
  const folder = temporaryFolderIn(tmpdir());
  const spark = SparkSession.builder()
    .config({
      ...(remote ? { "spark.remote": remote } : { "spark.master": "local[2]" }),
      "spark.sql.warehouse.dir": join(folder, "warehouse"),
      "spark.checkpoint.dir": folder,
      ...exercise.settings,
    })
    .create();
  try {
    const directory = join(folder, "parking");
    await generateTickets({ directory, rows, seed });
    const sizes = filesAt(directory, false).map(({ bytes }) => bytes);
    spark.conf.set("spark.sql.files.maxPartitionBytes", Math.ceil(Math.max(...sizes) / SPLITS_PER_FILE));
    // Or adaptive execution would put data this small into a single task, whatever the learner did.
    spark.conf.set("spark.sql.adaptive.coalescePartitions.minPartitionSize", "1k");
    const given = {
      tickets: spark.read.option("header", true).csv(directory),
      plateTypes: spark.read.option("header", true).csv(PLATE_TYPES),
      outputPath: join(folder, "output"),
      bytes: sizes.reduce((a, b) => a + b),
      spark,
    };
    await exercise.prepare?.(given);
    lockSettings(spark, exercise.adjusts ?? []);
    const [returned, jobs] = await withEveryJob(spark, () => exercise.run(code, given));
    const [used, laterJobs] = await withJobs(spark, async () => exercise.afterwards?.(given));
    const answer = (await exercise.answer?.(given)) ?? used ?? returned;

    const expected = exercise.expected(readCsvFolder(directory), readCsvFile(PLATE_TYPES));
    const outcome = { jobs, laterJobs, files: existsSync(given.outputPath) ? filesAt(given.outputPath, true) : [] };
    const limits = exercise.budget({ tickets: rows, answerRows: expected.length, bytes: given.bytes }, code);
    // An answer that is written has no need to come to the driver.
    const isWritten = jobs.some(({ action }) => action.startsWith("save"));
    const shared = exercise.isPrediction ? [] : driverLimits(isWritten ? [] : expected, limits);
    const counted = exercise.isPrediction ? [] : [...jobs, ...laterJobs];
    const findings = counted
      .flatMap((job) => advise(job, counted))
      .filter(({ rule }, index, all) => all.findIndex((other) => other.rule === rule) === index)
      .map((finding) => ({ ...finding, evidence: finding.evidence.replaceAll(folder + sep, "") }));
    const scorecard = exercise.hasScorecard ? scorecardOf(limits, outcome) : undefined;
    const onThisData = (problem?: string): string | undefined =>
      problem && `On ${formatCount(rows)} tickets:\n${problem}`;
    return {
      wrongAnswer: onThisData(differenceOf(answer, expected)),
      overBudget: onThisData(budgetProblems(exercise, { own: limits, shared }, outcome, rows, findings)),
      findings,
      spent: limits.map(({ name, measure, allowed }) => ({ name, measured: measure(outcome), allowed })),
      summary: scorecard ?? limits.map((limit) => summaryOf(limit, outcome)).join("; "),
    };
  } finally {
    await spark.stop();
    await rm(folder, { recursive: true, force: true });
  }
}
