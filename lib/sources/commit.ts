import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { SaveMode } from "../plan/query.js";
import { SparkError } from "../values/errors.js";
import { isCommitting, moveAll, recover, stagingFor, type Move } from "./journal.js";
import { isWithin } from "./listing.js";
import { isPartitionFolder } from "./partition-paths.js";

/** A write in progress. Tasks write into `directory`, and readers see nothing of it until `commit`. */
export interface StagedWrite {
  readonly directory: string;
  /** Goes into each file's name, so that an append never replaces a file. */
  readonly id: string;
  commit(): void;
  discard(): void;
}

const MARKER = "_SUCCESS";

const contains = (folder: string, path: string): boolean => existsSync(path) && isWithin(folder, realpathSync(path));

function refuseHarmfulOverwrite(target: string, inputs: readonly string[]): void {
  const refuse = (reason: string): never => {
    throw new SparkError(
      "UNSUPPORTED_OVERWRITE.PATH",
      `Cannot overwrite ${target}: ${reason}. Write to another folder.`,
    );
  };
  if (contains(target, process.cwd())) refuse("that would delete the working directory");
  if (contains(target, homedir())) refuse("that would delete the home folder");
  const isProject = ["package.json", ".git"].some((name) => existsSync(join(target, name)));
  if (isProject || contains(target, fileURLToPath(import.meta.url))) refuse("that would delete a project");
  if (inputs.some((input) => contains(target, input))) refuse("the same query reads from it");
}

/** The moves that add a staged folder's files to an existing one. With `aside`, a partition's new files replace its old ones. */
function mergingMoves(staged: string, target: string, aside?: () => string): Move[] {
  return readdirSync(staged, { withFileTypes: true }).flatMap((entry): Move[] => {
    const [from, to] = [join(staged, entry.name), join(target, entry.name)];
    // The target keeps a marker that it has already, or undoing the move would take that away.
    if (!existsSync(to)) return [[from, to]];
    if (!entry.isDirectory()) return entry.name === MARKER ? [] : [[from, to]];
    const isPartition = !readdirSync(from).some(isPartitionFolder);
    return aside && isPartition
      ? [
          [to, aside()],
          [from, to],
        ]
      : mergingMoves(from, to, aside);
  });
}

/** Undefined when the mode says to leave what is there. `inputs` are the files that the query reads. */
export function stageWrite(
  path: string,
  mode: SaveMode | "overwrite partitions",
  inputs: readonly string[],
): StagedWrite | undefined {
  recover(path);
  const exists = existsSync(path);
  const target = exists ? realpathSync(path) : path;
  if (exists && mode === "ignore") return undefined;
  if (exists && (mode === "errorifexists" || (mode !== "overwrite" && !statSync(target).isDirectory()))) {
    const advice =
      mode !== "errorifexists"
        ? "It is a file, and only a folder can be added to"
        : 'To replace it, use mode("overwrite")';
    throw new SparkError("PATH_ALREADY_EXISTS", `${path} already exists. ${advice}.`);
  }
  if (exists && mode === "overwrite") refuseHarmfulOverwrite(target, inputs);

  const id = randomUUID();
  const directory = stagingFor(target, id);
  mkdirSync(directory, { recursive: true });
  return {
    directory,
    id,
    commit() {
      writeFileSync(join(directory, MARKER), "");
      if (!existsSync(target)) return renameSync(directory, target);
      if (mode === "errorifexists" || mode === "ignore")
        throw new SparkError(
          "PATH_ALREADY_EXISTS",
          `Something else created ${path} while this write ran. It is left as it is.`,
        );
      const replaced: string[] = [];
      const aside = (): string => replaced[replaced.push(`${directory}-previous-${replaced.length}`) - 1];
      moveAll(
        directory,
        mode === "overwrite"
          ? [
              [target, aside()],
              [directory, target],
            ]
          : mergingMoves(directory, target, mode === "append" ? undefined : aside),
      );
      for (const old of replaced) rmSync(old, { recursive: true, force: true });
    },
    discard() {
      // A commit that could not even be undone needs its files, for the next try at that.
      if (!isCommitting(directory)) rmSync(directory, { recursive: true, force: true });
    },
  };
}
