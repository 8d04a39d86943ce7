import { GRADING_TIMEOUT_SECONDS } from "../../workbook/defaults.js";
import type { Result } from "../../workbook/grading/result.js";
import { gradeCode } from "../grading/grade-code.js";
import { openWork, type Work } from "../work/index.js";
import type { Answer } from "./answer.js";
import { TIME_LIMIT_KEY } from "./keys.js";

export const timeLimitIn = (work: Work): number => Number(work.read(TIME_LIMIT_KEY)) || GRADING_TIMEOUT_SECONDS;

/** Grades answers one at a time, and records each status. `onProgress` gets the results so far, starting with none. */
export async function gradeAnswers(
  answers: readonly Answer[],
  signal: AbortSignal,
  onProgress: (results: Result[]) => void,
): Promise<Result[]> {
  const timeLimitSeconds = timeLimitIn(await openWork());
  const results: Result[] = [];
  for (const answer of answers) {
    onProgress(results);
    const result = await gradeCode(answer.exercise, answer.code, { signal, timeLimitSeconds });
    await answer.record(result);
    results.push(result);
  }
  return results;
}
