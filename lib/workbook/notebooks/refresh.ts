import { readFile } from "node:fs/promises";
import { join } from "node:path";
import colors from "picocolors";
import { derivedDataIn } from "../data/derived-folders.js";
import { ensureData } from "../data/workbook-data.js";
import { WorkbookError } from "../errors.js";
import { writeAtomically } from "../files.js";
import { progress } from "../progress.js";
import { executeNotebook } from "./execute.js";
import { findLessons } from "./lessons.js";
import { type Cell, parseNotebook, serializeNotebook } from "./notebook.js";
import { checkPublishable } from "./publishable.js";

export interface RefreshOptions {
  /** Run without writing, and without repeating the runs of a comparison. */
  check?: boolean;
  /** For one cell, in seconds. */
  timeout?: number;
}

/** JupyterLab unfolds a cell when it is run, and saves it so. A cell that gives a prediction away is folded again. */
function foldedIfAnswer(cell: Cell): Cell {
  const { tags = [] } = cell.metadata as { tags?: string[] };
  if (cell.cell_type !== "code" || !tags.includes("answer")) return cell;
  const folded = { collapsed: true, jupyter: { outputs_hidden: true, source_hidden: true } };
  return { ...cell, metadata: { ...cell.metadata, ...folded } };
}

/** Runs a lesson and stores its new outputs. A run that fails leaves the file as it was. */
export async function refreshLesson(root: string, path: string, { check, timeout }: RefreshOptions): Promise<void> {
  const file = join(root, path);
  const before = await readFile(file, "utf8");
  const run = { root, path, timeoutSeconds: timeout, quick: check };
  const executed = await executeNotebook(parseNotebook(before, path), run);
  checkPublishable(executed, run);
  if (check) return;
  if ((await readFile(file, "utf8")) !== before) {
    throw new WorkbookError(`${path} was saved while it ran, so its new outputs were not written. Run it again.`);
  }
  await writeAtomically({ [file]: serializeNotebook({ ...executed, cells: executed.cells.map(foldedIfAnswer) }) });
}

/** Refreshes lessons one at a time, so that they do not disturb each other's timings. Gives the exit code. */
export async function refreshLessons(root: string, names: string[], options: RefreshOptions): Promise<number> {
  const lessons = findLessons(root, names);
  if (lessons.length === 0) throw new WorkbookError(`${join(root, "notebooks")} holds no lessons.`);
  const texts = await Promise.all(lessons.map((path) => readFile(join(root, path), "utf8")));
  await ensureData(root, derivedDataIn(texts.join()));

  let exitCode = 0;
  for (const path of lessons) {
    progress(`Running ${path}`);
    try {
      await refreshLesson(root, path, options);
      console.log(`${colors.green("✓")} ${path} ${options.check ? "runs" : "refreshed"}`);
    } catch (error) {
      if (!(error instanceof WorkbookError)) throw error;
      console.log(`${colors.red("✗")} ${error.message}`);
      exitCode = 1;
    }
  }
  return exitCode;
}
