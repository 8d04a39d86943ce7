import { basename, dirname, fileSystem, isAbsolute, join, relative, resolve, sep } from "#platform";
import { isPartitionFolder } from "./partition-names.js";

// One folder has many spellings, and may be part of a table above it. Writers must agree on which folder they mean.

/** Linux follows this many links before it calls them a loop. */
const MOST_LINKS = 40;

export function isWithin(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route.split(sep)[0] !== ".." && !isAbsolute(route);
}

function unlessFailing<T>(ask: () => T): T | undefined {
  try {
    return ask();
  } catch {
    return undefined;
  }
}

/** Unlike `fileSystem.exists`, this counts a link that leads nowhere. */
export const isTaken = (path: string): boolean => unlessFailing(() => fileSystem.hasEntry(path)) ?? false;

/** The path with its links followed. It need not exist, since a commit may have moved it aside. */
export function realPath(path: string, linksFollowed = 0): string {
  const existing = unlessFailing(() => fileSystem.realPath(path));
  if (existing !== undefined) return existing;
  if (dirname(path) === path || linksFollowed === MOST_LINKS) return path;
  const parent = realPath(dirname(path), linksFollowed);
  const link = unlessFailing(() => fileSystem.readLink(path));
  return link === undefined ? join(parent, basename(path)) : realPath(resolve(parent, link), linksFollowed + 1);
}

/** The path, and then each folder above it. */
export function withAncestors(path: string): string[] {
  const parent = dirname(path);
  return parent === path ? [path] : [path, ...withAncestors(parent)];
}

/** For `t/a=1/b=2` this is the path itself, `t/a=1` and `t`. Any other path is a table by itself. */
export function upToTable(path: string): string[] {
  return isPartitionFolder(basename(path)) ? [path, ...upToTable(dirname(path))] : [path];
}

/** What a name comes to on a disk that ignores case and Unicode normalization, as a Mac's does. */
export const foldedName = (name: string): string => name.normalize("NFD").toLowerCase().toUpperCase();
