import { rm } from "node:fs/promises";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { execaNode } from "execa";
import pLimit from "p-limit";
import { temporaryFolderIn } from "../../sources/owners.js";
import { GRADING_TIMEOUT_SECONDS } from "../defaults.js";
import { readIfPresent } from "../files.js";
import { packagePath } from "../root.js";
import { compilerErrors } from "./compiler-errors.js";
import { type Exercise, exerciseFile, type Source } from "./exercises.js";
import { failure, tooSlow } from "./failures.js";
import { type Report, type Result } from "./result.js";

const INTERRUPTED = "Grading was interrupted.";

export interface Grading {
  root: string;
  source?: Source;
  timeoutSeconds?: number;
  signal?: AbortSignal;
}

// Each grader runs a small cluster of its own, so only a few run at once.
const limitConcurrency = pLimit(Math.min(4, Math.ceil(availableParallelism() / 2)));

/** Grades one exercise in a process of its own, so that whatever its code does, the others are still graded. */
export async function gradeExercise(exercise: Exercise, grading: Grading): Promise<Result> {
  const { root, source = "exercises" } = grading;
  const path = exerciseFile(exercise, source);
  const code = await readIfPresent(join(root, path));
  const starter = await readIfPresent(join(root, exerciseFile(exercise, "starters")));
  const about = { exercise, source, untouched: code === starter };
  if (code === undefined) return { ...about, ...failure(`${path} is missing.`) };

  const isLearnersWork = source === "exercises" && !about.untouched;
  return limitConcurrency(async () => {
    const [report, { fatal, types }] = await Promise.all([
      runVitest(exercise, { ...grading, source }),
      isLearnersWork ? compilerErrors(root, path) : { fatal: undefined, types: undefined },
    ]);
    return { ...about, ...(fatal ? failure(fatal) : report), typeErrors: types };
  });
}

async function runVitest(exercise: Exercise, grading: Grading & { source: Source }): Promise<Report> {
  const { root, source, timeoutSeconds = GRADING_TIMEOUT_SECONDS, signal } = grading;
  if (signal?.aborted) return failure(INTERRUPTED);
  const path = exerciseFile(exercise, source);
  // A grader that is killed cannot remove its files, so all of them go in a folder that is removed here.
  const scratch = temporaryFolderIn(tmpdir());
  try {
    const script = packagePath("dist/workbook/grading/vitest-process.js");
    const run = await execaNode(script, [exerciseFile(exercise, "exercises", ".test.ts"), path], {
      cwd: root,
      env: { SHUFFLEBOOK_GRADE: source, TMPDIR: scratch, TEMP: scratch, TMP: scratch, NO_COLOR: "1" },
      nodeOptions: [],
      ipc: true,
      stdin: "ignore",
      stdout: "ignore",
      timeout: timeoutSeconds * 1000,
      cancelSignal: signal,
      killSignal: "SIGKILL",
      reject: false,
    });
    if (run.ipcOutput.length > 0) return run.ipcOutput[0] as Report;
    if (run.isCanceled) return failure(INTERRUPTED);
    if (run.timedOut) {
      const command = `npm run grade -- ${exercise.name} --timeout ${3 * timeoutSeconds}`;
      return tooSlow(path, timeoutSeconds, `On a slow machine, allow longer in a terminal: ${command}`);
    }
    const how = run.signal ?? `code ${run.exitCode}`;
    return failure(`The grader crashed (${how}) while running ${path}.\n${run.stderr.slice(0, 1500)}`.trim());
  } finally {
    await rm(scratch, { recursive: true, force: true, maxRetries: 3 });
  }
}
