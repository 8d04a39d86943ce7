import { existsSync, fstatSync, mkdirSync, statSync, writeFileSync, type Stats } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { findEventLogs, peekAtLog } from "../../event-log/files.js";
import type { LessonLinks } from "../../insight/report/page.js";
import { slug } from "../../insight/slug.js";
import { WorkbookError } from "../errors.js";
import { packagePath } from "../root.js";
import { STANDARD_INPUT } from "./input.js";

const statusOf = (path: string): Stats | undefined =>
  path === STANDARD_INPUT ? fstatSync(0) : statSync(path, { throwIfNoEntry: false });

async function isEventLog(file: string): Promise<boolean> {
  const { id, sparkVersion } = await peekAtLog(findEventLogs(file)[0]);
  return Boolean(id || sparkVersion);
}

/**
 * Refuses a page that would replace an input under any of its names, or any other event log. The second is the slip
 * `--html good.log bad.log`. `inputs` has every file that is to be read.
 */
export async function checkPageFile(file: string, inputs: readonly string[]): Promise<void> {
  if (file === "" || file === STANDARD_INPUT)
    throw new WorkbookError("--html takes a file's name, such as report.html.");
  const nearest = foldersAbove(dirname(resolve(file))).find((folder) => existsSync(folder));
  if (nearest !== undefined && !statSync(nearest).isDirectory())
    throw new WorkbookError(`--html cannot write ${file}, since ${nearest} is a file. Choose another folder.`);
  const target = statusOf(file);
  if (!target) return;
  if (target.isDirectory())
    throw new WorkbookError(`${file} is a folder. Give --html a file, such as ${join(file, "report.html")}.`);
  if (!target.isFile()) return;
  const isInput = inputs.map(statusOf).some((input) => input?.dev === target.dev && input.ino === target.ino);
  if (isInput || (await isEventLog(file)))
    throw new WorkbookError(
      `--html would overwrite ${file}, which is a log. Give it another file, such as report.html.`,
    );
}

function foldersAbove(start: string): string[] {
  return dirname(start) === start ? [start] : [start, ...foldersAbove(dirname(start))];
}

/**
 * A browser cannot show a notebook, so a page links to the site that `shufflebook site` has built, in the workbook
 * that holds the page or the working folder. With no site, the page names each lesson instead.
 */
export function lessonLinksFor(file: string): LessonLinks {
  const folder = dirname(resolve(file));
  const workbooks = [...foldersAbove(folder), ...foldersAbove(process.cwd()), packagePath("")];
  return ({ lesson, section }) => {
    const page = workbooks.map((root) => join(root, "site", `${lesson}.html`)).find((path) => existsSync(path));
    const path = page && relative(folder, page);
    // On Windows no relative path leads to another drive.
    if (!path || isAbsolute(path)) return undefined;
    return `${path.split(sep).map(encodeURIComponent).join("/")}#${slug(section)}`;
  };
}

export function writePage(file: string, page: string): void {
  // Node's recursive mkdir never returns on a file system that refuses a folder by saying that it does not exist.
  const missing = foldersAbove(dirname(resolve(file))).filter((folder) => !existsSync(folder));
  try {
    for (const folder of missing.reverse()) mkdirSync(folder);
    writeFileSync(file, page);
  } catch (error) {
    throw new WorkbookError(`--html cannot write ${file}: ${(error as Error).message}. Choose another folder.`);
  }
}
