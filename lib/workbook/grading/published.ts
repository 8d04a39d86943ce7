// What the site holds about its exercises, so that a browser can grade them and give their hints.
import type { Exercise } from "./exercise.js";
import type { Hint } from "./hint-choice.js";

/** The list of every `ListedExercise`, in the assets folder. */
export const EXERCISE_LIST = "live/exercises.json";

/** Where an exercise's `ExerciseDetails` are, in the assets folder. */
export const detailsPath = ({ name }: Exercise): string => `live/exercises/${encodeURIComponent(name)}.json`;

export interface ListedExercise extends Exercise {
  /** The comment that opens the starter, which a page shows as prose. */
  readonly task: string;
  /** The rest of the starter, which a page shows in its editor. */
  readonly starter: string;
}

/** Links in the HTML are relative to the exercise's page. */
export interface ExerciseDetails {
  readonly hints: (Hint & { readonly html: string })[];
  readonly solution: { readonly code: string; readonly html: string };
  /** The grader and the files that it imports, as CommonJS, by their paths. */
  readonly modules: Readonly<Record<string, string>>;
}

/** The names that a piece of compiled code passes to `require`. */
export function requiredNames(commonJs: string): string[] {
  return [...commonJs.matchAll(/\brequire\((["'])(.+?)\1\)/g)].map(([, , name]) => name);
}

/** The path of the source file that an import such as "./by-hand.js" means, or undefined for a package. */
export function importedPath(importer: string, name: string): string | undefined {
  if (!name.startsWith(".")) return undefined;
  const { pathname } = new URL(name.replace(/\.js$/, ".ts"), `file:///${importer}`);
  return decodeURIComponent(pathname.slice(1));
}
