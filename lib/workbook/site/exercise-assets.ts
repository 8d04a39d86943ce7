// Writes what a browser needs to grade the exercises. The graders are the very files that vitest runs.
import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import ts from "typescript";
import { html } from "../../insight/display/html.js";
import { readIfPresent } from "../files.js";
import { exerciseFile, type Exercise } from "../grading/exercises.js";
import {
  detailsPath,
  EXERCISE_LIST,
  importedPath,
  requiredNames,
  type ExerciseDetails,
  type ListedExercise,
} from "../grading/published.js";
import { codeOf, proseOf, readCommented, renderHints } from "./exercise-source.js";
import type { Links } from "./links.js";

/** Compiles a grader, and each file of the workbook that it imports. An import of types alone leaves no trace. */
export async function compileGrader(root: string, exercise: Exercise): Promise<Record<string, string>> {
  const modules: Record<string, string> = {};
  // Iterating over a set also visits what is added meanwhile.
  const paths = new Set([exerciseFile(exercise, "exercises", ".test.ts")]);
  for (const path of paths) {
    const source = await readIfPresent(join(root, path));
    if (source === undefined) continue;
    const compiled = ts.transpile(source, { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 });
    modules[path] = compiled.replaceAll("import.meta.url", JSON.stringify(path));
    for (const name of requiredNames(compiled)) {
      const imported = importedPath(path, name);
      // A site never holds a learner's own version.
      if (imported && imported !== exerciseFile(exercise)) paths.add(imported);
    }
  }
  return modules;
}

async function detailsOf(root: string, exercise: Exercise, links: Links): Promise<ExerciseDetails> {
  const solution = await readCommented(root, exercise, "solutions");
  const hints = await renderHints(root, exercise, links);
  return {
    hints: hints.map(([hint, body]) => ({ ...hint, html: String(body) })),
    solution: { code: solution.comment + solution.code, html: String(html`${proseOf(solution)}${codeOf(solution)}`) },
    modules: await compileGrader(root, exercise),
  };
}

export async function writeExerciseAssets(
  root: string,
  exercises: Exercise[],
  links: Links,
  assets: string,
): Promise<void> {
  async function write(address: string, content: unknown): Promise<void> {
    const file = join(assets, decodeURIComponent(address));
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, JSON.stringify(content));
  }
  const listed: ListedExercise[] = [];
  for (const exercise of exercises) {
    const { comment, code } = await readCommented(root, exercise, "starters");
    listed.push({ ...exercise, task: comment, starter: code });
    await write(detailsPath(exercise), await detailsOf(root, exercise, links));
  }
  await write(EXERCISE_LIST, listed);
}
