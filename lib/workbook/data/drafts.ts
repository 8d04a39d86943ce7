// Data is written under a hidden name and then renamed, so that no reader ever sees half of it.
import { basename, dirname, join, randomUUID, writers } from "#platform";
import { namesIn, OWNER_PATTERN, removeLeftover } from "../../sources/owners.js";

const DRAFT_NAME = new RegExp(String.raw`^\..+\.(${OWNER_PATTERN})\.[\da-f-]{36}\.tmp$`);

/** A new hidden path beside `path`. It names this process, so that a later one can tell if it was abandoned. */
export function draftOf(path: string): string {
  return join(dirname(path), `.${basename(path)}.${writers.owner}.${randomUUID()}.tmp`);
}

/** Removes the drafts that a killed generator left in a folder. */
export function removeAbandonedDrafts(folder: string): void {
  for (const name of namesIn(folder)) {
    const owner = DRAFT_NAME.exec(name)?.[1];
    if (owner && writers.hasEnded(owner)) removeLeftover(join(folder, name));
  }
}
