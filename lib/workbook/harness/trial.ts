import { statSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { JobRecord } from "../../cluster/metrics.js";
import { SparkSession, type DataFrame } from "../../index.js";
import { formatCount } from "../../insight/units.js";
import { generateTickets } from "../data/tickets.js";
import { packagePath } from "../root.js";
import { atMost, measure, overrunOf, summaryOf, type Limit } from "./limits.js";
import { differenceOf, readCsvFile, readCsvFolder, type TextRow } from "./rows.js";

export interface Given {
  readonly tickets: DataFrame;
  readonly plateTypes: DataFrame;
  readonly outputPath: string;
}

export interface Exercise<Code> {
  readonly settings?: Readonly<Record<string, string | number | boolean>>;
  /** Calls the learner's code and gives its answer as rows. Every job that runs meanwhile counts. */
  run(code: Code, given: Given): Promise<unknown>;
  /** The right rows, in any order, worked out without the engine. */
  expected(tickets: readonly TextRow[], plateTypes: readonly TextRow[]): readonly object[];
  budget(size: { readonly tickets: number; readonly answerRows: number }): readonly Limit[];
}

export interface DataSet {
  readonly rows: number;
  readonly seed: number;
}

/** How the code did on one data set. */
export interface Trial {
  readonly wrongAnswer?: string;
  readonly overBudget?: string;
  readonly summary: string;
}

/** Each of the two files is cut in about this many partitions, as a large one would be. */
const SPLITS_PER_FILE = 8;
const PLATE_TYPES = packagePath("data/plate_types.csv");
const ROWS_FOR_A_LOOK = 200;

function budgetProblems(limits: readonly Limit[], jobs: readonly JobRecord[], tickets: number): string | undefined {
  const broken = limits.filter((limit) => measure(limit, jobs) > limit.allowed);
  const last = jobs.at(-1);
  if (!last || measure(atMost.recordsRead(0), jobs) < tickets)
    return "The answer has to be computed from the DataFrame that your function is given.";
  if (broken.length === 0) return undefined;
  const plan = last.plan.split("\n+- == Initial Plan ==")[0].replace(/ Batched: .*|#\d+L?|, \[plan_id=\d+\]/g, "");
  return `${broken.map((limit) => overrunOf(limit, jobs)).join("\n")}\nThe ${jobs.length > 1 ? "last " : ""}plan that ran:\n${plan}`;
}

export async function runTrial<Code>(exercise: Exercise<Code>, code: Code, { rows, seed }: DataSet): Promise<Trial> {
  const folder = await mkdtemp(join(tmpdir(), "shufflebook-trial-"));
  // A session of its own, which the learner's code cannot reach to change its settings.
  const spark = SparkSession.builder()
    .master("local[2]")
    .config(exercise.settings ?? {})
    .create();
  try {
    const directory = join(folder, "parking");
    await generateTickets({ directory, rows, seed });
    const largest = Math.max(...["2015.csv", "2016.csv"].map((name) => statSync(join(directory, name)).size));
    spark.conf.set("spark.sql.files.maxPartitionBytes", Math.ceil(largest / SPLITS_PER_FILE));
    // Or adaptive execution would put data this small into a single task, whatever the learner did.
    spark.conf.set("spark.sql.adaptive.coalescePartitions.minPartitionSize", "1k");
    const expected = exercise.expected(readCsvFolder(directory), readCsvFile(PLATE_TYPES));
    const answer = await exercise.run(code, {
      tickets: spark.read.option("header", true).csv(directory),
      plateTypes: spark.read.option("header", true).csv(PLATE_TYPES),
      outputPath: join(folder, "output"),
    });

    const jobs = spark.jobs();
    const limits = exercise.budget({ tickets: rows, answerRows: expected.length });
    // No budget can be met by collecting the tickets and doing the work in the driver.
    const driverLimit = atMost.rowsToDriver(expected.length + ROWS_FOR_A_LOOK);
    const onThisData = (problem?: string): string | undefined =>
      problem && `On ${formatCount(rows)} tickets:\n${problem}`;
    return {
      wrongAnswer: onThisData(differenceOf(answer, expected)),
      overBudget: onThisData(budgetProblems([...limits, driverLimit], jobs, rows)),
      summary: limits.map((limit) => summaryOf(limit, jobs)).join("; "),
    };
  } finally {
    await spark.stop();
    await rm(folder, { recursive: true, force: true });
  }
}
