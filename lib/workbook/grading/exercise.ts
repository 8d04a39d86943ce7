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

/** All of the exercises, or those that answer to a name. Throws if none does. */
export function chooseExercises<Item extends Exercise>(all: Item[], name?: string): Item[] {
  return name === undefined ? all : choose("exercise", String(name), all, namesOf);
}

/** The exercise that a request is about. Throws if the name is missing or stands for several. */
export function chooseOneExercise<Item extends Exercise>(
  all: Item[],
  name: string | undefined,
  place: Place,
  request: Request,
): Item {
  const matches = chooseExercises(all, name);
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
