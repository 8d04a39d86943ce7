import { dirname, fileSystem, join } from "#platform";
import { readRange } from "../../columns/block-file.js";
import { SparkError } from "../../values/errors.js";
import type { Lock } from "../lock.js";
import { renameWithRetries } from "../retries.js";
import { exclusively } from "../recovery.js";
import { entryPath, FORMAT_VERSION, holdersOf, liveNodes, nodeFolder, readEntry, type FileEntry } from "./layout.js";
import { type BlockReport } from "../../records/blocks.js";

const MARKER = ".block-file-system";

/**
 * Makes an empty block file system at `root`. It wipes an earlier one, and refuses a folder that holds anything else.
 */
export function formatNodes(root: string, nodes: number): void {
  fileSystem.makeFolders(dirname(root));
  exclusively([root], () => wipe(root, nodes));
}

function wipe(root: string, nodes: number): void {
  const found = fileSystem.exists(root) ? fileSystem.list(root) : [];
  const foreign =
    found.find((name) => !/^(names|node-\d+)$/.test(name) && name !== MARKER) ??
    (found.includes(MARKER) ? undefined : found[0]);
  if (foreign !== undefined)
    throw new SparkError(
      "PATH_ALREADY_EXISTS",
      `${root} holds ${foreign}, and is not a block file system. Choose another folder.`,
    );
  // The marker stays throughout and the entries go first, so a format that is cut short can be run again.
  fileSystem.makeFolders(root);
  fileSystem.write(join(root, MARKER), "");
  for (const name of found.filter((each) => each !== MARKER).sort()) fileSystem.removeTree(join(root, name));
  for (let node = 0; node < nodes; node++) fileSystem.makeFolder(nodeFolder(root, node));
  fileSystem.makeFolder(join(root, "names"));
}

export function reportBlocks(root: string): BlockReport[] {
  const names = fileSystem.list(join(root, "names")).flatMap((entry) => /^(.*)\.json$/s.exec(entry)?.[1] ?? []);
  return names.sort().flatMap((file) => {
    const { bytes, blockSize, blocks, replication } = readEntry(root, file);
    return blocks.map((block, index) => ({
      file,
      block,
      bytes: Math.min(blockSize, bytes - index * blockSize),
      nodes: holdersOf(root, block),
      replication,
    }));
  });
}

/** The nodes with the fewest blocks come first. */
function emptiest(root: string): number[] {
  const loads = liveNodes(root).map((node) => ({ node, load: fileSystem.list(nodeFolder(root, node)).length }));
  return loads.sort((a, b) => a.load - b.load).map(({ node }) => node);
}

type BlockLayout = Pick<FileEntry, "blockSize" | "replication">;

/** Blocks are numbered in sequence, so two files put at once would take the same names but for the lock. */
export function putFile(root: string, source: string, name: string, layout: BlockLayout): void {
  exclusively([root], (lock) => copyIn(root, source, name, layout, lock));
}

/** The entry is written last, so a file is there whole or not at all. */
function copyIn(root: string, source: string, name: string, { blockSize, replication }: BlockLayout, lock: Lock): void {
  if (fileSystem.exists(entryPath(root, name)))
    throw new SparkError("PATH_ALREADY_EXISTS", `The block file system has a file named ${name} already.`);
  if (liveNodes(root).length === 0) throw new SparkError("NO_LIVE_NODES", `There is no live node to put ${name} on.`);
  const bytes = fileSystem.status(source).size;
  const first = reportBlocks(root).length;
  const blocks = Array.from({ length: Math.ceil(bytes / blockSize) }, (_, index) => `blk_${first + index}`);
  blocks.forEach((block, index) => {
    lock.renew();
    const contents = readRange(source, index * blockSize, Math.min(blockSize, bytes - index * blockSize));
    for (const node of holdersOf(root, block)) fileSystem.removeFile(join(nodeFolder(root, node), block));
    for (const node of emptiest(root).slice(0, replication))
      fileSystem.write(join(nodeFolder(root, node), block), contents);
  });
  const entry: FileEntry = { version: FORMAT_VERSION, bytes, blockSize, replication, blocks };
  fileSystem.write(`${entryPath(root, name)}.draft`, JSON.stringify(entry));
  lock.renew();
  renameWithRetries(`${entryPath(root, name)}.draft`, entryPath(root, name));
}

/**
 * Copies each block that has too few replicas, and gives the number of copies made. A block with no replica left is
 * lost.
 */
export const reReplicate = (root: string): number => exclusively([root], (lock) => addReplicas(root, lock));

function addReplicas(root: string, lock: Lock): number {
  let copies = 0;
  for (const { block, nodes, replication } of reportBlocks(root).filter((report) => report.nodes.length > 0)) {
    const targets = emptiest(root)
      .filter((node) => !nodes.includes(node))
      .slice(0, Math.max(0, replication - nodes.length));
    for (const node of targets) {
      const path = join(nodeFolder(root, node), block);
      lock.renew();
      fileSystem.copy(join(nodeFolder(root, nodes[0]), block), `${path}.draft`);
      renameWithRetries(`${path}.draft`, path);
    }
    copies += targets.length;
  }
  return copies;
}
