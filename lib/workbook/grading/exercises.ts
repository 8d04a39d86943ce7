import { globSync } from "tinyglobby";
import { choose, topicNames } from "../choose.js";
import { WorkbookError } from "../errors.js";

/** The top folders that hold a version of each exercise. */
export type Source = "exercises" | "starters" | "solutions";

export interface Exercise {
  /** Its lesson's folder, such as "02-shuffle". */
  topic: string;
  name: string;
}

/** The path from the root of one of an exercise's files. */
export function exerciseFile({ topic, name }: Exercise, source: Source = "exercises", ending = ".ts"): string {
  return `${source}/${topic}/${name}${ending}`;
}

/** Every exercise in lesson order. One exists if its grader does. */
export function listExercises(root: string): Exercise[] {
  return globSync("exercises/*/*.test.ts", { cwd: root })
    .map((path) => path.slice(0, -".test.ts".length))
    .sort()
    .map((path) => path.split("/"))
    .map(([, topic, name]) => ({ topic, name }));
}

/** Every exercise, or those that answer to a name. It is an error if there is none. */
export function findExercises(root: string, name?: string): Exercise[] {
  const all = listExercises(root);
  if (all.length === 0) throw new WorkbookError(`${root} has no exercises: exercises/*/*.test.ts matches nothing.`);
  return name === undefined ? all : choose("exercise", name, all, namesOf);
}

function namesOf(exercise: Exercise): string[] {
  const { topic, name } = exercise;
  return [name, `${name}.ts`, `${topic}/${name}`, exerciseFile(exercise), `exercises/${topic}`, ...topicNames(topic)];
}
