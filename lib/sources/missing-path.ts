// A kernel works in the workbook's root, so that every lesson names the data alike. Its notebook is in a folder below,
// which is where JupyterLab puts an upload and where a learner expects a relative path to start.
import { basename, fileSystem, isAbsolute, join, relative, resolve, sep } from "#platform";
import { warn } from "../values/errors.js";
import { expand, globOf, hasWildcards } from "./globs.js";
import { isInNotebook, lessonsFolder, notebookFolder } from "./notebook-folder.js";

const spelledFrom = (directory: string, path: string): string => relative(directory, path).replaceAll(sep, "/") || ".";

function isAnythingAt(path: string, directory: string): boolean {
  if (fileSystem.exists(resolve(directory, path))) return true;
  const glob = globOf(path, directory);
  return glob !== undefined && expand(glob).length > 0;
}

/** The paths that someone who typed `path` may have meant, spelled from `directory`, the likeliest first. */
function alternatives(path: string, directory: string): string[] {
  const folders = [notebookFolder(directory), lessonsFolder(directory)];
  const fromNotebook = folders.map((folder) => resolve(folder, path));
  // An upload keeps its name and loses its folder. A pattern such as *.csv names no file, and would match too much.
  const name = basename(path);
  const uploaded = hasWildcards(name) ? [] : folders.map((folder) => join(folder, name));
  return [...fromNotebook, ...uploaded].map((each) => spelledFrom(directory, each));
}

interface Wanted {
  /** Whether a path, spelled from the working directory, has what the caller needs. By default anything will do. */
  readonly accepts?: (path: string) => boolean;
  /** What goes in front of the path, such as "blocks:". */
  readonly scheme?: string;
}

/**
 * The sentence to add to the error for a missing path, starting with a space. It is empty if there is no likely one.
 */
export function pathSuggestion(path: string, directory: string, { accepts, scheme = "" }: Wanted = {}): string {
  const found = alternatives(path, directory).find(accepts ?? ((each) => isAnythingAt(each, directory)));
  if (found === undefined) return "";
  return ` Did you mean "${scheme}${found}"? A path starts from the workbook's folder, not from the notebook's.`;
}

/** A write to "../out" succeeds, but beside the workbook, where JupyterLab does not show it. */
export function warnIfOutsideWorkbook(path: string, directory: string): void {
  if (!isInNotebook() || isAbsolute(path)) return;
  const leavesWorkbook = (route: string): boolean => route.split("/")[0] === "..";
  const actual = resolve(directory, path);
  const meant = spelledFrom(directory, resolve(notebookFolder(directory), path));
  if (leavesWorkbook(spelledFrom(directory, actual)) && !leavesWorkbook(meant))
    warn(
      `${path} is ${actual}, outside the workbook, since a path starts from the workbook's folder. Did you mean "${meant}"?`,
    );
}
