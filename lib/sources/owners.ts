import { fileSystem, join, writers } from "#platform";

// A killed process cannot tidy up. So whatever is temporary has its owner in its name, and a later process removes it.

/** Matches `writers.owner`, of this process or of another. */
export const OWNER_PATTERN = String.raw`\d+-[\da-f]{6}`;

/** The names in a folder, or none if it cannot be listed. */
export function namesIn(folder: string): string[] {
  try {
    return fileSystem.list(folder);
  } catch {
    return [];
  }
}

/** Removes a file or a folder. A failure is ignored, since what is left may belong to another user. */
export function removeLeftover(path: string): void {
  try {
    fileSystem.removeTree(path);
  } catch {
    return;
  }
}

const TEMPORARY_NAME = new RegExp(`^shufflebook-(${OWNER_PATTERN})-\\w{6}$`);

/** Makes a folder for this process, and removes those of processes that have ended. */
export function temporaryFolderIn(parent: string): string {
  fileSystem.makeFolders(parent);
  for (const name of namesIn(parent)) {
    const owner = TEMPORARY_NAME.exec(name)?.[1];
    if (owner && writers.hasEnded(owner)) removeLeftover(join(parent, name));
  }
  return fileSystem.makeTemporaryFolder(join(parent, `shufflebook-${writers.owner}-`));
}
