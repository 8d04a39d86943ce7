import { exerciseFile } from "./exercise.js";
import { hasPassed, type Result } from "./result.js";
import { howToAsk, importNotes, type Note, type Place, type Request } from "./wording.js";

/** What to do after a result. */
export function nextSteps(result: Result, place: Place): Note[] {
  const { exercise, source, untouched } = result;
  if (source === "solutions") return [];
  const file = exerciseFile(exercise);
  const ask = (request: Request): Note[number] => ({ code: howToAsk(place, request, exercise.name) });

  if (hasPassed(result)) {
    const compare = ["Compare ", { file }, " with a solution: ", ask("showSolution")];
    return [compare, ...importNotes(place, ["showSolution"])];
  }
  const edit = ["Edit ", { file }, " and save it. For a hint: ", ask("hint")];
  if (untouched) return [edit, ...importNotes(place, ["hint"])];
  return [edit, ["To start again: ", ask("resetExercise")], ...importNotes(place, ["hint", "resetExercise"])];
}

export const nextStepsInCell = (result: Result): Note[] => nextSteps(result, "cell");
