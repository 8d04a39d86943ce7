import { dirname, fileSystem, host, join, randomUUID } from "#platform";
import type { SaveMode } from "../plan/query.js";
import { messageOf, SparkError } from "../values/errors.js";
import { moveAll, type Journal, type Move } from "./journal.js";
import { concurrentWrite, type Lock } from "./lock.js";
import { mergingMoves } from "./merging.js";
import { removeLeftover } from "./owners.js";
import { isBusy } from "./retries.js";
import { isWithin, realPath } from "./places.js";
import { exclusively, recover } from "./recovery.js";
import { stagingFor, workFilesIn } from "./work-files.js";

// Tasks write into a hidden staging folder, with no lock held. The commit then takes the lock, looks again at what is
// at the target, and renames the files into place. Writes that overlap in time so take effect in the order of their
// commits.

export type WriteMode = SaveMode | "overwrite partitions";

const MARKER = "_SUCCESS";

const contains = (folder: string, path: string): boolean => fileSystem.exists(path) && isWithin(folder, realPath(path));

function refuseHarmfulOverwrite(target: string, inputs: readonly string[]): void {
  const refuse = (reason: string): never => {
    throw new SparkError(
      "UNSUPPORTED_OVERWRITE.PATH",
      `Cannot overwrite ${target}: ${reason}. Write to another folder.`,
    );
  };
  if (contains(target, host.workingFolder())) refuse("that would delete the working directory");
  if (contains(target, host.homeFolder())) refuse("that would delete the home folder");
  const isProject = ["package.json", ".git"].some((name) => fileSystem.exists(join(target, name)));
  if (isProject || contains(target, host.libraryFolder())) refuse("that would delete a project");
  if (inputs.some((input) => contains(target, input))) refuse("the same query reads from it");
}

/**
 * Applies the save mode to a path. Gives false if the mode says to leave what is there, and throws if it forbids the
 * write. `inputs` are the files that the query reads. The caller holds the lock.
 */
export function mayWrite(path: string, mode: WriteMode, inputs: readonly string[] = []): boolean {
  if (!fileSystem.exists(path)) return true;
  if (mode === "ignore") return false;
  if (mode === "errorifexists")
    throw new SparkError("PATH_ALREADY_EXISTS", `${path} already exists. To replace it, use mode("overwrite").`);
  if (mode === "overwrite") refuseHarmfulOverwrite(realPath(path), inputs);
  else if (!fileSystem.status(path).isDirectory())
    throw new SparkError(
      "PATH_ALREADY_EXISTS",
      `${path} already exists. It is a file, and only a folder can be added to.`,
    );
  return true;
}

/** A missing folder may only have been moved aside by a commit, so it is made under its lock. */
function createFolder(folder: string): void {
  if (fileSystem.exists(folder) || dirname(folder) === folder) return;
  createFolder(dirname(folder));
  exclusively([folder], () => fileSystem.makeFolders(folder));
}

function cannotWrite(target: string, error: unknown): SparkError {
  if (error instanceof SparkError) return error;
  const advice = isBusy(error) ? " If another program has files open there, close it and try again." : "";
  return new SparkError(
    "CANNOT_WRITE_PATH",
    `Cannot write to ${target}: ${messageOf(error)}. What was there is kept.${advice}`,
  );
}

/** A write in progress. Tasks write into `directory`, and readers see nothing of it until it is committed. */
export class StagedWrite {
  /** The id goes into each file's name, so that an append never replaces a file. */
  readonly id = randomUUID();
  readonly target: string;
  readonly directory: string;
  private journalPath?: string;
  private readonly replaced: string[] = [];

  constructor(path: string) {
    this.target = realPath(path);
    this.directory = stagingFor(this.target, this.id);
    try {
      // Writes to folders inside the target keep their work files there.
      recover(workFilesIn(this.target));
      createFolder(dirname(this.target));
      fileSystem.makeFolder(this.directory);
      fileSystem.write(join(this.directory, MARKER), "");
    } catch (error) {
      removeLeftover(this.directory);
      throw cannotWrite(path, error);
    }
  }

  /** An overwrite of a folder above the target takes the staging folder away with the rest. */
  requireIntact(): void {
    if (fileSystem.exists(join(this.directory, MARKER))) return;
    throw concurrentWrite(
      `${dirname(this.target)} was replaced or removed during this write to ${this.target}, so nothing was written. ` +
        "Run the write again.",
    );
  }

  /** The renames that put the staged files in place, given what is there at this moment. */
  journalFor(mode: WriteMode, lock: Lock): Journal {
    this.requireIntact();
    this.journalPath = `${stagingFor(lock.claimedFor(this.target), this.id)}.journal`;
    return { path: this.journalPath, moves: this.movesFor(mode) };
  }

  /** Removes what is left to remove, after a commit or in place of one. */
  cleanUp(): void {
    // If the journal is still there, undoing the commit failed, and the next attempt to undo it needs these files.
    if (this.journalPath && fileSystem.exists(this.journalPath)) return;
    for (const folder of [this.directory, ...this.replaced]) removeLeftover(folder);
  }

  private movesFor(mode: WriteMode): Move[] {
    const { directory, target } = this;
    const intoPlace: Move = [directory, target];
    if (!fileSystem.exists(target)) return [intoPlace];
    if (mode === "overwrite") return [[target, this.nextAside()], intoPlace];
    return mergingMoves(directory, target, mode === "overwrite partitions" ? () => this.nextAside() : undefined);
  }

  private nextAside(): string {
    const aside = `${this.directory}-previous-${this.replaced.length}`;
    this.replaced.push(aside);
    return aside;
  }
}

/** Locks the paths, asks `decide` for the renames, and makes all of them or none. False if it asked for none. */
export function commit(paths: readonly string[], decide: (lock: Lock) => Journal[]): boolean {
  try {
    return exclusively(paths, (lock) => {
      const journals = decide(lock);
      if (journals.length > 0) moveAll(journals, lock);
      return journals.length > 0;
    });
  } catch (error) {
    throw cannotWrite(paths[0], error);
  }
}

/**
 * Calls `fill` to write a staging folder, and commits that to the path. Gives false if the mode said to leave what is
 * there.
 */
export async function writeFolder(
  path: string,
  mode: WriteMode,
  inputs: readonly string[],
  fill: (staged: StagedWrite) => Promise<void>,
): Promise<boolean> {
  if (!exclusively([path], () => mayWrite(path, mode, inputs))) return false;
  const staged = new StagedWrite(path);
  try {
    await fill(staged);
    return commit([staged.target], (lock) => (mayWrite(staged.target, mode) ? [staged.journalFor(mode, lock)] : []));
  } finally {
    staged.cleanUp();
  }
}
