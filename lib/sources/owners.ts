import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";

// A killed process cannot tidy up. So whatever is temporary has its owner in its name, and a later process removes it.

/** A process id means nothing to another machine that shares the folder. */
const HOST = createHash("sha1").update(hostname()).digest("hex").slice(0, 6);

export const OWNER = `${process.pid}-${HOST}`;
export const OWNER_PATTERN = String.raw`\d+-[\da-f]{6}`;

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0); // Signal 0 only asks.
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

export const hasEnded = (owner: string): boolean => owner.endsWith(HOST) && !isRunning(parseInt(owner));

/** None if the folder cannot be listed. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** It gives up quietly, since what is left may be another user's. */
export function removeLeftover(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true });
  } catch {
    return;
  }
}

const TEMPORARY_NAME = new RegExp(`^shufflebook-(${OWNER_PATTERN})-\\w{6}$`);

/** Makes a folder for this process, and removes those of processes that have ended. */
export function temporaryFolderIn(parent: string): string {
  mkdirSync(parent, { recursive: true });
  for (const name of namesIn(parent)) {
    const owner = TEMPORARY_NAME.exec(name)?.[1];
    if (owner && hasEnded(owner)) removeLeftover(join(parent, name));
  }
  return mkdtempSync(join(parent, `shufflebook-${OWNER}-`));
}
