import { globSync } from "tinyglobby";
import { WorkbookError } from "../errors.js";
import { chooseExercises, chooseOneExercise, type Exercise } from "./exercise.js";
import type { Place, Request } from "./wording.js";

export { exerciseFile, type Exercise, type Source } from "./exercise.js";

/** Every exercise in lesson order. An exercise exists if its grader does. */
export function listExercises(root: string): Exercise[] {
  return globSync("exercises/*/*.test.ts", { cwd: root })
    .map((path) => path.slice(0, -".test.ts".length))
    .sort()
    .map((path) => path.split("/"))
    .map(([, topic, name]) => ({ topic, name }));
}

/** Every exercise, or those that answer to a name. Throws if there is none. */
export function findExercises(root: string, name?: string): Exercise[] {
  const all = listExercises(root);
  if (all.length === 0) throw new WorkbookError(`${root} has no exercises: exercises/*/*.test.ts matches nothing.`);
  return chooseExercises(all, name);
}

/** The exercise that a request is about. Throws if the name is missing or stands for several. */
export function findOneExercise(root: string, name: string | undefined, place: Place, request: Request): Exercise {
  return chooseOneExercise(findExercises(root), name, place, request);
}
