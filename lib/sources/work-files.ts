import { basename, dirname, join, writers } from "#platform";
import { namesIn, OWNER_PATTERN } from "./owners.js";
import { foldedName } from "./places.js";

// A write keeps its hidden work files beside its target, so that each move is a rename within one file system. For the
// target `sales` they all start with `.sales-OWNER-ID`:
//
//   (nothing more)   the staging folder, which the tasks write into
//   -previous-N      old data that the commit has moved aside
//   .journal         the renames of a commit that has not finished
//   .THREAD.lock     a claim on the target

const WORK_FILE = new RegExp(
  String.raw`^\.(.*)-(${OWNER_PATTERN})-([\da-f-]{36})(?:-previous-\d+|(\.journal)|\.(\w+)\.lock)?$`,
  "s",
);

export interface WorkFile {
  readonly kind: "data" | "journal" | "lock";
  readonly path: string;
  /**
   * The path that the work file lies beside. A long name is cut short here, which still leads to the same work files.
   */
  readonly target: string;
  readonly owner: string;
  /** An id that all the work files of one write share. */
  readonly id: string;
  /** For a lock, the thread that made it. */
  readonly thread: string;
}

/** The start of a target's name, as the disk gives it back even if the cut has split a character. */
const stemOf = (target: string): string => Buffer.from(basename(target).slice(0, 40)).toString();

export const stagingFor = (target: string, id: string): string =>
  join(dirname(target), `.${stemOf(target)}-${writers.owner}-${id}`);

export function workFileAt(path: string): WorkFile | undefined {
  const match = WORK_FILE.exec(basename(path));
  if (!match) return undefined;
  const [, stem, owner, id, journal, thread = ""] = match;
  let kind: WorkFile["kind"] = "data";
  if (journal) kind = "journal";
  if (thread) kind = "lock";
  return { kind, path, target: join(dirname(path), stem), owner, id, thread };
}

export function workFilesIn(folder: string): WorkFile[] {
  return namesIn(folder)
    .filter((name) => name.startsWith("."))
    .flatMap((name) => workFileAt(join(folder, name)) ?? []);
}

/** Names that differ only by case share their work files, since on many disks they are one folder. */
export function workFilesOf(targets: readonly string[]): WorkFile[] {
  const found = [...new Set(targets.map(dirname))].flatMap(workFilesIn);
  if (found.length === 0) return found;
  const keyOf = (target: string): string => join(dirname(target), foldedName(stemOf(target)));
  const wanted = new Set(targets.map(keyOf));
  return found.filter(({ target }) => wanted.has(keyOf(target)));
}
