import { WorkbookError } from "../errors.js";
import { onStop } from "../processes.js";
import { progress } from "../progress.js";
import { type Exercise, findExercises, findOneExercise } from "./exercises.js";
import { hintText } from "./hint-choice.js";
import { revealHint } from "./hints.js";
import { restoreStarter } from "./reset.js";
import { hasPassed, type Result } from "./result.js";
import { gradeExercise, type Grading } from "./run-grader.js";
import { readSolution, solutionText } from "./solution.js";
import { removeTerminalProgress, showTerminalProgress } from "./terminal-progress.js";
import { detailText, nameWidthOf, rowText, totalText } from "./text-report.js";
import { watchExercises } from "./watch.js";
import { notesText } from "./wording.js";

export interface GradeOptions {
  watch?: boolean;
  /** True for the next hint, else the number as it was typed. */
  hint?: true | string;
  reset?: boolean;
  /** Show one exercise's solution. */
  solution?: boolean;
  /** Grade the solutions. */
  solutions?: boolean;
  json?: boolean;
  timeout: number;
}

/** The exit code that shells use after Ctrl-C. */
const INTERRUPTED = 130;

/** The grade command. Gives 0 if everything that it graded has passed, and 1 if not. */
export async function gradeCommand(root: string, name: string | undefined, options: GradeOptions): Promise<number> {
  checkCombination(options);
  if (options.hint !== undefined) {
    const value = options.hint === true ? undefined : options.hint;
    // In "--hint some-name" the name arrives as the flag's value.
    const valueIsName = name === undefined && !/^\d$/.test(value ?? "");
    const exercise = findOneExercise(root, valueIsName ? value : name, "shell", "hint");
    const number = valueIsName ? undefined : value;
    console.log(hintText(await revealHint(root, exercise, "shell", number)));
    return 0;
  }
  if (options.reset) {
    const exercise = findOneExercise(root, name, "shell", "resetExercise");
    console.log(notesText(await restoreStarter(root, exercise, "shell")));
    return 0;
  }
  if (options.solution) {
    const exercise = findOneExercise(root, name, "shell", "showSolution");
    console.log(solutionText(await readSolution(root, exercise)));
    return 0;
  }

  const exercises = findExercises(root, name);
  const stopped = new AbortController();
  const stopListening = onStop(() => stopped.abort());
  const source = options.solutions ? "solutions" : "exercises";
  const grading = { root, source, timeoutSeconds: options.timeout, signal: stopped.signal } as const;
  try {
    if (!options.watch) return await gradeOnce(exercises, grading, options);
    await watchExercises(exercises, grading);
    return 0;
  } finally {
    stopListening();
  }
}

async function gradeOnce(exercises: Exercise[], grading: Required<Grading>, { json }: GradeOptions): Promise<number> {
  const overview = !json && exercises.length > 1;
  if (!json) progress(`Grading ${overview ? `${exercises.length} exercises` : exercises[0].name}`);
  // Rows are printed in the order of the lessons, while the bar counts exercises in whatever order they finish.
  let graded = 0;
  function drawBar(): void {
    if (graded < exercises.length && exercises.length > 1) showTerminalProgress(graded, exercises.length);
  }
  async function gradeAndCount(exercise: Exercise): Promise<Result> {
    const result = await gradeExercise(exercise, grading);
    graded++;
    if (!grading.signal.aborted) drawBar();
    return result;
  }

  const results: Result[] = [];
  for (const pending of exercises.map(gradeAndCount)) {
    drawBar();
    const result = await pending.finally(removeTerminalProgress);
    if (grading.signal.aborted) return INTERRUPTED;
    if (overview) console.log(rowText(result, results.at(-1), nameWidthOf(exercises)));
    results.push(result);
  }

  if (json) {
    const rows = results.map((result) => ({ name: result.exercise.name, passed: hasPassed(result) }));
    console.log(JSON.stringify({ exercises: rows }));
  } else {
    console.log(overview ? totalText(results, "shell") : detailText(results[0], "shell"));
  }
  return results.every(hasPassed) ? 0 : 1;
}

function checkCombination(options: GradeOptions): void {
  const modes = (["hint", "reset", "solution", "watch", "json"] as const).filter((flag) => options[flag] !== undefined);
  const gradesNothing = options.hint || options.reset || options.solution;
  const clashing = options.solutions && gradesNothing ? [...modes, "solutions"] : modes;
  if (clashing.length > 1) throw new WorkbookError(`--${clashing[0]} and --${clashing[1]} cannot be used together.`);
}
