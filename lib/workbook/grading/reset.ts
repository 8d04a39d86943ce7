import { join } from "node:path";
import { WorkbookError } from "../errors.js";
import { backUp, readIfPresent, writeAtomically } from "../files.js";
import { fromRoot } from "../root.js";
import { type Exercise, exerciseFile } from "./exercises.js";
import { recordHintsShown } from "./hints.js";

/** Restores an exercise's starter and says what it did. */
export async function resetExercise(root: string, exercise: Exercise): Promise<string> {
  const path = exerciseFile(exercise);
  const starterPath = exerciseFile(exercise, "starters");
  const starter = await readIfPresent(join(root, starterPath));
  if (starter === undefined) throw new WorkbookError(`Cannot reset ${path}: ${starterPath} is missing.`);
  await recordHintsShown(root, exercise, 0);

  const file = join(root, path);
  const current = await readIfPresent(file);
  if (current === starter) return `${path} is already the starter.`;
  // The backup stands beside the file, not in the state folder, which people delete to start afresh.
  const backup = current === undefined ? undefined : await backUp(file, (number) => `${file}.${number}.bak`);
  await writeAtomically({ [file]: starter });
  return `Restored ${path}.${backup ? ` Your version is in ${fromRoot(root, backup)}.` : ""}`;
}
