import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { globSync, isDynamicPattern } from "tinyglobby";
import type { DataFile } from "../plan/logical.js";
import type { FileSource } from "../plan/query.js";
import { SparkError, warn } from "../values/errors.js";

export function localPath(path: string, directory: string): string {
  if (path.startsWith("file:")) return fileURLToPath(path);
  if (!/^[a-z][a-z\d+.-]+:\/\//i.test(path)) return resolve(directory, path);
  throw new SparkError(
    "UNSUPPORTED_FEATURE.FILE_SYSTEM",
    `${path} is not on this machine. Only local files can be used.`,
  );
}

/** Spark passes over names such as `_SUCCESS` and `.part-0.crc`. */
const isHidden = (path: string): boolean => /^[._]/.test(basename(path));

function matches(path: string, directory: string): string[] {
  const literal = localPath(path, directory);
  if (existsSync(literal)) return [literal];
  const found = isDynamicPattern(path)
    ? globSync(path, { cwd: directory, absolute: true, onlyFiles: false, expandDirectories: false })
    : [];
  if (found.length > 0)
    return found
      .map((match) => resolve(match))
      .filter((match) => !isHidden(match))
      .sort();
  throw new SparkError("PATH_NOT_FOUND", `Nothing is at ${path}, looking from ${directory}.`);
}

function filesAt(path: string, recursive: boolean): DataFile[] {
  const stats = statSync(path);
  if (!stats.isDirectory()) return [{ path, bytes: stats.size }];
  const inside = readdirSync(path)
    .sort()
    .map((name) => join(path, name))
    .filter((entry) => !isHidden(entry));
  const skipped = recursive ? [] : inside.filter((entry) => statSync(entry).isDirectory());
  if (skipped.length > 0) {
    warn(
      `The folders inside ${path}, such as ${basename(skipped[0])}, are not read. To read them, set the option recursiveFileLookup.`,
    );
  }
  return inside.filter((entry) => !skipped.includes(entry)).flatMap((entry) => filesAt(entry, recursive));
}

/** The files that a source's paths, folders and globs stand for right now. */
export function listFiles({ paths, directory, options }: FileSource): DataFile[] {
  const recursive = options.recursivefilelookup?.toLowerCase() === "true";
  return paths.flatMap((path) => matches(path, directory)).flatMap((path) => filesAt(path, recursive));
}
