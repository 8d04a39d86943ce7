import { once } from "node:events";
import { watch } from "node:fs";
import { join } from "node:path";
import type { Exercise } from "./exercises.js";
import type { Result } from "./result.js";
import { gradeExercise, type Grading } from "./run-grader.js";
import { removeTerminalProgress, showTerminalProgress } from "./terminal-progress.js";
import { detailText, reportText, totalText } from "./text-report.js";

/** One save often fires several events, so grading waits this long for the last of them. */
const DEBOUNCE_MS = 150;

/** Grades now, then again on each save, until `grading.signal` is aborted. */
export async function watchExercises(exercises: Exercise[], grading: Required<Grading>): Promise<void> {
  const results = new Map<Exercise, Result>();
  const runs = new Map<Exercise, AbortController>();
  const timers = new Map<Exercise, NodeJS.Timeout>();
  let overviewShown = false;

  function show(latest: Result): void {
    if (results.size < exercises.length) return showTerminalProgress(results.size, exercises.length);
    removeTerminalProgress();
    const all = exercises.flatMap((exercise) => results.get(exercise) ?? []);
    console.clear();
    const showsLatest = overviewShown && all.length > 1;
    console.log(showsLatest ? `${detailText(latest, "shell")}\n${totalText(all, "shell")}` : reportText(all, "shell"));
    console.log("\nWatching for changes. Press Ctrl-C to stop.");
    overviewShown = true;
  }

  // A save stops the run before it, so fixing an endless loop does not mean waiting for its timeout.
  async function regrade(exercise: Exercise): Promise<void> {
    runs.get(exercise)?.abort();
    const run = new AbortController();
    runs.set(exercise, run);
    removeTerminalProgress();
    console.log(`Grading ${exercise.name}…`);
    const result = await gradeExercise(exercise, { ...grading, signal: run.signal });
    if (run.signal.aborted) return;
    results.set(exercise, result);
    show(result);
  }

  function onSave(topic: string, file: string): void {
    for (const exercise of exercises) {
      if (exercise.topic !== topic || file !== `${exercise.name}.ts`) continue;
      clearTimeout(timers.get(exercise));
      timers.set(exercise, setTimeout(regrade, DEBOUNCE_MS, exercise));
    }
  }

  // Folders are watched rather than files, because many editors save by replacing the file.
  const { root, source, signal } = grading;
  for (const topic of new Set(exercises.map((exercise) => exercise.topic))) {
    watch(join(root, source, topic), { signal }, (_, file) => onSave(topic, String(file)));
  }
  exercises.forEach((exercise) => void regrade(exercise));

  await once(signal, "abort");
  removeTerminalProgress();
  timers.forEach((timer) => clearTimeout(timer));
  runs.forEach((run) => run.abort());
}
