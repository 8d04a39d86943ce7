import colors from "picocolors";
import { nextSteps } from "./next-steps.js";
import { type Check, hasPassed, type Result, type Status, statusOf, summaryOf } from "./result.js";
import { howToAsk, notesText, type Place } from "./wording.js";

type Colors = ReturnType<typeof colors.createColors>;

export const PLAIN = colors.createColors(false);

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
  if (symbol === "✓") return paint.green(symbol);
  return symbol === "○" ? paint.dim(symbol) : paint.red(symbol);
}

/** A check's message with the advisor's findings, or nothing if the check before it has the same message. */
export function freshMessage(checks: Check[], index: number): string {
  const { message, findings = [] } = checks[index];
  if (message === checks[index - 1]?.message) return "";
  return [
    message,
    ...findings.map(({ evidence, fix }) => `Beyond the budget, the advisor noticed: ${evidence} ${fix}`),
  ].join("\n");
}

/** Everything about one exercise. */
export function detailText(result: Result, place: Place, paint: Colors = colors): string {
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
    notesText(nextSteps(result, place)),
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

function bar(part: number, whole: number, paintPart: Colors["green"], paint: Colors): string {
  const filled = Math.floor((part / whole) * BAR_WIDTH);
  return paintPart("█".repeat(filled)) + paint.dim("░".repeat(BAR_WIDTH - filled));
}

/** How far the grading of several exercises has come. */
export function progressText(graded: number, total: number, paint: Colors = colors): string {
  return `${bar(graded, total, paint.blue, paint)} ${graded} of ${total} graded`;
}

export function totalText(results: Result[], place: Place, paint: Colors = colors): string {
  const passed = results.filter(hasPassed).length;
  const next = results.find((result) => !hasPassed(result));
  const flag = next?.source === "solutions" ? " --solutions" : "";
  const pointer = next ? `\nNext: ${howToAsk(place, "grade", next.exercise.name)}${flag}` : "";
  return `\n${bar(passed, results.length, paint.green, paint)} ${passed} of ${results.length} passed${pointer}`;
}

export function nameWidthOf(exercises: { name: string }[]): number {
  return Math.max(...exercises.map(({ name }) => name.length));
}

/** One exercise in detail, or several as an overview. */
export function reportText(results: Result[], place: Place, paint: Colors = colors): string {
  if (results.length === 1) return detailText(results[0], place, paint);
  const width = nameWidthOf(results.map((result) => result.exercise));
  const rows = results.map((result, index) => rowText(result, results[index - 1], width, paint));
  return [...rows, totalText(results, place, paint)].join("\n");
}
