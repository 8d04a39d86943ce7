import { globSync } from "tinyglobby";
import { choose, topicNames } from "../choose.js";
import { WorkbookError } from "../errors.js";
import { howToAsk, type Place, type Request, requestName } from "./wording.js";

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
  return name === undefined ? all : choose("exercise", String(name), all, namesOf);
}

/** The exercise that a request is about. Throws if the name is missing or stands for several. */
export function findOneExercise(root: string, name: string | undefined, place: Place, request: Request): Exercise {
  const matches = findExercises(root, name);
  if (name !== undefined && matches.length === 1) return matches[0];

  const hasNamesake = (exercise: Exercise): boolean =>
    matches.filter((other) => other.name === exercise.name).length > 1;
  const names = matches.map((exercise) =>
    hasNamesake(exercise) ? `${exercise.topic}/${exercise.name}` : exercise.name,
  );
  const problem = name === undefined ? "" : `, and "${name}" stands for ${matches.length}`;
  throw new WorkbookError(
    `${requestName(place, request)} needs one exercise${problem}. Choose from: ${names.join(", ")}.\n` +
      `For example: ${howToAsk(place, request, names[0])}`,
  );
}

function namesOf(exercise: Exercise): string[] {
  const { topic, name } = exercise;
  return [name, `${name}.ts`, `${topic}/${name}`, exerciseFile(exercise), `exercises/${topic}`, ...topicNames(topic)];
}
