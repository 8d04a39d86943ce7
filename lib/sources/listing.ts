import { basename, dirname, fileSystem, fileURLToPath, join, relative, resolve, sep } from "#platform";
import type { DataFile } from "../plan/logical.js";
import type { FileSource } from "../plan/query.js";
import { messageOf, SparkError, warn } from "../values/errors.js";
import { entryPath, isBlockFileSystem, isBlockPath, readEntry, SCHEME, splitBlockPath } from "./blocks/layout.js";
import { fileFilter } from "./file-filters.js";
import { FolderWalk, foundFile, isHidden, type FoundFile } from "./folder-walk.js";
import { expand, globOf, type Glob } from "./globs.js";
import { pathSuggestion } from "./missing-path.js";
import { OptionReader } from "./options.js";
import { isPartitionFolder } from "./partition-names.js";
import { codeOf } from "./retries.js";
import { isWithin, withAncestors } from "./places.js";
import { readBetweenCommits, unsettledTargets } from "./recovery.js";

// Listing turns a source's paths, folders and globs into files. A commit may be renaming those files at the same
// moment, so the walk is repeated until it has seen a state between commits (recovery.ts).

export { isWithin };

export interface ListedFile extends DataFile {
  /** The path, or the match of a glob, that the file was found under. */
  readonly root: string;
  /** Partition folders count from here down. */
  readonly base: string;
  /**
   * False if an option such as `pathGlobFilter` rules it out. As in Spark, its folders still count towards the columns.
   */
  readonly isWanted: boolean;
  /** The zone of the times in its folders' names. */
  readonly timeZone?: string;
}

