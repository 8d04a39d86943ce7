import { basename, dirname, fileSystem, join } from "#platform";
import { messageOf, SparkError } from "../../values/errors.js";

// A block file system is a folder. `names/` has an entry for each file, which lists its blocks. Each `node-N/` stands
// for one machine's disk. As in HDFS, no entry says where a block is: that is learnt by asking the nodes.

export const FORMAT_VERSION = 1;
export const SCHEME = "blocks:";

export interface FileEntry {
  readonly version: number;
  readonly bytes: number;
  readonly blockSize: number;
  readonly replication: number;
  readonly blocks: readonly string[];
}

export const isBlockPath = (path: string): boolean => path.startsWith(SCHEME);
export const isBlockFileSystem = (root: string): boolean => fileSystem.exists(join(root, "names"));
export const nodeFolder = (root: string, node: number): string => join(root, `node-${node}`);
export const entryPath = (root: string, name: string): string => join(root, "names", `${name}.json`);

export function splitBlockPath(path: string): { root: string; name: string } {
  const plain = path.slice(SCHEME.length);
  return { root: dirname(plain), name: basename(plain) };
}

export function liveNodes(root: string): number[] {
  return fileSystem
    .list(root)
    .flatMap((name) => /^node-(\d+)$/.exec(name)?.[1] ?? [])
    .map(Number)
    .sort((a, b) => a - b);
}

export const holdersOf = (root: string, block: string): number[] =>
  liveNodes(root).filter((node) => fileSystem.exists(join(nodeFolder(root, node), block)));

export function readEntry(root: string, name: string): FileEntry {
  const path = entryPath(root, name);
  if (!fileSystem.exists(path))
    throw new SparkError("PATH_NOT_FOUND", `The block file system at ${root} has no file named ${name}.`);
  try {
    const entry = JSON.parse(fileSystem.readText(path)) as FileEntry;
    if (entry.version > FORMAT_VERSION) throw new Error(`it is of version ${entry.version}, from a later Shufflebook`);
    const isValid =
      entry.blockSize > 0 &&
      entry.blocks.length === Math.ceil(entry.bytes / entry.blockSize) &&
      entry.blocks.every((block) => /^blk_\d+$/.test(block));
    if (!isValid) throw new Error("it is damaged");
    return entry;
  } catch (error) {
    throw new SparkError("FAILED_READ_FILE.NO_HINT", `Cannot read ${path}: ${messageOf(error)}.`);
  }
}
