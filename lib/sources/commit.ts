import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import type { SaveMode } from "../plan/query.js";
import { SparkError } from "../values/errors.js";

/** A write in progress. Tasks write into `directory`, and readers see nothing of it until `commit`. */
export interface StagedWrite {
  readonly directory: string;
  /** Goes into each file's name, so that an append never replaces a file. */
  readonly id: string;
  commit(): void;
  discard(): void;
}

function contains(folder: string, path: string): boolean {
  const route = existsSync(path) ? relative(folder, realpathSync(path)) : "..";
  return route.split(sep)[0] !== ".." && !isAbsolute(route);
}

function refuseHarmfulOverwrite(target: string, inputs: readonly string[]): void {
  const refuse = (reason: string): never => {
    throw new SparkError(
      "UNSUPPORTED_OVERWRITE.PATH",
      `Cannot overwrite ${target}: ${reason}. Write to another folder.`,
    );
  };
  if (contains(target, process.cwd())) refuse("that would delete the working directory");
  if (contains(target, homedir())) refuse("that would delete the home folder");
  if (inputs.some((input) => contains(target, input))) refuse("the same query reads from it");
}

function replace(target: string, staged: string): void {
  const previous = `${staged}-previous`;
  renameSync(target, previous);
  try {
    renameSync(staged, target);
  } catch (error) {
    renameSync(previous, target);
    throw error;
  }
  rmSync(previous, { recursive: true, force: true });
}

/** Undefined when the mode says to leave what is there. `inputs` are the files that the query reads. */
export function stageWrite(path: string, mode: SaveMode, inputs: readonly string[]): StagedWrite | undefined {
  const exists = existsSync(path);
  const target = exists ? realpathSync(path) : path;
  if (exists && mode === "ignore") return undefined;
  if (exists && (mode === "errorifexists" || (mode === "append" && !statSync(target).isDirectory()))) {
    const advice =
      mode === "append" ? "It is a file, and only a folder can be appended to" : 'To replace it, use mode("overwrite")';
    throw new SparkError("PATH_ALREADY_EXISTS", `${path} already exists. ${advice}.`);
  }
  if (exists && mode === "overwrite") refuseHarmfulOverwrite(target, inputs);

  // Beside the target, so that the commit is a rename within one file system.
  const id = randomUUID();
  const directory = join(dirname(target), `.${basename(target).slice(0, 40)}-${id}`);
  mkdirSync(directory, { recursive: true });
  return {
    directory,
    id,
    commit() {
      writeFileSync(join(directory, "_SUCCESS"), "");
      if (!existsSync(target)) renameSync(directory, target);
      else if (mode === "overwrite") replace(target, directory);
      else for (const name of readdirSync(directory)) renameSync(join(directory, name), join(target, name));
    },
    discard: () => rmSync(directory, { recursive: true, force: true }),
  };
}
