import { existsSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { WorkbookError } from "./errors.js";

/** The workbook's folder: the nearest one with a package.json. It need not be where this package is installed. */
export function findRoot(start: string = process.cwd()): string {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    if (existsSync(join(folder, "package.json"))) return folder;
    if (folder === dirname(folder)) {
      throw new WorkbookError(`${start} is not inside a workbook: neither it nor a parent has a package.json.`);
    }
  }
}

/** A path in the folder that holds the workbook's local state. */
export function statePath(root: string, ...parts: string[]): string {
  return join(root, ".shufflebook", ...parts);
}

/** A file of this package, such as a built script to run as a child process. Works from lib/ and from dist/. */
export function packagePath(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

/** A path as messages and links spell it: from the root, with forward slashes. */
export function fromRoot(root: string, path: string): string {
  return relative(root, path).replaceAll(sep, "/");
}
