import { existsSync } from "node:fs";
import { cp, mkdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join, parse } from "node:path";
import { WorkbookError } from "../errors.js";
import { exerciseFile, listExercises } from "../grading/exercises.js";
import { findLessons } from "../notebooks/lessons.js";
import { statePath } from "../root.js";
import { ANALYZE, analyzePage } from "./analyze-page.js";
import { API_REFERENCE, apiReference } from "./api-reference.js";
import { writeAssets } from "./assets.js";
import { writeBundle, writeCourseData } from "./bundle.js";
import { writeDeclarations } from "./declarations.js";
import { writeExerciseAssets } from "./exercise-assets.js";
import { exerciseList, exercisePage, EXERCISES } from "./exercise-pages.js";
import { filePage } from "./file-pages.js";
import { frontPage } from "./front-page.js";
import { layout } from "./layout.js";
import { isImage, Links } from "./links.js";
import { writeNotebooks } from "./live-lesson.js";
import { notebookPage } from "./notebook-page.js";
import type { Page } from "./page.js";
import { PLAYGROUND, playgroundPage } from "./playground-page.js";
import { SEARCH, searchIndex, searchPage } from "./search.js";
import { SETUP, setupPage } from "./setup-page.js";

/**
 * Renders the lessons as they are stored, the exercises, the reference pages and every file they link to, into site/.
 * Gives the front page's path.
 */
export async function buildSite(root: string): Promise<string> {
  // The site is built in another folder and then moved, so that a failure leaves the last site whole.
  const staging = statePath(root, "site");
  const site = join(root, "site");
  await rm(staging, { recursive: true, force: true });
  const links = await renderSite(root, staging);
  await writeLiveAssets(root, links, join(staging, "assets"));
  await rm(site, { recursive: true, force: true });
  await rename(staging, site);
  return join(site, "index.html");
}

/** The docs that the navigation lists, if the workbook has them. */
const REFERENCE_DOCS = [
  "setup",
  "browser",
  "guide",
  "myths",
  "glossary",
  "notebook",
  "pyspark",
  "api",
  "optimizer",
  "miniature",
  "cluster",
].map((name) => `docs/${name}.md`);

/** Renders the pages into a folder, with all that reading them needs. */
export async function renderSite(root: string, folder: string): Promise<Links> {
  const paths = findLessons(root);
  if (paths.length === 0) throw new WorkbookError(`${join(root, "notebooks")} holds no lessons.`);
  const exercises = listExercises(root);
  const docs = REFERENCE_DOCS.filter((path) => existsSync(join(root, path)));
  const hasApi = docs.includes("docs/api.md");
  const links = new Links(
    root,
    new Map([
      [".", "index.html"],
      [SEARCH, "search.html"],
      [PLAYGROUND, "playground.html"],
      [ANALYZE, "analyze.html"],
      ...[...paths, ...docs].map((path) => [path, `${parse(path).name}.html`] as const),
      ...exercises.map((exercise) => [exerciseFile(exercise), `exercises/${exercise.name}.html`] as const),
      ...(exercises.length > 0 ? [[EXERCISES, "exercises.html"] as const] : []),
      ...(hasApi ? [[API_REFERENCE, "api-reference.html"] as const] : []),
    ]),
  );

  const lessons = await Promise.all(paths.map((path) => notebookPage(root, path, links)));
  const exercisePages = await Promise.all(exercises.map((exercise) => exercisePage(root, exercise, lessons, links)));
  const references = [
    ...(exercises.length > 0 ? [exerciseList(exercisePages, lessons, links)] : []),
    playgroundPage(links),
    analyzePage(root, links),
    ...(await Promise.all(docs.map((path) => (path === SETUP ? setupPage(root, links) : filePage(root, path, links))))),
    ...(hasApi ? [await apiReference()] : []),
  ];
  const contents = { lessons, references };

  const written: Page[] = [];
  async function write(page: Page): Promise<void> {
    const file = join(folder, links.pageOf(page.path));
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, layout(page, contents, links));
    written.push(page);
  }

  for (const page of [frontPage(root, contents, links), searchPage(links), ...lessons, ...exercisePages, ...references])
    await write(page);
  // Iterating over a set also visits what is added meanwhile: here, the links on the linked pages.
  for (const path of links.targets) {
    if (isImage(path)) await cp(join(root, path), join(folder, links.pageOf(path)), { dereference: true });
    else await write(await filePage(root, path, links));
  }

  links.checkSections(written);

  const assets = join(folder, "assets");
  await writeAssets(assets);
  await writeFile(join(assets, "search-index.js"), searchIndex(written, links));
  return links;
}

/** Writes what a page loads only when its reader runs something. */
async function writeLiveAssets(root: string, links: Links, assets: string): Promise<void> {
  const live = join(assets, "live");
  await writeBundle(live);
  await writeCourseData(root, live);
  await writeDeclarations(live);
  await writeNotebooks(root, findLessons(root), live);
  await writeExerciseAssets(root, listExercises(root), links, assets);
}
