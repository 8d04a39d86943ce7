import { randomUUID } from "node:crypto";
import { constants, copyFile, mkdir, readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { isRunning } from "../platform/node/writers.js";

type Content = string | Uint8Array | Iterable<string> | AsyncIterable<Uint8Array>;

/** The name under which a file is written: `.NAME.PID.UUID.tmp`. The group is the id of the writing process. */
const STAGED_NAME = /^\..+\.(\d+)\.[\da-f-]{36}\.tmp$/;

function hasCode(error: unknown, code: string): boolean {
  return (error as NodeJS.ErrnoException | undefined)?.code === code;
}

/** Writes each file under a hidden name, then renames them all, so that no reader ever sees half a file. */
export async function writeAtomically(files: Record<string, Content>): Promise<void> {
  const staged = Object.entries(files).map(([path, content]) => {
    return { path, content, temporary: join(dirname(path), `.${basename(path)}.${process.pid}.${randomUUID()}.tmp`) };
  });
  try {
    for (const { path, content, temporary } of staged) {
      await mkdir(dirname(path), { recursive: true });
      await removeAbandoned(dirname(path));
      await writeFile(temporary, content);
    }
    for (const { path, temporary } of staged) await rename(temporary, path);
  } finally {
    await Promise.all(staged.map(({ temporary }) => rm(temporary, { force: true })));
  }
}

/** Removes what a killed writer left in a folder. */
export async function removeAbandoned(folder: string): Promise<void> {
  for (const name of await readdir(folder)) {
    const writer = STAGED_NAME.exec(name)?.[1];
    if (writer && !isRunning(Number(writer))) await rm(join(folder, name), { force: true });
  }
}

/** Copies a file to the first of `nameFor(1)`, `nameFor(2)`… that is free, and returns that path. */
export async function backUp(path: string, nameFor: (number: number) => string): Promise<string> {
  await mkdir(dirname(nameFor(1)), { recursive: true });
  for (let number = 1; ; number++) {
    try {
      await copyFile(path, nameFor(number), constants.COPYFILE_EXCL);
      return nameFor(number);
    } catch (error) {
      if (!hasCode(error, "EEXIST")) throw error;
    }
  }
}

export async function readIfPresent(path: string): Promise<string | undefined> {
  try {
    return await readFile(path, "utf8");
  } catch (error) {
    if (hasCode(error, "ENOENT")) return undefined;
    throw error;
  }
}

/** Reads a small file of state that can be rebuilt. A missing or damaged one counts as empty. */
export async function readState<State>(path: string): Promise<Partial<State>> {
  const text = await readIfPresent(path);
  try {
    return JSON.parse(text ?? "{}") ?? {};
  } catch {
    return {};
  }
}
