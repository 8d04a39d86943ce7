// Does in a worker what vitest does for `npm run grade`: loads a grader, runs its tests in turn, and reports on them.
import { describeThrown, Printed, type Thrown } from "../../workbook/grading/failures.js";
import type { Check, Report } from "../../workbook/grading/result.js";
import type { TestBody, TestNotes } from "../../workbook/harness/test-body.js";
import { loadCodeWith, registeredTests } from "../../workbook/harness/test-runner.browser.js";
import { routeConsole } from "../cells/console.js";
import type { CommonJs } from "../compiler/types.js";
import { Modules } from "./modules.js";

export interface Submission {
  readonly graderPath: string;
  /** The grader and the files that it imports. */
  readonly modules: Readonly<Record<string, string>>;
  readonly answerPath: string;
  readonly answer: CommonJs;
}

const SKIPPED = Symbol("skipped");

function thrownBy(error: unknown, { answerPath, answer }: Submission): Thrown {
  if (Object(error) !== error) return { message: String(error) };
  const { message, stack } = error as Partial<Error>;
  const [, afterPath = ""] = String(stack).split(`${answerPath}:`);
  return { message: message && String(message), line: answer.sourceLines[parseInt(afterPath) - 1] };
}

async function runTest(title: string, body: TestBody, describe: (errors: unknown[]) => string): Promise<Check> {
  let notes: TestNotes = { summary: "" };
  try {
    await body({
      note(given) {
        notes = given;
      },
      skip() {
        throw SKIPPED;
      },
    });
    return { title, state: "passed", message: notes.summary, findings: notes.findings?.slice() };
  } catch (error) {
    if (error === SKIPPED) return { title, state: "skipped", message: "" };
    return { title, state: "failed", message: describe([error]) };
  }
}

/** Gives a list that gathers whatever no code catches from now on, such as the failure of a job that nobody awaits. */
function gatherUncaught(): unknown[] {
  const uncaught: unknown[] = [];
  addEventListener("error", (event) => {
    event.preventDefault();
    uncaught.push(event.error);
  });
  addEventListener("unhandledrejection", (event) => {
    event.preventDefault();
    uncaught.push(event.reason);
  });
  return uncaught;
}

/** A worker may call this only once, since a grader and an answer leave their state behind. */
export async function runTests(submission: Submission): Promise<Report> {
  const { graderPath, answerPath, answer } = submission;
  const describe = (errors: unknown[]): string =>
    describeThrown(
      answerPath,
      errors.map((error) => thrownBy(error, submission)),
    );
  const printed = new Printed();
  routeConsole((_stream, text) => printed.add(text));
  const uncaught = gatherUncaught();

  const modules = new Modules({ ...submission.modules, [answerPath]: answer.code });
  loadCodeWith(() => modules.load(answerPath));
  await modules.load(graderPath).catch((error) => uncaught.push(error));
  const checks: Check[] = [];
  for (const [title, body] of registeredTests) checks.push(await runTest(title, body, describe));
  // A browser tells of an unhandled rejection only in a later task.
  await new Promise((resolve) => setTimeout(resolve));
  const problem = describe(uncaught) || (checks.length === 0 ? `${graderPath} has no tests.` : undefined);
  return { checks, problem, printed: String(printed) };
}
