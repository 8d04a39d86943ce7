import { WorkbookError } from "../errors.js";
import { onStop } from "../processes.js";
import { progress } from "../progress.js";
import { type Exercise, findExercises } from "./exercises.js";
import { revealHint } from "./hints.js";
import { resetExercise } from "./reset.js";
import { hasPassed, type Result } from "./result.js";
import { gradeExercise, type Grading } from "./run-grader.js";
import { detailText, nameWidthOf, rowText, totalText } from "./text-report.js";
import { watchExercises } from "./watch.js";

export interface GradeOptions {
  watch?: boolean;
  /** True for the next hint, else the number as it was typed. */
  hint?: true | string;
  reset?: boolean;
  solutions?: boolean;
  json?: boolean;
  timeout: number;
}

const INTERRUPTED = 130;

/** The grade command. Gives 0 if everything that it graded has passed, and 1 if not. */
export async function gradeCommand(root: string, name: string | undefined, options: GradeOptions): Promise<number> {
  checkCombination(options);
  if (options.hint !== undefined) {
    const typed = options.hint === true ? undefined : options.hint;
    // In "--hint some-name" the name arrives as the flag's value.
    const [chosen, number] = name === undefined && !/^\d$/.test(typed ?? "") ? [typed] : [name, typed];
    console.log(await revealHint(root, onlyExercise(root, chosen, "--hint"), number));
    return 0;
  }
  if (options.reset) {
    console.log(await resetExercise(root, onlyExercise(root, name, "--reset")));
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
  const results: Result[] = [];
  for (const pending of exercises.map((exercise) => gradeExercise(exercise, grading))) {
    const result = await pending;
    if (grading.signal.aborted) return INTERRUPTED;
    if (overview) console.log(rowText(result, results.at(-1), nameWidthOf(exercises)));
    results.push(result);
  }

  if (json) {
    const rows = results.map((result) => ({ name: result.exercise.name, passed: hasPassed(result) }));
    console.log(JSON.stringify({ exercises: rows }));
  } else {
    console.log(overview ? totalText(results) : detailText(results[0]));
  }
  return results.every(hasPassed) ? 0 : 1;
}

function checkCombination(options: GradeOptions): void {
  const modes = (["hint", "reset", "watch", "json"] as const).filter((flag) => options[flag] !== undefined);
  const clashing = options.solutions && (options.hint || options.reset) ? [...modes, "solutions"] : modes;
  if (clashing.length > 1) throw new WorkbookError(`--${clashing[0]} and --${clashing[1]} cannot be used together.`);
}

function onlyExercise(root: string, name: string | undefined, flag: string): Exercise {
  const matches = findExercises(root, name);
  if (name !== undefined && matches.length === 1) return matches[0];
  const names = matches.map((exercise) => exercise.name);
  throw new WorkbookError(
    `${flag} needs one exercise, as in "npm run grade -- ${names[0]} ${flag}". Choose from: ${names.join(", ")}.`,
  );
}
