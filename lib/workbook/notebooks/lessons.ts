import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { globSync } from "tinyglobby";
import { choose, topicNames } from "../choose.js";
import { type Notebook, parseNotebook } from "./notebook.js";

/**
 * The lessons' paths from the root, in order: all of them, or those named. A lesson's name starts with its number,
 * so a scratch notebook that a learner leaves beside them is not one.
 */
export function findLessons(root: string, names: string[] = []): string[] {
  const all = globSync("notebooks/[0-9][0-9]-*.ipynb", { cwd: root, ignore: ["**/*-Copy[0-9]*.ipynb"] }).sort();
  if (names.length === 0) return all;
  const namesOf = (path: string): string[] => [...topicNames(basename(path, ".ipynb")), basename(path), path];
  return [...new Set(names.flatMap((name) => choose("lesson", name, all, namesOf)))];
}

export async function readLesson(root: string, path: string): Promise<Notebook> {
  return parseNotebook(await readFile(join(root, path), "utf8"), path);
}
