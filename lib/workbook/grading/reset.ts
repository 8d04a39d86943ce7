import { join } from "node:path";
import { WorkbookError } from "../errors.js";
import { backUp, readIfPresent, writeAtomically } from "../files.js";
import { fromRoot } from "../root.js";
import { type Exercise, exerciseFile } from "./exercises.js";
import { recordHintsShown } from "./hints.js";
import { type Note, type Place, REMOVE_THE_CALL } from "./wording.js";

/** lab/extension.js reloads an open exercise by itself, but not one with unsaved edits, which no backup holds. */
const RELOAD: Note = ["If a JupyterLab tab still shows your version, choose File > Reload from Disk there."];

/** Restores an exercise's starter and says what it did. */
export async function restoreStarter(root: string, exercise: Exercise, place: Place): Promise<Note[]> {
  const file = exerciseFile(exercise);
  const starterFile = exerciseFile(exercise, "starters");
  const starter = await readIfPresent(join(root, starterFile));
  if (starter === undefined) throw new WorkbookError(`Cannot reset ${file}: ${starterFile} is missing.`);
  await recordHintsShown(root, exercise, 0);

  const cautions = place === "cell" ? [RELOAD, REMOVE_THE_CALL] : [RELOAD];
  const path = join(root, file);
  const current = await readIfPresent(path);
  if (current === starter) return [[{ file }, " is already the starter, as it was last saved."], ...cautions];

  const done: Note = ["Restored ", { file }, "."];
  if (current !== undefined) {
    // The backup stands beside the file, not in the state folder, which people delete to start afresh.
    const backup = await backUp(path, (number) => `${path}.${number}.bak`);
    done.push(" Your version is in ", { file: fromRoot(root, backup) }, ".");
  }
  await writeAtomically({ [path]: starter });
  return [done, ...cautions];
}
