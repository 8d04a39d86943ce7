// Grades one piece of code, as grading/run-grader.ts does under Node. Each grading has a worker of its own, which the
// page can end whatever the code is doing.
import { describeProblems, type CompilerErrors } from "../../workbook/grading/compiler-report.js";
import { exerciseFile } from "../../workbook/grading/exercise.js";
import { failure, tooSlow } from "../../workbook/grading/failures.js";
import type { ListedExercise } from "../../workbook/grading/published.js";
import type { Report, Result } from "../../workbook/grading/result.js";
import { compiler, type CodeProblem } from "../compiler/index.js";
import type { GradingWorker } from "../entries/grading-worker.js";
import { startWorker, type RunningWorker } from "../page/workers.js";
import { fetchDetails } from "./course.js";
import type { Submission } from "./run-tests.js";

export interface Grading {
  readonly signal: AbortSignal;
  readonly timeLimitSeconds: number;
}

async function compilerErrors(path: string, code: string): Promise<CompilerErrors> {
  const problems = await compiler().problems(code, { path });
  const ofKind = (kind: CodeProblem["kind"]) => (): CodeProblem[] => problems.filter((each) => each.kind === kind);
  return describeProblems(path, code, { syntax: ofKind("syntax"), traps: ofKind("trap"), types: ofKind("type") });
}

function runInTime({ api }: RunningWorker<GradingWorker>, submission: Submission, seconds: number): Promise<Report> {
  const advice = "On a slow device, choose a longer time limit on the exercise's page.";
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve(tooSlow(submission.answerPath, seconds, advice)), seconds * 1000);
    api
      .runTests(submission)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

async function gradeOn(
  worker: RunningWorker<GradingWorker>,
  exercise: ListedExercise,
  code: string,
  timeLimitSeconds: number,
): Promise<Result> {
  const { topic, name } = exercise;
  const answerPath = exerciseFile(exercise);
  const untouched = code === exercise.starter;
  const about = { exercise: { topic, name }, source: "exercises", untouched } as const;
  const [{ modules }, answer, errors] = await Promise.all([
    fetchDetails(exercise),
    compiler().toCommonJs(code),
    untouched ? undefined : compilerErrors(answerPath, code),
    worker.api.load(),
  ]);
  if (errors?.fatal) return { ...about, ...failure(errors.fatal) };
  const graderPath = exerciseFile(exercise, "exercises", ".test.ts");
  const report = await runInTime(worker, { graderPath, modules, answerPath, answer }, timeLimitSeconds);
  return { ...about, ...report, typeErrors: errors?.types };
}

/** Rejects if the grading is stopped, or if a part of the site cannot be downloaded. Neither is a verdict. */
export async function gradeCode(exercise: ListedExercise, code: string, grading: Grading): Promise<Result> {
  const { signal, timeLimitSeconds } = grading;
  signal.throwIfAborted();
  const worker = startWorker<GradingWorker>("grading-worker");
  const stopped = new Promise<never>((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
  try {
    return await Promise.race([gradeOn(worker, exercise, code, timeLimitSeconds), worker.failed, stopped]);
  } finally {
    worker.end();
  }
}
