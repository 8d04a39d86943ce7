import colors from "picocolors";
import { display, onInterrupt } from "../../insight/display/index.js";
import { findRoot } from "../root.js";
import { findExercises } from "./exercises.js";
import { reportHtml } from "./html-report.js";
import { gradeExercise } from "./run-grader.js";
import { reportText } from "./text-report.js";

export async function gradeInCell(name: string | undefined): Promise<void> {
  const root = findRoot();
  const exercises = findExercises(root, name);
  // The headless runner asks for the starters, so that a lesson's stored output never depends on a learner's work.
  const source = process.env.SHUFFLEBOOK_GRADE === "starters" ? "starters" : "exercises";
  const interrupted = new AbortController();
  const { signal } = interrupted;
  const stopListening = onInterrupt(() => interrupted.abort());
  try {
    const results = await Promise.all(exercises.map((exercise) => gradeExercise(exercise, { root, source, signal })));
    // After an interrupt the output would land in whichever cell runs next.
    if (!signal.aborted) display({ text: reportText(results, colors.createColors(false)), html: reportHtml(results) });
  } finally {
    stopListening();
  }
}
