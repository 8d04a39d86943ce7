// Turns an argument of `analyze` into records.
import { findEventLogs, type FoundLog } from "../../event-log/files.js";
import { parseEventLog } from "../../event-log/parse.js";
import type { ApplicationRecord } from "../../records/application.js";
import { progress } from "../progress.js";
import { logOrPlan, LONGEST_PLAN_BYTES, readLogOrPlan, type Input } from "./log-or-plan.js";
import { withReadingProgress } from "./reading-progress.js";

export const STANDARD_INPUT = "-";

/** The logs that an argument names. Standard input is none of them. */
export const logsAt = (argument: string): FoundLog[] => (argument === STANDARD_INPUT ? [] : findEventLogs(argument));

function readStandardInput(): Promise<Input> {
  const { stdin } = process;
  if (stdin.isTTY)
    progress("Paste what explain() printed, then press Enter and Ctrl+D (on Windows, Ctrl+Z and Enter).");
  const kept: Buffer[] = [];
  let length = 0;
  async function* chunks(): AsyncGenerator<Buffer> {
    for await (const chunk of stdin) {
      length += chunk.length;
      if (length <= LONGEST_PLAN_BYTES) kept.push(chunk);
      yield chunk;
    }
  }
  const read = (options = {}): Promise<ApplicationRecord> =>
    parseEventLog([{ name: "The input", bytes: chunks() }], options);
  // A line of progress would land in the middle of what is being pasted.
  const reading = stdin.isTTY ? read() : withReadingProgress((onProgress) => read({ onProgress }));
  return logOrPlan(reading, () => (length <= LONGEST_PLAN_BYTES ? Buffer.concat(kept).toString() : ""));
}

/** Reads what was found at a path, or else standard input. */
export const readInput = (log: FoundLog | undefined): Promise<Input> =>
  log ? readLogOrPlan(log) : readStandardInput();