export function localPath(path: string, directory: string): string {
  if (isBlockPath(path))
    throw new SparkError(
      "UNSUPPORTED_FEATURE.FILE_SYSTEM",
      `${path} is in a block file system, which takes files only through its put().`,
    );
  if (path.startsWith("file:")) return resolve(fileURLToPath(path));
  if (!/^[a-z][a-z\d+.-]+:\/\//i.test(path)) return resolve(directory, path);
  throw new SparkError(
    "UNSUPPORTED_FEATURE.FILE_SYSTEM",
    `${path} is not on this machine. Only local files can be used.`,
  );
}

function globIn(path: string, directory: string): Glob | undefined {
  const local = localPath(path, directory);
  return globOf(path.startsWith("file:") ? local : path, directory);
}

function nothingAt(path: string, directory: string): SparkError {
  const suggestion = pathSuggestion(path, directory);
  return new SparkError("PATH_NOT_FOUND", `Nothing is at ${path}, looking from ${directory}.${suggestion}`);
}

/** What a path or a glob stands for. A glob may give nothing. */
function matches(path: string, directory: string, walk: FolderWalk): string[] {
  const glob = globIn(path, directory);
  if (!glob) {
    if (!fileSystem.exists(localPath(path, directory))) throw nothingAt(path, directory);
    return [localPath(path, directory)];
  }
  const { start, levels } = glob;
  // A folder above may have been moved aside, which the lock that follows an error puts right.
  if (!fileSystem.exists(start)) throw nothingAt(path, directory);
  // A commit at any level of the pattern may have moved a match aside.
  walk.inspect(start);
  for (let depth = 1; depth < levels.length; depth++)
    for (const folder of expand({ start, levels: levels.slice(0, depth) })) walk.inspect(folder);
  const found = walk.observe(() => expand(glob));
  if (found.length === 0) walk.unmatched.push(path);
  const visible = found.filter((match) => !isHidden(basename(match)));
  if (!path.includes("**")) return visible;
  // `**` matches a folder and also what is in it, which must not be read twice.
  const matched = new Set(visible);
  return visible.filter((match) => !withAncestors(dirname(match)).some((folder) => matched.has(folder)));
}

export function filesAt(path: string, isRecursive: boolean): DataFile[] {
  const walk = new FolderWalk();
  const files = walk.filesAt(path, isRecursive);
  walk.warnings.forEach(warn);
  return files.map(({ path, bytes }) => ({ path, bytes }));
}

const absoluteBlockPath = (path: string, directory: string): string =>
  SCHEME + resolve(directory, path.slice(SCHEME.length));

/** A block path made absolute, once its file system is known to be there. */
function existingBlockPath(path: string, directory: string): string {
  const absolute = absoluteBlockPath(path, directory);
  if (isBlockFileSystem(splitBlockPath(absolute).root)) return absolute;
  const suggestion = pathSuggestion(path.slice(SCHEME.length), directory, {
    scheme: SCHEME,
    accepts: (other) => fileSystem.exists(entryPath(resolve(directory, dirname(other)), basename(other))),
  });
  const folder = splitBlockPath(path).root;
  throw new SparkError(
    "PATH_NOT_FOUND",
    `No block file system is at ${folder}, looking from ${directory}.${suggestion}`,
  );
}

function blockFile(path: string, format: FileSource["format"]): FoundFile {
  if (format === "parquet" || format === "avro")
    throw new SparkError(
      "UNSUPPORTED_FEATURE.FILE_SYSTEM",
      "Only CSV, JSON and text can be read from a block file system.",
    );
  const { root, name } = splitBlockPath(path);
  const { bytes } = readEntry(root, name);
  return { ...foundFile(path, fileSystem.status(entryPath(root, name))), bytes };
}

/** The source's paths made absolute. A glob stands for the folder that it starts in, and then for itself. */
export function rootsOf({ paths, directory }: Pick<FileSource, "paths" | "directory">): string[] {
  return paths.flatMap((path) => {
    if (isBlockPath(path)) return absoluteBlockPath(path, directory);
    const glob = globIn(path, directory);
    return glob ? [glob.start, join(glob.start, ...glob.levels)] : [localPath(path, directory)];
  });
}

/** The folder from which the partition folders of the files under `root` count. */
function baseOf(root: string, { options, directory }: FileSource): string {
  if (!options.basepath) return root;
  const base = localPath(options.basepath, directory);
  if (isWithin(base, root)) return base;
  const accepts = (other: string): boolean => isWithin(resolve(directory, other), root);
  const suggestion = pathSuggestion(options.basepath, directory, { accepts });
  throw new SparkError(
    "INVALID_OPTION_VALUE",
    `The option basePath must be a folder above ${root}, which ${base} is not.${suggestion}`,
  );
}

function walkSource(source: FileSource): { files: ListedFile[]; walk: FolderWalk } {
  const { format, paths, directory, options, table } = source;
  const isRecursive = new OptionReader("read", options).flag("recursiveFileLookup");
  const passes = fileFilter(options);
  const walk = new FolderWalk();
  const listed = ({ path, bytes, modified }: FoundFile, root: string, base: string): ListedFile => ({
    path,
    bytes,
    root,
    base,
    isWanted: passes(basename(path), modified),
    timeZone: options.timezone,
  });
  const filesUnder = (root: string): ListedFile[] => {
    const base = baseOf(root, source);
    if (isRecursive) return walk.filesAt(root, true).map((file) => listed(file, root, dirname(file.path)));
    const isInPartition = base !== root && relative(base, root).split(sep).some(isPartitionFolder);
    const files = table ? walk.filesAt(root, false) : walk.tableFilesAt(root, isInPartition);
    return files.map((file) => listed(file, root, base));
  };
  const files = paths.flatMap((path) => {
    if (!isBlockPath(path)) return matches(path, directory, walk).flatMap(filesUnder);
    const absolute = existingBlockPath(path, directory);
    return listed(blockFile(absolute, format), absolute, absolute);
  });
  return { files, walk };
}

function walkBetweenCommits(source: FileSource, guarded: readonly string[]): ReturnType<typeof walkSource> {
  try {
    return readBetweenCommits(
      guarded,
      () => walkSource(source),
      (first) => first.walk.isUnchanged(),
    );
  } catch (error) {
    if (codeOf(error) === "") throw error;
    throw new SparkError("FAILED_READ_FILE.NO_HINT", `Cannot list ${source.paths.join(", ")}: ${messageOf(error)}.`);
  }
}

/**
 * The files that a source's paths, folders and globs stand for right now, and never those of a commit that is half
 * done.
 */
export function listFiles(source: FileSource): ListedFile[] {
  const { paths, directory } = source;
  const localPaths = paths.filter((path) => !isBlockPath(path));
  const guarded = new Set(localPaths.map((path) => globIn(path, directory)?.start ?? localPath(path, directory)));
  for (;;) {
    const { files, walk } = walkBetweenCommits(source, [...guarded]);
    // The walk may have come upon writes to other folders than the ones named, such as the matches of a glob.
    const others = unsettledTargets(walk.workFiles).filter((target) => !guarded.has(target));
    if (others.length === 0) {
      if (walk.unmatched.length > 0) throw nothingAt(walk.unmatched[0], directory);
      walk.warnings.forEach(warn);
      return files;
    }
    for (const target of others) guarded.add(target);
  }
}
