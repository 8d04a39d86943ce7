// Fetches what the site holds about its exercises.
import {
  detailsPath,
  EXERCISE_LIST,
  type ExerciseDetails,
  type ListedExercise,
} from "../../workbook/grading/published.js";
import { assetUrl } from "../assets.js";

async function fetchJson<Content>(path: string): Promise<Content> {
  const response = await fetch(assetUrl(path)).catch(() => undefined);
  if (!response?.ok) throw new Error(`${path} could not be downloaded. Check your connection, and try again.`);
  return response.json();
}

export const fetchExercises = (): Promise<ListedExercise[]> => fetchJson(EXERCISE_LIST);

export const fetchDetails = (exercise: ListedExercise): Promise<ExerciseDetails> => fetchJson(detailsPath(exercise));

/** The page of an exercise, from the path of its file or of its solution. */
export function pageOf(file: string): string {
  const name = file.slice(file.lastIndexOf("/") + 1, -".ts".length);
  const section = file.startsWith("solutions/") ? "#solution" : "";
  return assetUrl(`../exercises/${encodeURIComponent(name)}.html${section}`);
}
