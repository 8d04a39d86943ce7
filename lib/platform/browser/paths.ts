import { basename, dirname, isAbsolute, join, relative, resolve } from "pathe";
import type { Paths } from "../contract.js";

export const WORKING_FOLDER = "/workbook";

const fromWorkingFolder = (...parts: string[]): string => resolve(WORKING_FOLDER, ...parts);

export const paths: Paths = {
  sep: "/",
  join,
  resolve: fromWorkingFolder,
  relative: (from, to) => relative(fromWorkingFolder(from), fromWorkingFolder(to)),
  dirname,
  basename,
  isAbsolute,
  fileURLToPath: (url) => decodeURIComponent(new URL(url).pathname),
};
