import { sep } from "node:path";
import { packagePath } from "../root.js";

/** The folder that holds the library's declarations, with forward slashes, as TypeScript spells a path. */
export const LIBRARY_FOLDER: string = packagePath("dist").replaceAll(sep, "/");
