// The work on the disk that has to wait, and so is done between tasks: opening the segments that other workers have
// written, starting new ones, and deleting those that no file needs.
import { extentsOf } from "./content.js";
import { hasDisk, isOpen, openExtent } from "./disk.js";
import { closeUnusedScratch, deleteClosedScratch, renewScratch } from "./scratch.js";
import { isFolder, tree, type Change } from "./tree.js";

const MILLISECONDS_BETWEEN_ROUNDS = 500;

let lastStep: Promise<unknown> = Promise.resolve();

/** Steps run one at a time, so that messages keep their order, and no segment is closed just before its file arrives. */
function inTurn(step: () => Promise<void>): Promise<void> {
  const running = lastStep.then(step);
  lastStep = running.catch(() => undefined);
  return running;
}

/** Calls `use` once this worker can read the files that the changes bring. */
export function whenReadable(changes: readonly Change[], use: () => void): Promise<void> {
  return inTurn(async () => {
    const extents = changes.flatMap((change) => (change.kind === "write" ? extentsOf(change.file.content) : []));
    for (const extent of extents) {
      // A segment that cannot be opened has been deleted, and the change that removes its file is on its way.
      if (!isOpen(extent.segment)) await openExtent(extent);
    }
    use();
  });
}

function usedSegments(): Set<string> {
  const contents = [...tree.unfinished].map(({ content }) => content);
  for (const [, entry] of tree.walk()) {
    if (!isFolder(entry)) contents.push(entry.content);
  }
  return new Set(contents.flatMap(extentsOf).map(({ segment }) => segment));
}

let started: Promise<void> | undefined;

/** From now on this worker writes to the disk, if the browser lets it. A driver also deletes what is no longer needed. */
export function useDisk(role: "driver" | "executor"): Promise<void> {
  if (!hasDisk) return Promise.resolve();

  async function round(isFirst: boolean): Promise<void> {
    const hasClosed = closeUnusedScratch(usedSegments);
    if (role === "driver" && (isFirst || hasClosed)) await deleteClosedScratch();
    await renewScratch();
  }

  async function repeat(isFirst: boolean): Promise<void> {
    // Storage that is full or blocked costs only time, since files are then Blobs.
    await inTurn(() => round(isFirst)).catch(() => undefined);
    setTimeout(() => void repeat(false), MILLISECONDS_BETWEEN_ROUNDS);
  }

  started ??= repeat(true);
  return started;
}
