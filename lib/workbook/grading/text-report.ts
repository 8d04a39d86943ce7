import colors from "picocolors";
import { exerciseFile } from "./exercises.js";
import { type Check, hasPassed, type Result, type Status, statusOf, summaryOf } from "./result.js";

type Colors = ReturnType<typeof colors.createColors>;

export const MARKS: Record<Status | Check["state"], string> = {
  passed: "✓",
  failed: "✗",
  skipped: "○",
  "not started": "○",
  "over budget": "✗",
  "wrong answer": "✗",
  "does not run": "!",
};

const BAR_WIDTH = 30;

const indent = (text: string, spaces: number): string => text.replace(/^(?=.)/gm, " ".repeat(spaces));

function mark(state: keyof typeof MARKS, paint: Colors): string {
  const symbol = MARKS[state];
  return (symbol === "✓" ? paint.green : symbol === "○" ? paint.dim : paint.red)(symbol);
}

/** A check's message with any advice, unless the one before has just said the same. */
export function freshMessage(checks: Check[], index: number): string {
  const { message, findings = [] } = checks[index];
  if (message === checks[index - 1]?.message) return "";
  return [
    message,
    ...findings.map(({ evidence, fix }) => `Beyond the budget, the advisor noticed: ${evidence} ${fix}`),
  ].join("\n");
}

/** What to do after this result. */
export function advice(result: Result): string {
  const { exercise, source } = result;
  if (source === "solutions") return "";
  if (hasPassed(result)) return `Compare yours with ${exerciseFile(exercise, "solutions")}.`;
  return `Edit ${exerciseFile(exercise)}. For a hint: npm run grade -- ${exercise.name} --hint`;
}

/** Everything about one exercise. */
export function detailText(result: Result, paint: Colors = colors): string {
  const { exercise, checks, problem, printed, typeErrors = "" } = result;
  const status = statusOf(result);
  const checkLines = checks.flatMap(({ state, title }, index) => [
    `  ${mark(state, paint)} ${title}`,
    indent(freshMessage(checks, index), 6),
  ]);
  return [
    `${mark(status, paint)} ${paint.bold(exercise.name)}: ${status}`,
    indent(typeErrors, 2),
    indent(problem ?? "", 2),
    checkLines.filter(Boolean).join("\n"),
    printed && `  Your code printed:\n${indent(printed, 6)}`,
    advice(result),
  ]
    .filter(Boolean)
    .join("\n\n");
}

/** One exercise's row in the overview, under its lesson's heading if it is the first there. */
export function rowText(
  result: Result,
  previous: Result | undefined,
  nameWidth: number,
  paint: Colors = colors,
): string {
  const { exercise, problem } = result;
  const heading = exercise.topic === previous?.exercise.topic ? [] : [paint.bold(exercise.topic)];
  const row = `  ${mark(statusOf(result), paint)} ${exercise.name.padEnd(nameWidth)}  ${paint.dim(summaryOf(result))}`;
  return [...heading, row, ...(problem ? [indent(problem, 6)] : [])].join("\n");
}

export function totalText(results: Result[], paint: Colors = colors): string {
  const passed = results.filter(hasPassed).length;
  const filled = Math.floor((passed / results.length) * BAR_WIDTH);
  const bar = paint.green("█".repeat(filled)) + paint.dim("░".repeat(BAR_WIDTH - filled));
  const next = results.find((result) => !hasPassed(result));
  const flag = next?.source === "solutions" ? " --solutions" : "";
  const pointer = next ? `\nNext: npm run grade -- ${next.exercise.name}${flag}` : "";
  return `\n${bar} ${passed} of ${results.length} passed${pointer}`;
}

export function nameWidthOf(exercises: { name: string }[]): number {
  return Math.max(...exercises.map(({ name }) => name.length));
}

/** One exercise in detail, or several as an overview. */
export function reportText(results: Result[], paint: Colors = colors): string {
  if (results.length === 1) return detailText(results[0], paint);
  const width = nameWidthOf(results.map((result) => result.exercise));
  const rows = results.map((result, index) => rowText(result, results[index - 1], width, paint));
  return [...rows, totalText(results, paint)].join("\n");
}
