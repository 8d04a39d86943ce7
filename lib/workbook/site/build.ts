import { cp, mkdir, rename, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { WorkbookError } from "../errors.js";
import { findLessons } from "../notebooks/lessons.js";
import { packagePath, statePath } from "../root.js";
import { layout } from "./layout.js";
import { isImage, Links } from "./links.js";
import { filePage, indexPage, notebookPage, type Page } from "./pages.js";

/** Renders the lessons as they are stored, and every file they link to, into site/. Gives the front page's path. */
export async function buildSite(root: string): Promise<string> {
  // It is built aside, so that a failure leaves the last site whole.
  const staging = statePath(root, "site");
  const site = join(root, "site");
  await rm(staging, { recursive: true, force: true });
  await renderSite(root, staging);
  await rm(site, { recursive: true, force: true });
  await rename(staging, site);
  return join(site, "index.html");
}

async function renderSite(root: string, folder: string): Promise<void> {
  const paths = findLessons(root);
  if (paths.length === 0) throw new WorkbookError(`${join(root, "notebooks")} holds no lessons.`);
  const links = new Links(root, paths);
  const lessons = await Promise.all(paths.map((path) => notebookPage(root, path, links)));

  async function write(page: Page): Promise<void> {
    const file = join(folder, links.pageOf(page.path));
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, layout(page, lessons, links));
  }

  for (const page of [indexPage(lessons, links), ...lessons]) await write(page);
  // Iterating over a set also visits what is added meanwhile: here, the links on the linked pages.
  for (const path of links.targets) {
    if (isImage(path)) await cp(join(root, path), join(folder, links.pageOf(path)), { dereference: true });
    else await write(await filePage(root, path, links));
  }

  await cp(packagePath("lib/workbook/site/assets"), join(folder, "assets"), { recursive: true });
  await cp(createRequire(import.meta.url).resolve("plotly.js-dist"), join(folder, "assets", "plotly.js"));
}
