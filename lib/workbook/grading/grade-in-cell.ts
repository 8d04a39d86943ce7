import { display, onInterrupt } from "../../insight/display/index.js";
import { kernelStatus } from "../../platform/node/display.js";
import { isStoringOutputs } from "../notebooks/unattended.js";
import { findRoot } from "../root.js";
import { type Exercise, findExercises } from "./exercises.js";
import { progressHtml, reportHtml } from "./html-report.js";
import { nextStepsInCell } from "./next-steps.js";
import { notebookLinks } from "./notebook-links.js";
import type { Result } from "./result.js";
import { gradeExercise } from "./run-grader.js";
import { removeTerminalProgress, showTerminalProgress } from "./terminal-progress.js";
import { PLAIN, progressText, reportText } from "./text-report.js";

interface ProgressDisplay {
  show(results: Result[]): void;
  remove(): void;
}

/** Shows the results so far in the running cell, or a bar in the terminal when a script is grading. */
function progressDisplay(total: number): ProgressDisplay {
  const send = kernelStatus();
  if (!send) {
    return { show: (results) => showTerminalProgress(results.length, total), remove: removeTerminalProgress };
  }
  return {
    show: (results) =>
      send({ "text/plain": progressText(results.length, total, PLAIN), "text/html": progressHtml(results, total) }),
    remove: () => send({ "text/plain": "", "text/html": "" }),
  };
}

export async function gradeInCell(name: string | undefined): Promise<void> {
  const root = findRoot();
  const exercises = findExercises(root, name);
  const source = isStoringOutputs() ? "starters" : "exercises";
  const progress = exercises.length > 1 ? progressDisplay(exercises.length) : undefined;
  const interrupted = new AbortController();
  const { signal } = interrupted;
  const stopListening = onInterrupt(() => {
    interrupted.abort();
    progress?.remove();
  });

  const finished: Result[] = [];
  async function gradeAndShow(exercise: Exercise): Promise<Result> {
    const result = await gradeExercise(exercise, { root, source, signal });
    finished.push(result);
    if (!signal.aborted) progress?.show(finished);
    return result;
  }

  progress?.show(finished);
  // Every grader ends before the cell does, even if one of them fails.
  const gradings = exercises.map(gradeAndShow);
  await Promise.allSettled(gradings);
  stopListening();
  // After an interrupt the output would land in whichever cell runs next.
  if (signal.aborted) return;
  progress?.remove();
  const results = await Promise.all(gradings);
  display({
    text: reportText(results, "cell", PLAIN),
    html: reportHtml(notebookLinks(root), results, nextStepsInCell),
  });
}
