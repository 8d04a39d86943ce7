import { fetchExercises } from "../grading/course.js";
import { openWork } from "../work/index.js";
import { Answer } from "./answer.js";

/** The reader's work on each of the site's exercises. */
export async function openAnswers(): Promise<Answer[]> {
  const [exercises, work] = await Promise.all([fetchExercises(), openWork()]);
  return exercises.map((exercise) => new Answer(exercise, work));
}
