// What a grader tells the harness about its exercise, and what it is given in return.
import type { DataFrame, SparkSession } from "../../index.js";
import type { Limit } from "./limits.js";
import type { TextRow } from "./rows.js";

export interface Variation {
  /** Picks another of the choices for each data set, so that no constant fits them all. */
  oneOf<T>(...choices: T[]): T;
}

export interface Given extends Variation {
  /** This data set's parking tickets. */
  readonly tickets: DataFrame;
  /** The same tickets as plain rows, for the grader's own use. */
  readonly ticketRows: readonly TextRow[];
  /** The lookup of plate types. */
  readonly plateTypes: DataFrame;
  /** Where the code may write. */
  readonly outputPath: string;
  /** The size of the tickets as CSV. */
  readonly bytes: number;
  /** For the grader's own use. Its tables and caches are dropped after the trial. */
  readonly spark: SparkSession;
}

export interface Size extends Variation {
  /** The number of tickets in this data set. */
  readonly tickets: number;
  /** The number of rows in the right answer. */
  readonly answerRows: number;
  /** The size of the tickets as CSV. */
  readonly bytes: number;
}

/** What the driver may fetch beyond the answer. */
export interface DriverSpare {
  /** The rows that it may fetch beyond the answer. */
  readonly rows: number;
  /** The bytes that it may fetch beyond the answer. */
  readonly bytes: number;
}

export interface Exercise<Code> {
  /** The settings that the code runs under. */
  readonly settings?: Readonly<Record<string, string | number | boolean>>;
  /** The point is to read less, so the code need not read every ticket. */
  readonly readsPart?: boolean;
  /** The settings that `run` may change. */
  readonly adjusts?: readonly string[];
  /** More than the usual allowance, where an honest answer may fetch keys, subtotals or a sample. */
  readonly driverSpare?: DriverSpare;
  /** Reports each line of the budget as met or missed, in place of the advisor's evidence and the plan. */
  readonly hasScorecard?: boolean;
  /**
   * The grader sets the queries, so their cost is not judged: there is no limit on the driver, no advice and no plan in
   * a failure.
   */
  readonly isPrediction?: boolean;
  /** Changes the generated tickets, to add the cases that make a nearly right answer wrong. */
  awkward?(tickets: readonly TextRow[], variation: Variation): readonly TextRow[];
  /** Sets up what the code will find. Its jobs do not count. */
  prepare?(given: Given): Promise<void>;
  /**
   * Calls the learner's code, which may be async, and gives its answer as rows. Every job that runs meanwhile counts.
   */
  run(code: Code, given: Given): Promise<unknown>;
  /** Uses what the code wrote, and gives the answer in place of `run`. Only `later` limits count its jobs. */
  afterwards?(given: Given): Promise<unknown>;
  /** Gives the answer in place of either, where reading it back is no part of the budget. */
  answer?(given: Given): Promise<unknown>;
  /** The right rows, in any order, worked out without the engine. */
  expected(tickets: readonly TextRow[], plateTypes: readonly TextRow[]): readonly object[];
  /** The limits that the code must keep to, on a data set of this size. */
  budget(size: Size, code: Code): readonly Limit[];
}
