// Grades an exercise in which the learner's code reads recorded event logs, and runs no job.
import { inspect, isDeepStrictEqual } from "#platform";
import type { Application } from "../../api/application.js";
import { readEventLog } from "../analyze/read-event-log.js";
import { courseFile } from "./course-file.js";
import type { Trial } from "./verdict.js";

export interface Diagnosis<Code> {
  /** The logs that the code is tried on, by their names in data/event-logs/. */
  readonly logs: readonly string[];
  /** Calls the learner's code, which may be async. */
  run(code: Code, application: Application): unknown;
  /** The right answer for one log. */
  expected(application: Application, log: string): unknown;
}

/** The methods of an application or a job that would make the diagnosis in the learner's place. */
const SHORTCUTS = ["advise", "showAdvice", "timeSpent", "compare"];
const SHORTCUT_LIMIT = "questions to the advisor";
const MOST_MISTAKES_SHOWN = 6;

const pathOf = (log: string): string => `data/event-logs/${log}.zstd`;

/** Makes each shortcut note its name in `calls`, and otherwise work as before. */
function watchShortcuts(target: object, calls: string[]): void {
  for (const name of SHORTCUTS) {
    const method: unknown = Reflect.get(target, name);
    if (typeof method !== "function") continue;
    const value = (...args: unknown[]): unknown => {
      calls.push(`${name}()`);
      return method.apply(target, args);
    };
    Object.defineProperty(target, name, { value });
  }
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

const shown = (value: unknown): string => inspect(value, { breakLength: Infinity, depth: 2, maxArrayLength: 10 });

/** What is wrong with an answer. It never tells the right one, which is the learner's to find. */
function mistakeIn(answer: unknown, expected: unknown): string | undefined {
  if (!isRecord(answer) || !isRecord(expected))
    return isDeepStrictEqual(answer, expected) ? undefined : `the answer is not ${shown(answer)}`;
  const fields = [...new Set([...Object.keys(expected), ...Object.keys(answer)])];
  const mistakes = fields
    .filter((field) => !(field in expected) || !isDeepStrictEqual(answer[field], expected[field]))
    .map((field) => {
      if (!(field in answer)) return "something is missing from the answer";
      return field in expected ? `${field} is not ${shown(answer[field])}` : `${field} does not belong in the answer`;
    });
  return [...new Set(mistakes)].join("; ") || undefined;
}

function wrongAnswerOf(mistakes: readonly string[], logCount: number): string | undefined {
  if (mistakes.length === 0) return undefined;
  const rest = mistakes.length > MOST_MISTAKES_SHOWN ? [`and ${mistakes.length - MOST_MISTAKES_SHOWN} more`] : [];
  const heading = `Wrong for ${mistakes.length} of ${logCount} logs. To look into one, open it with readEventLog.`;
  return [heading, ...mistakes.slice(0, MOST_MISTAKES_SHOWN), ...rest].join("\n  ");
}

function overBudgetOf(calls: readonly string[]): string | undefined {
  if (calls.length === 0) return undefined;
  const names = [...new Set(calls)].join(" and ");
  return `Too many ${SHORTCUT_LIMIT}: ${calls.length}, where the budget is 0.\n  Read the records, in place of ${names}.`;
}

/** Tries the code on every log. */
export async function tryDiagnosis<Code>(diagnosis: Diagnosis<Code>, code: Code): Promise<Trial> {
  const mistakes: string[] = [];
  const calls: string[] = [];
  for (const log of diagnosis.logs) {
    const application = await readEventLog(courseFile(pathOf(log)));
    const expected = diagnosis.expected(application, log);
    for (const target of [application, ...application.jobs]) watchShortcuts(target, calls);
    // With its name, an application could be looked up in a list of answers.
    Object.assign(application, { id: "", name: "" });
    try {
      const mistake = mistakeIn(await diagnosis.run(code, application), expected);
      if (mistake) mistakes.push(`${pathOf(log)}: ${mistake}`);
    } catch (error) {
      mistakes.push(`${pathOf(log)}: your code threw ${String(error)}`);
    }
  }
  return {
    wrongAnswer: wrongAnswerOf(mistakes, diagnosis.logs.length),
    overBudget: overBudgetOf(calls),
    summary: `${SHORTCUT_LIMIT}: ${calls.length} of 0 allowed`,
    spent: [{ name: SHORTCUT_LIMIT, measured: calls.length, allowed: 0 }],
    findings: [],
  };
}
